package analysis

import (
	"fmt"

	"alea/internal/estimators"
	"alea/internal/result"
)

// report concludes from a population in which the event is common.
func (r *splittingRun) report(found *result.Analysis) {
	const fewFamilies = 3
	var failing estimators.FailingSample
	hits := r.hits()
	for i := 0; i < len(hits) && r.explain.wanted; i++ {
		failing.Add(r.population.Points.Row(hits[i]), 1, r.population.Ancestors[hits[i]])
	}
	if r.stages == 0 {
		r.conclude(found, r.counted(found, len(hits), r.passed))
	} else {
		found.Interval = genealogyInterval
		r.conclude(found, r.evidence())
		if families := r.estimate.Families(); families < fewFamilies {
			found.Warnf("the failing points descend from about %.1f first-level points, so the bound is wide and a failure region may have been lost; raise %s",
				families, r.sizeOption)
		}
	}
	r.explain.report(found, &failing)
}

// evidence adds, for the upper bound, all that the failed runs stand for to the
// estimate, which takes them for safe.
func (r *splittingRun) evidence() evidence {
	p, twoSided := r.estimate.Probability, (1+r.confidence)/2
	low, high := r.estimate.Bounds(twoSided)
	lower, upper := r.estimate.Bounds(r.confidence)
	condition := fmt.Sprintf("%s moves towards its threshold on the way to every failure region that matters: ", r.event.output)
	if r.scouted {
		condition += "a search for regions that it gives no sign of found none, but can miss one that is narrow or enclosed"
	} else {
		condition += "one that it gives no sign of can be missed"
	}
	return evidence{
		probability: result.Interval(p, low, min(high+r.failed.Upper(twoSided), 1), p*r.estimate.Spread()),
		ifSafe:      limits{lower, upper},
		ifUnsafe:    limits{lower, upper + r.failed.Upper(r.confidence)},
		failedShare: r.failed.Mass,
		basis:       r.basis,
		conditions:  []string{condition},
	}
}
