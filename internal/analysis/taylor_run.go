package analysis

import (
	"context"
	"fmt"
	"math"
	"slices"

	"alea/internal/limitstate"
	"alea/internal/plan"
	"alea/internal/random"
	"alea/internal/result"
	"alea/internal/run"
)

// taylorRun is an expansion under way. A run's outputs are nil if it is unusable.
type taylorRun struct {
	*taylor
	session Session
	reader  rowReader
	// point has the inputs at their means, and centre the outputs there.
	point, centre []float64
	probes        []roundingProbe
	steps         []float64
	differences   [][]float64
}

// A roundingProbe is what the runs along a short line show of one output.
type roundingProbe struct {
	// noise is the sd of its rounding, and slope its change over a unit of the inputs.
	noise, slope float64
	resolved     bool
}

// Run implements Method.
func (t *taylor) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	r := &taylorRun{taylor: t, session: session, reader: t.newRowReader()}
	found := &result.Analysis{Method: "taylor", State: result.Running, Warnings: []string{}}
	found.Taylor = &result.Taylor{Order: t.order}
	for _, input := range t.problem.Inputs.Inputs() {
		r.point = append(r.point, input.Value)
	}
	for dimension, position := range t.problem.Inputs.Varying() {
		r.point[position] = t.moments.Mean[dimension]
		found.Taylor.Centre.Add(t.problem.Inputs.Inputs()[position].Name, r.point[position])
	}
	session.Expect(t.Cost().Runs)
	err := r.expand(ctx, found)
	found.Runs, found.Failed = r.reader.Rows, r.reader.Failures.Runs
	return settleState(found, err)
}

func (r *taylorRun) expand(ctx context.Context, found *result.Analysis) error {
	err := r.probe(ctx)
	if err == nil && r.centre != nil {
		err = r.differentiate(ctx)
	}
	if err != nil {
		return err
	}
	if r.centre == nil || slices.ContainsFunc(r.differences, func(outputs []float64) bool { return outputs == nil }) {
		found.Reason = r.reader.whyUnusable("the differences need every run at and beside the means, whatever max_failed") + "; mend the runs, or use method: moments"
		return nil
	}
	// The check runs are the first of the plain sample, which other methods use too.
	sample := plan.Sampler{Kind: plan.Sobol, Seed: r.problem.Seed, Replicates: defaultReplicates}.A(r.problem.Inputs)
	points := run.NewMatrix(min(r.checks, r.maxRuns-r.reader.Rows), len(r.point))
	sample.Fill(0, points)
	outputs, err := r.evaluate(ctx, sample.Stream, points.Rows, func(point []float64, index int) { copy(point, points.Row(index)) })
	r.report(found, points, outputs)
	return err
}

// evaluate runs count points, which move makes from the means.
func (r *taylorRun) evaluate(ctx context.Context, stream string, count int, move func(point []float64, index int)) ([][]float64, error) {
	outputs := make([][]float64, count)
	request := requestEach(stream, count, func(point []float64, index int) {
		copy(point, r.point)
		move(point, index)
	})
	return outputs, r.session.Evaluate(ctx, request, func(blocks []run.Block) error {
		return r.reader.read(blocks, func(index int, values []float64) error {
			outputs[index] = slices.Clone(values)
			return nil
		})
	})
}

// probe runs the means, and measures each output's noise along a line from them
// (Moré and Wild 2011). Every input moves, each by its own amount.
func (r *taylorRun) probe(ctx context.Context) error {
	for attempt, length := range probeLengths {
		places := limitstate.ProbePlaces()[min(attempt, 1):]
		if r.reader.Rows+len(places)+r.differenceRuns() > r.maxRuns {
			break
		}
		key := random.NewKey(0, "taylor1").Derive(attempt)
		outputs, err := r.evaluate(ctx, fmt.Sprint("taylor1.line", attempt), len(places), func(point []float64, index int) {
			for dimension, position := range r.problem.Inputs.Varying() {
				draw := key.Uniform(dimension) - 0.5
				point[position] += places[index] * length * r.unit(dimension) * (draw + math.Copysign(0.5, draw))
			}
		})
		if attempt == 0 {
			r.centre, r.probes, outputs = outputs[0], make([]roundingProbe, len(outputs[0])), outputs[1:]
		}
		if err != nil || r.centre == nil {
			return err
		}
		for i := range r.probes {
			r.probes[i].measure(length, r.centre[i], outputs, i)
		}
		if !slices.ContainsFunc(r.probes, func(p roundingProbe) bool { return !p.resolved }) {
			break
		}
	}
	return nil
}

func (p *roundingProbe) measure(length, centre float64, outputs [][]float64, column int) {
	const leastRuns = 5
	places, values := []float64{0}, []float64{0}
	for i, place := range limitstate.ProbePlaces()[1:] {
		if outputs[i] != nil {
			places, values = append(places, place), append(values, outputs[i][column]-centre)
		}
	}
	if !p.resolved && len(values) >= leastRuns {
		noise, resolved := limitstate.Noise(places, values)
		*p = roundingProbe{max(p.noise, noise), max(p.slope, (slices.Max(values)-slices.Min(values))/length), resolved}
	}
}

// halvings chooses the step that outgrows the noise of every output. One that is
// nowhere seen to vary asks for a long step only if all are so.
func (r *taylorRun) halvings() float64 {
	step := -1.0
	for _, p := range r.probes {
		if p.slope > 0 && p.resolved {
			step = max(step, math.Sqrt(curvatureMargin*p.noise/p.slope))
		} else if p.slope > 0 {
			step = 1
		}
	}
	return min(max(math.Floor(-math.Log2(math.Abs(step))), 0), mostHalvings)
}

// differentiate steps up and down along each input, and then along each pair.
func (r *taylorRun) differentiate(ctx context.Context) error {
	key := checkpointKey("taylor1", r.outputs, digestNumbers(r.centre), r.reader.Rows, r.reader.dropped())
	choice, err := r.session.Decisions.Decide(key, func() []float64 { return []float64{r.halvings()} })
	if err != nil {
		return err
	}
	halvings, varying := int(choice[0]), r.problem.Inputs.Varying()
	for dimension, mean := range r.moments.Mean {
		// The step is one that floating point can take from the mean.
		step := max(math.Ldexp(r.unit(dimension), -halvings), 0x1p-51*math.Abs(mean))
		r.steps = append(r.steps, (math.Abs(mean)+step)-math.Abs(mean))
	}
	moves := r.moves()
	r.differences, err = r.evaluate(ctx, fmt.Sprint("taylor1.step", halvings), 2*len(moves), func(point []float64, index int) {
		for _, dimension := range moves[index/2] {
			point[varying[dimension]] += float64(1-index%2*2) * r.steps[dimension]
		}
	})
	return err
}
