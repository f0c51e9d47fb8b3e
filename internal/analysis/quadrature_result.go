package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/combin"

	"alea/internal/estimators"
	"alea/internal/law"
	"alea/internal/orthogonal"
	"alea/internal/plan"
	"alea/internal/result"
	"alea/internal/run"
)

const (
	// unsettled is the change between two levels that earns a warning: of the mean
	// over the sd, or of the variance over itself.
	unsettled = 0.05
	// gridRounding is the least error claimed, over a quantity's scale. A sparse grid of
	// a hundred inputs loses nearly that much to its large weights of both signs.
	gridRounding = 1e-10

	reasonFlatGrid = "the output is the same at every point of the grid; raise level, and check that the inputs reach the model"
)

// notes name the assumptions that the inputs or the options strain.
func (q *quadrature) notes() (notes []string) {
	if q.random == nil && q.order == 0 {
		notes = append(notes, "no Sobol' indices are given, as they assume independent inputs; method: sobol with groups gives those of dependent blocks")
	}
	if q.random != nil && q.Replicates < defaultReplicates {
		notes = append(notes, fmt.Sprintf("with fewer than %d replicates, the intervals are wide, and for a skewed output may cover less often than stated", defaultReplicates))
	}
	if q.Rule != plan.GaussPatterson && q.random == nil {
		return notes
	}
	for _, input := range q.problem.Inputs.Inputs() {
		if input.Law == nil || law.IsDiscrete(input.Law) {
			continue
		}
		if family, err := orthogonal.UpTo(input.Law, 1); err == nil && family.Degree() == 0 {
			notes = append(notes, fmt.Sprintf("input %s has no variance, so the outputs may have none either, though a grid always gives a number", input.Name))
		}
	}
	return notes
}

func (q *quadrature) setCount() (count int) {
	dimensions := len(q.problem.Inputs.Varying())
	for size := range min(q.order, dimensions) {
		count += combin.Binomial(dimensions, size+1)
	}
	return count
}

// estimate reports the highest level whose runs are all there.
func (q *quadrature) estimate(found *result.Analysis, names []string, outputs []run.Matrix) {
	var top, below []estimators.Decomposition
	history := make([][]result.GridLevel, len(names))
	for g, rows := range outputs {
		grid := q.grids[g]
		for level := grid.Lowest; level <= grid.Level && grid.Count(level) <= float64(rows.Rows); level++ {
			below, top = top, estimators.Decompose(grid, level, rows, len(q.problem.Inputs.Varying()), q.order)
			found.Quadrature.Level, found.Samples = level, int(grid.Count(level))
			for i, output := range top {
				history[i] = append(history[i], result.GridLevel{Level: level, Points: found.Samples, Mean: result.Value(output.Mean), Variance: result.Value(output.Variance)})
			}
		}
	}
	if top == nil || found.Quadrature.Level == 0 {
		return
	}
	if q.compares && below != nil {
		found.Interval = "level-below"
	} else {
		below = top
	}
	var flat, moving []string
	for i, name := range names {
		now, before := top[i], below[i]
		output := &result.Output{
			Mean:     new(withChange(found, now.Mean, before.Mean, now.SD)),
			Variance: new(withChange(found, now.Variance, before.Variance, now.Variance)),
			SD:       new(withChange(found, now.SD, before.SD, now.SD)),
		}
		output.Variance.Low, output.SD.Low = max(output.Variance.Low, 0), max(output.SD.Low, 0)
		output.ByLevel, output.Indices = history[i], q.indices(found, now, before)
		found.Outputs.Add(name, output)
		if now.SD == 0 {
			flat = append(flat, name)
		} else if !q.settled(now, before) {
			moving = append(moving, name)
		}
	}
	if q.order > 0 {
		found.Aggregated = new(q.indices(found, estimators.Aggregate(top), estimators.Aggregate(below)))
	}
	warnOf(found, flat, "%s: %s", reasonFlatGrid)
	warnOf(found, moving, "the moments of %s still change much from the level below, so the error may pass its estimate; raise level, or if the output is not smooth use method: moments")
}

// settled reports whether an output's moments have stopped changing. A Gauss rule gains
// only one node a level, so if it converges as 1/level its error is level times its change.
func (q *quadrature) settled(now, before estimators.Decomposition) bool {
	change := max(math.Abs(now.Mean-before.Mean), 2*math.Abs(now.SD-before.SD)) / now.SD
	if q.Rule == plan.Gauss {
		change *= float64(q.Level)
	}
	return change <= unsettled
}

// withChange takes the change from the level below as an estimate's error.
func withChange(found *result.Analysis, now, before, scale float64) result.Estimate {
	if found.Interval == "" {
		return result.Value(now)
	}
	change := max(math.Abs(now-before), gridRounding*scale)
	return result.Interval(now, now-change, now+change, math.NaN())
}

func rootOf(variance result.Estimate) result.Estimate {
	sd := math.Sqrt(variance.Value)
	root := result.Interval(sd, math.Sqrt(variance.Low), math.Sqrt(variance.High), variance.Stderr/(2*sd))
	root.Reason = variance.Reason
	return root
}

func (q *quadrature) indices(found *result.Analysis, now, before estimators.Decomposition) (indices result.Indices) {
	share := func(value, earlier float64) result.Estimate {
		if now.SD == 0 {
			return result.Undefined(reasonFlatGrid)
		}
		e := withChange(found, min(value, 1), min(earlier, 1), 1)
		e.Low, e.High = max(e.Low, 0), min(e.High, 1)
		return e
	}
	inputs := q.problem.Inputs
	bySize := []*result.Map[result.Estimate]{&indices.First, &indices.Second, &indices.Third}
	for size := range min(q.order, len(now.Total)) {
		for _, dimensions := range combin.Combinations(len(now.Total), size+1) {
			var set estimators.InputSet
			var names []string
			for k, dimension := range dimensions {
				set[k], names = dimension+1, append(names, inputs.Inputs()[inputs.Varying()[dimension]].Name)
			}
			if bySize[size].Add(strings.Join(names, ","), share(now.Pure[set], before.Pure[set])); size == 0 {
				indices.Total.Add(names[0], share(now.Total[dimensions[0]], before.Total[dimensions[0]]))
			}
		}
	}
	return indices
}

// estimateRandom is estimate for the randomised rule, whose rows hold each
// output's replicates in turn.
func (q *quadrature) estimateRandom(found *result.Analysis, names []string, rows run.Matrix) {
	var weights [][]float64
	for level := 0; level <= q.Level && q.random.Count(level) <= float64(rows.Rows); level++ {
		weights = append(weights, q.random.Weights(level))
		found.Quadrature.Level, found.Samples = level, len(weights[level])*q.Replicates
	}
	found.Confidence, found.Interval = q.confidence, "replicates"
	var flat, vague []string
	for i, name := range names {
		values := run.NewMatrix(rows.Rows, q.Replicates)
		for row := range rows.Rows {
			copy(values.Row(row), rows.Row(row)[i*q.Replicates:])
		}
		output := &result.Output{}
		for level := range weights {
			mean, variance := estimators.ReplicatedMoments(weights[level], values, q.confidence)
			if variance.Low = max(variance.Low, 0); variance.Value < 0 {
				variance = result.Undefined("the grid's negative weights made the variance negative; raise level or replicates")
			}
			output.Mean, output.Variance = &mean, &variance
			output.ByLevel = append(output.ByLevel, result.GridLevel{Level: level, Points: len(weights[level]) * q.Replicates, Mean: mean, Variance: variance})
		}
		output.SD = new(rootOf(*output.Variance))
		found.Outputs.Add(name, output)
		if slices.Min(values.Values) == slices.Max(values.Values) {
			flat = append(flat, name)
		} else if !(output.Variance.Low > 0) {
			vague = append(vague, name)
		}
	}
	warnOf(found, flat, "%s: %s", reasonFlatGrid)
	warnOf(found, vague, "the variance of %s cannot be told from 0; raise level or replicates, or use method: moments")
}
