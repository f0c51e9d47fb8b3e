package analysis

import (
	"context"
	"math"
	"slices"

	"alea/internal/estimators"
	"alea/internal/plan"
	"alea/internal/run"
)

// allot sets the cycle of the strata, and the weight of a run in each.
func (r *momentsRun) allot(ctx context.Context) error {
	r.setCycle(slices.Repeat([]int{1}, r.reduction.count()))
	if !r.reduction.neyman {
		return nil
	}
	variances, err := r.pilotSpreads(ctx)
	if err != nil {
		return err
	}
	r.setCycle(plan.Neyman(variances, r.reduction.rowRuns()))
	return nil
}

func (r *momentsRun) setCycle(visits []int) {
	r.strata, r.visits = r.reduction.strata, visits
	for stratum, count := range visits {
		r.strata.Cycle = append(r.strata.Cycle, slices.Repeat([]int{stratum}, count)...)
	}
}

// pilotSpreads returns each stratum's share of the variance within strata, summed
// over the outputs. The pilot's runs serve for nothing else: a mean that counted
// them would lean towards the strata in which they happened to spread little.
func (r *momentsRun) pilotSpreads(ctx context.Context) ([]float64, error) {
	strata := make([]*estimators.Moments, len(r.visits))
	request := requestOf(r.sampling.Stratified(r.problem.Inputs, r.strata))
	request.Span.End = r.reduction.pilotRuns()
	r.pilot = r.newRowReader()
	err := r.session.Evaluate(ctx, request, func(blocks []run.Block) error {
		return r.pilot.read(blocks, func(index int, values []float64) error {
			stratum := index % len(strata)
			if strata[stratum] == nil {
				strata[stratum] = estimators.NewMoments(len(values), estimators.MomentSpec{Plain: true})
			}
			strata[stratum].Add(index/len(strata), plainDraw, values)
			return nil
		})
	})
	sds, norms := make([][]float64, len(strata)), make([]float64, r.pilot.Shape.Width())
	for stratum, sums := range strata {
		if sums == nil || sums.Runs < minSamples {
			continue
		}
		for output, found := range sums.Estimate(r.confidence) {
			sds[stratum], norms[output] = append(sds[stratum], found.SD.Value), math.Hypot(norms[output], found.SD.Value)
		}
	}
	// Where the pilot saw no spread at all, the strata are alike.
	spreads := slices.Repeat([]float64{1e-9}, len(strata))
	for stratum := range sds {
		for output, sd := range sds[stratum] {
			if sd > 0 {
				spreads[stratum] += (sd / norms[output]) * (sd / norms[output])
			}
		}
	}
	return spreads, err
}
