package analysis

import (
	"context"
	"errors"
	"math"

	"alea/internal/estimators"
	"alea/internal/result"
	"alea/internal/run"
)

// An EventExhibit shows the event of a sampled probability.
type EventExhibit struct {
	Output    string
	Threshold float64
	Above     bool
	// Levels are those that led to the event.
	Levels []result.Level
	// Points are in the event, and with their Weights follow the inputs' laws given
	// the event. Values has the output at each.
	Points          [][]float64
	Weights, Values []float64
	// WorstMeans and WorstSDs give the worst-case law of each dimension of standard space.
	WorstMeans, WorstSDs []float64
}

func (x *exhibitor) begin(g guarantee) {
	x.guarantee = g
	x.Event = &EventExhibit{Output: g.event.output.String(), Threshold: g.event.threshold, Above: g.event.sign < 0}
}

// add notes a point of the event, given in standard space.
func (x *exhibitor) add(u []float64, weight, value float64, family int) {
	inputs, e := x.guarantee.problem.Inputs, x.Event
	point := make([]float64, len(inputs.Inputs()))
	inputs.FromStandard(point, u)
	e.Points, e.Weights, e.Values = append(e.Points, point), append(e.Weights, weight), append(e.Values, value)
	x.failing.Add(u, weight, family)
}

// scan adds the first runs of a stream that are in the event. place fills u for a
// run, and returns its weight.
func (x *exhibitor) scan(ctx context.Context, request Request, runs int, place func(u, point []float64, index int) float64) error {
	g := x.guarantee
	reader, u := g.reader(), make([]float64, len(g.problem.Inputs.Varying()))
	var values []float64
	const scansAReplay = 8 // reading a run costs that much less than analysing it
	request.Span = run.Span{End: min(runs, scansAReplay*x.replay)}
	err := x.session.Evaluate(ctx, request, func(blocks []run.Block) error {
		values = reader.values(values[:0], &blocks[0])
		for i, value := range values {
			if index := blocks[0].First + i; g.event.margin(value) < 0 {
				x.add(u, place(u, blocks[0].Inputs.Row(i), index), value, index)
			}
			if len(x.Event.Points) == exhibitPoints {
				return errSeenEnough
			}
		}
		return nil
	})
	if errors.Is(err, errSeenEnough) {
		return nil
	}
	return err
}

func (x *exhibitor) counted(ctx context.Context, m *monteCarlo) error {
	if x.found.Hits == nil || *x.found.Hits == 0 {
		return nil
	}
	_, request := m.randomSample()
	return x.scan(ctx, request, x.runs, func(u, point []float64, _ int) float64 {
		m.problem.Inputs.ToStandard(u, point)
		return 1
	})
}

func (x *exhibitor) weighted(ctx context.Context, m *importance) error {
	x.begin(m.guarantee)
	if x.found.State != result.Finished || x.runs-x.found.Samples > x.replay {
		return nil
	}
	b := &batches{session: x.session, reader: m.reader(), limit: m.maxRuns - leastImportanceSamples, reserve: m.samples}
	proposal, err := m.buildLaw(ctx, b, new(result.Analysis))
	if err != nil {
		return err
	}
	stream, key := m.stream(proposal)
	return x.scan(ctx, Request{Streams: []string{stream}}, x.found.Samples, func(u, _ []float64, index int) float64 {
		proposal.Draw(u, key.Derive(index))
		return math.Exp(proposal.LogWeight(u))
	})
}

// split replays the levels, since the store does not say which steps a chain took.
func (x *exhibitor) split(ctx context.Context, method Method, s splitting) error {
	x.begin(s.guarantee)
	x.Event.Levels = x.found.Levels
	if err := x.sample(ctx, method); err != nil || x.found.State != result.Finished || x.runs > x.replay {
		return err
	}
	r := s.start(x.session)
	if reason, err := r.descend(ctx); err != nil || reason != "" {
		return err
	}
	if r.stages > 0 && x.found.Interval != genealogyInterval { // the levels lost a region, and the result is not theirs
		x.Event.Levels = nil
		return nil
	}
	x.Event.Levels = r.levels
	hits, p := r.hits(), &r.population
	for i := 0; i < len(hits); i += 1 + (len(hits)-1)/exhibitPoints {
		x.add(p.Points.Row(hits[i]), 1, s.event.sign*p.Scores[hits[i]], p.Ancestors[hits[i]])
	}
	return nil
}

func (x *exhibitor) perturb() {
	if r := x.found.Robustness; r != nil && r.Delta.Defined() && x.failing.Len() >= minFailingPoints {
		axes := newExplanation(x.found, x.guarantee.problem.Inputs).axes
		x.Event.WorstMeans, x.Event.WorstSDs = estimators.NewFailureRegion(&x.failing, axes, x.found.Confidence).WorstLaws(r.Delta.Value)
	}
}
