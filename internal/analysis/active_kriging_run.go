package analysis

import (
	"context"
	"math"
	"slices"

	"alea/internal/random"
	"alea/internal/result"
	"alea/internal/surrogate/kriging"
)

// activeRun is an active kriging under way.
type activeRun struct {
	*activeKriging
	session Session
	reader  *eventReader
	found   *result.Analysis
	// history names the runs so far, with their outcomes.
	history string

	// points are those of all the runs, in standard space. sound has those that gave
	// a margin, and failed the others.
	points, sound, failed [][]float64
	margins               []float64
	// surprises are the errors of the predictions of new runs, in standard deviations.
	surprises []float64

	// surveys has one for each entry of the result's Learning.
	surveys []survey

	parameters []float64
	// freshAt is the number of sound runs at the last search from scratch.
	freshAt int
	warp    kriging.Warp
	belief  *belief
}

func (r *activeRun) decide(step string, choose func() []float64) ([]float64, error) {
	return r.session.Decisions.Decide(checkpointKey("active-kriging1", r.history, step), choose)
}

// key gives the random numbers of a step at this number of runs.
func (r *activeRun) key(step string) random.Key {
	return random.NewKey(r.problem.Seed, "active-kriging1."+step).Derive(len(r.points))
}

// learn ends with a conclusion, or a reason for none. Each turn makes a run at least.
func (r *activeRun) learn(ctx context.Context) error {
	r.history = checkpointKey("", r.initial)
	next, err := r.decide("design", func() []float64 { return slices.Concat(r.space.design(r.initial, r.key("design"))...) })
	if err != nil {
		return err
	}
	r.history = checkpointKey("", r.history, r.batch, r.tolerance)
	for calm, tolerance := 0, r.tolerance; ; {
		if err := r.evaluate(ctx, next); err != nil {
			return err
		}
		if reason := r.hopeless(); reason != "" {
			r.giveUp(reason)
			return nil
		}
		if err := r.believe(); err != nil {
			return err
		}
		numbers, err := r.decide("batch", func() []float64 { return r.survey().numbers() })
		if err != nil {
			return err
		}
		s := surveyOf(numbers)
		r.surveys = append(r.surveys, s)
		r.found.Learning = append(r.found.Learning, result.Lesson{Runs: len(r.points), Probability: new(result.Interval(s.probability, s.low, s.high, math.NaN()))})
		// The surrogate must stay settled through a batch that it did not foresee.
		if calm++; !s.settled(tolerance) {
			calm = 0
		}
		spent := len(r.points) >= r.maxRuns || len(s.next) == 0
		if next = s.next; !spent && (calm < 2 || s.unscouted > 0) {
			continue
		}
		sampled, err := r.integrate(ctx, tolerance)
		if err != nil {
			return err
		}
		if spent || !sampled.wantsRuns(r.risk) {
			r.judge(sampled, s)
			return nil
		}
		calm, tolerance = 0, tolerance/2
	}
}

// evaluate runs as many of a batch's points as max_runs allows. The stream has them
// all, so that a larger max_runs goes on from a smaller.
func (r *activeRun) evaluate(ctx context.Context, batch []float64) error {
	points := slices.Collect(slices.Chunk(batch, r.space.dimension()))
	points = points[:min(len(points), r.maxRuns-len(r.points))]
	space := newPlacer(r.problem.Inputs, r.problem.Inputs.FromStandard)
	margins, err := space.margins(ctx, r.session, r.reader, "active-kriging1."+digestNumbers(batch), points)
	if err != nil {
		return err
	}
	var foreseen []view
	if r.belief != nil {
		foreseen = r.belief.views(points)
	}
	for i, point := range points {
		if math.IsNaN(margins[i]-margins[i]) || !space.isValid(point) {
			r.failed = append(r.failed, point)
			continue
		}
		if r.sound, r.margins = append(r.sound, point), append(r.margins, margins[i]); foreseen != nil {
			r.surprises = append(r.surprises, (r.warp.To(margins[i])-foreseen[i].mean)/foreseen[i].sd*r.belief.caution)
		}
	}
	r.points, r.history = append(r.points, points...), checkpointKey("", r.history, digestNumbers(batch), digestNumbers(margins))
	return nil
}
