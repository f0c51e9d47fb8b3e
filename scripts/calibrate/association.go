package main

import (
	"fmt"

	"alea/internal/reference"
	"alea/internal/result"
)

// A comparedCase pairs a method's estimates on a model with their true values.
type comparedCase struct {
	reference.Model
	compare func(*result.Output) []reference.Comparison
}

func calibrateCorrelation(r *report) error {
	var cases []comparedCase
	for _, c := range reference.CorrelationCases() {
		cases = append(cases, comparedCase{c.Model, c.Compare})
	}
	return leastCoverage(r, "Correlations, standardised and partial coefficients, and R²", cases,
		"method: correlation, samples: 64, sampler: random", "method: correlation, samples: 256, sampler: random",
		"method: correlation, samples: 64", "method: correlation, samples: 512")
}

func calibrateFirstOrder(r *report) error {
	var cases []comparedCase
	for _, c := range []reference.IndexCase{reference.Ishigami(), reference.GFunction(), reference.Beam()} {
		cases = append(cases, comparedCase{c.Model, c.CompareIndices})
	}
	return leastCoverage(r, "Indices by ranks, McKay's method, FAST, and pick-freeze on other samplers", cases,
		"method: sobol, estimator: rank, samples: 256", "method: sobol, estimator: rank, samples: 256, sampler: sobol",
		"method: mckay, samples: 512", "method: fast, samples: 1100", "method: fast",
		"method: sobol, samples: 512, sampler: halton", "method: sobol, samples: 512, sampler: faure", "method: sobol, samples: 512, sampler: hammersley")
}

// leastCoverage prints, for each case, the interval that holds least often.
func leastCoverage(r *report, title string, cases []comparedCase, rows ...string) error {
	columns := []string{"options"}
	for _, c := range cases {
		columns = append(columns, c.Name)
	}
	r.table(fmt.Sprintf("%s: least coverage in %% over %d seeds (mean width; rms error)", title, coverageSeeds), columns...)
	for _, options := range rows {
		cells := []string{"`" + options + "`"}
		for _, c := range cases {
			all, err := overSeeds(func(seed int) ([]reference.Comparison, error) {
				found, err := firstOutput(c.Model, seed, options)
				if err != nil {
					return nil, err
				}
				return c.compare(found), nil
			})
			if err != nil {
				return err
			}
			worst, pooled := all[0], series{}
			for _, s := range all {
				if pooled = append(pooled, s...); heldShare(s) < heldShare(worst) {
					worst = s
				}
			}
			width := average(pooled, func(c reference.Comparison) float64 { return c.High - c.Low })
			cells = append(cells, r.check(heldShare(worst) >= coverageTarget, "%.1f, %s %s (%.2f; %.3f)",
				100*heldShare(worst), worst[0].Kind, worst[0].Inputs, width, rmsError(pooled)))
		}
		r.row(cells...)
	}
	return nil
}
