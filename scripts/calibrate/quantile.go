package main

import (
	"fmt"
	"math"
	"slices"

	"alea/internal/law"
	"alea/internal/reference"
	"alea/internal/result"
)

const quantileRepetitions = 2000

// quantileCase is an output whose law is known, failed runs included.
type quantileCase struct {
	reference.Model
	truth law.Marginal
}

func quantileCases() []quantileCase {
	normal, skewed := law.Normal{SD: 1}, law.LogNormalFromMoments(1, 3)
	steps := law.NewChoice([]float64{0, 1, 2, 3, 4}, []float64{4.9, 45, 45, 0.2, 4.9})
	of := func(name string, truth law.Marginal) quantileCase {
		return quantileCase{reference.LimitState(name, 2, func(u []float64) float64 {
			return truth.Quantile(law.Phi((u[0] + u[1]) / math.Sqrt2))
		}), truth}
	}
	crashing := reference.LimitState("the top 1% crash", 1, func(u []float64) float64 {
		if law.Phi(u[0]).Q < 0.01 {
			return math.NaN()
		}
		return u[0]
	})
	return []quantileCase{of("normal", normal), of("skewed", skewed), of("ties", steps), {crashing, normal}}
}

// holds reports whether the statement about an output is true.
func (c quantileCase) holds(y *result.Output) bool {
	under := func(x float64) float64 { return c.truth.CDF(math.Nextafter(x, math.Inf(-1))).P }
	switch y.Side {
	case "upper":
		return c.truth.CDF(y.Bound.Value).P >= y.Level
	case "lower":
		return under(y.Bound.Value) <= y.Level
	}
	return c.truth.CDF(y.Bound.Value).P-under(y.LowerBound.Value) >= y.Level
}

// covers takes a missing end of the interval as unbounded.
func (c quantileCase) covers(y *result.Output) bool {
	truth := c.truth.Quantile(law.Below(y.Level))
	return !(y.Quantile.Low > truth) && !(y.Quantile.High < truth)
}

func calibrateQuantile(r *report) error {
	columns := []string{"options"}
	for _, c := range quantileCases() {
		columns = append(columns, c.Name)
	}
	r.table("Quantiles at 95% confidence: seeds without a false bound (and without a false interval), in per cent, target 93", columns...)
	for _, options := range []string{
		"level: 0.95", "level: 0.95, samples: 1000", "level: 0.99", "level: 0.5, samples: 100",
		"level: 0.05, side: lower", "level: 0.05, side: lower, samples: 500",
		"level: 0.95, side: both", "level: 0.9, side: both, samples: 500",
	} {
		cells := []string{showOptions(options)}
		for _, c := range quantileCases() {
			cell, err := quantileCell(r, c, options)
			if err != nil {
				return err
			}
			cells = append(cells, cell)
		}
		r.row(cells...)
	}
	return nil
}

func quantileCell(r *report, c quantileCase, options string) (string, error) {
	const target, step = 93, 100.0 / quantileRepetitions
	trials, err := analyses(c.Model, quantileRepetitions, "method: quantile, "+options)
	if err != nil {
		return "", err
	}
	bounds, intervals, withheld := 100.0, 100.0, 0.0
	for _, found := range trials {
		if found.State != result.Finished {
			withheld += step
			continue
		}
		y := found.Outputs[0].Value
		if !c.holds(y) {
			bounds -= step
		}
		if !c.covers(y) {
			intervals -= step
		}
	}
	// Only failed runs excuse a missing bound.
	excused := withheld == 0 || slices.ContainsFunc(trials, func(found *result.Analysis) bool { return found.Failed > 0 })
	cell := r.check(min(bounds, intervals) >= target && excused, "%.1f (%.1f)", bounds, intervals)
	if withheld > 0 {
		cell += fmt.Sprintf("; no bound in %.1f", withheld)
	}
	return cell, nil
}
