package analysis

import (
	"context"
	"slices"

	"alea/internal/estimators"
	"alea/internal/plan"
	"alea/internal/run"
	"alea/internal/surrogate"
)

// These bound the cost of one of the many fits.
const (
	assistPoints  = 1800
	assistTerms   = 120
	assistRowRuns = 12
)

// controls are the expansions of a Sobol' analysis, as its estimator needs them.
type controls struct {
	// moments is by replicate and output. It is nil where there is no control.
	moments [][]*estimators.Control
	// predicted is laid out as the values of the rows.
	predicted run.Matrix
}

// A rowRun is one run of a held row.
type rowRun struct{ row, stream int }

func (r *sobolRun) fitControls(ctx context.Context) (controls, error) {
	held, outputs := &r.held, r.reader.Shape.Width()
	found := controls{predicted: run.NewMatrix(held.values.Rows, held.values.Columns)}
	var halves [][2]run.Matrix
	for _, space := range r.assist.spaces {
		halves = append(halves, [2]run.Matrix{space.At(held.a), space.At(held.b)})
	}
	points := checkpointKey("rows", describeInputs(r.problem.Inputs), held.indices, digestOf(held.a.Values, held.b.Values))
	for replicate := range r.sampling.Replicates {
		var own, others []int
		for row, index := range held.indices {
			if index%r.sampling.Replicates == replicate {
				own = append(own, row)
			} else {
				others = append(others, row)
			}
		}
		training, group := r.trainingRuns(others)
		values := make([]run.Matrix, len(halves))
		for space := range values {
			values[space] = r.mix(halves[space], training)
		}
		moments, y := make([]*estimators.Control, outputs), make([]float64, len(training))
		found.moments = append(found.moments, moments)
		for output := 0; output < outputs && len(others) > 1; output++ {
			for i, at := range training {
				y[i] = held.values.Row(at.row)[output*r.design.Runs+at.stream]
			}
			search := surrogate.Search{Method: surrogate.LARS, Norm: 1, MaxTerms: assistTerms, Group: group, Unused: r.unused(others, output)}
			key := checkpointKey("assist2", r.design.Streams, r.sampling.Replicates, replicate, search, points, digestOf(y))
			choice, err := recordChoice(ctx, r.session.Decisions, key, func() surrogate.Choice {
				return surrogate.NewChaos(search, r.assist.spaces, values).Choose(surrogate.Standardise(y))
			})
			if err != nil {
				return found, err
			}
			if choice.Varies() {
				moments[output] = r.assist.control(choice.Expansion)
				r.predictRows(found.predicted, own, output, choice, halves[choice.Space])
			}
		}
	}
	return found, nil
}

// trainingRuns takes as many runs from each row as there is room for: A and B, which
// have no input in common, and the mixed ones in turn.
func (r *sobolRun) trainingRuns(rows []int) (runs []rowRun, each int) {
	rows = rows[:min(len(rows), assistPoints/2)]
	each = min(r.design.Runs, assistRowRuns, assistPoints/max(len(rows), 1))
	for k, row := range rows {
		runs = append(runs, rowRun{row, plan.A}, rowRun{row, plan.B})
		for extra := range each - 2 {
			runs = append(runs, rowRun{row, 2 + (k*(each-2)+extra)%(r.design.Runs-2)})
		}
	}
	return runs, each
}

// mix returns the variables at some runs, from those of A and B. Inputs that depend
// on each other move together, so their variables do.
func (r *sobolRun) mix(halves [2]run.Matrix, runs []rowRun) run.Matrix {
	mixed := run.NewMatrix(len(runs), halves[plan.A].Columns)
	for i, at := range runs {
		copy(mixed.Row(i), halves[plan.A].Row(at.row))
		for _, input := range r.design.FromB(at.stream) {
			variable, _ := slices.BinarySearch(r.problem.Inputs.Varying(), input)
			mixed.Row(i)[variable] = halves[plan.B].Row(at.row)[variable]
		}
	}
	return mixed
}

// unused lists the variables that never moved an output in these rows. Left out of
// the expansion, they keep their indices of exactly 0.
func (r *sobolRun) unused(rows []int, output int) (variables []int) {
	for variable, factor := range r.assist.factorOf {
		if !slices.ContainsFunc(rows, func(row int) bool {
			y := r.held.values.Row(row)[output*r.design.Runs:]
			return y[r.design.Mixed[factor]] != y[plan.A]
		}) {
			variables = append(variables, variable)
		}
	}
	return variables
}

func (r *sobolRun) predictRows(dst run.Matrix, rows []int, output int, choice surrogate.Choice, halves [2]run.Matrix) {
	for some := range slices.Chunk(rows, max(1, assistPoints/r.design.Runs)) {
		var runs []rowRun
		for _, row := range some {
			for stream := range r.design.Runs {
				runs = append(runs, rowRun{row, stream})
			}
		}
		for i, value := range r.assist.spaces[choice.Space].Predict(choice.Expansion, r.mix(halves, runs)) {
			dst.Row(runs[i].row)[output*r.design.Runs+runs[i].stream] = value
		}
	}
}

func (a *assist) control(e surrogate.Expansion) *estimators.Control {
	variances := a.partition.Variances(e)
	control := &estimators.Control{Mean: e.Mean(), Unit: variances.Unit, Variance: variances.Whole, Pure: variances.Pure}
	control.Closed, control.Total = a.partition.Shares(e, variances.Unit)
	return control
}
