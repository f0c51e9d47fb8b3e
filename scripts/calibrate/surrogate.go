package main

import (
	"fmt"

	"alea/internal/reference"
	"alea/internal/result"
)

// withFit adds a second analysis, named fit, after those options of the first that end with the event.
func withFit(c reference.ProbabilityCase, fit string) reference.ProbabilityCase {
	c.Event += "}\nfit: {method: " + fit
	return c
}

// calibrateSurrogate measures the two ways from a surrogate to a guarantee.
func calibrateSurrogate(r *report) error {
	const seeds, heldAtLeast = 300, 90.1 // 93% less two standard errors of the count
	r.table(fmt.Sprintf("Importance sampling around a quadratic surface, good or not: 95%% bounds over %d seeds, target %d%% ± 2.9", seeds, leastHeld),
		"case", "runs", "bound holds", "median bound / truth", "mean / truth")
	for _, c := range reference.ProbabilityCases() {
		f, err := measureBound(withFit(c, "response-surface"), "importance, around: fit", seeds)
		if err != nil {
			return fmt.Errorf("%s: %w", c.Name, err)
		}
		r.row(c.Name, fmt.Sprintf("%.0f", f.runs), r.check(f.upperHeld >= heldAtLeast, "%.1f", f.upperHeld), fmt.Sprintf("%.2f", f.medianBound), fmt.Sprintf("%.2f", f.mean))
	}
	return calibrateVerdicts(r)
}

// calibrateVerdicts counts guarantees of a risk just below the truth, all of which are false.
func calibrateVerdicts(r *report) error {
	const seeds = 100
	r.table(fmt.Sprintf("Verdicts on a quadratic surface of 160 runs: per cent of %d seeds, target at most 7 false", seeds),
		"case", "the surrogate's bound is below the truth", "falsely guaranteed, at 0.99 times the truth", "guaranteed, at 3 times the truth")
	for _, c := range reference.ProbabilityCases() {
		var flattered int
		var guaranteed [2]int
		for i, times := range []float64{0.99, 3} {
			options := withFit(c, "response-surface, samples: 160").Options(fmt.Sprintf("importance, surrogate: fit, risk: %g", times*c.Probability))
			trials, err := analyses(c.Model, seeds, options)
			if err != nil {
				return fmt.Errorf("%s: %w", c.Name, err)
			}
			for _, found := range trials {
				if found.Verdict == result.Guaranteed {
					guaranteed[i]++
				}
				if i == 0 && found.Bound.Value < c.Probability {
					flattered++
				}
			}
		}
		r.row(c.Name, fmt.Sprint(flattered), r.check(guaranteed[0] <= 100-leastHeld, "%d", guaranteed[0]), fmt.Sprint(guaranteed[1]))
	}
	return nil
}
