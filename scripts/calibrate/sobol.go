package main

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"alea/internal/estimators"
	"alea/internal/reference"
)

const sobolRepetitions = 1000

func calibrateSobol(r *report) error {
	for _, part := range []func(*report) error{sobolAccuracy, sobolCoverage, sobolDeltaErrors} {
		if err := part(r); err != nil {
			return err
		}
	}
	return nil
}

// repeatSobol returns, for each set of options, the series of the given kinds of
// estimate. It leaves out those that come out exact, such as the index of an
// unused input, whose intervals could only flatter the coverage.
func repeatSobol(c reference.IndexCase, kinds []string, options ...string) ([][]series, error) {
	truth := c.Truth()
	trials, err := repeat(sobolRepetitions, func(seed int) (trial [][]reference.Comparison, err error) {
		// Analyses that differ only in their estimator share a checkpoint.
		checkpoints := reference.Checkpoints{}
		for _, option := range options {
			found, err := c.Analyse(seed, "method: sobol, "+option, checkpoints)
			if err != nil {
				return nil, err
			}
			trial = append(trial, reference.Compare(found, truth))
		}
		return trial, nil
	})
	if err != nil {
		return nil, err
	}
	all := make([][]series, len(options))
	for option := range options {
		for i, first := range trials[0][option] {
			var s series
			for _, trial := range trials {
				s = append(s, trial[option][i])
			}
			if slices.Contains(kinds, first.Kind) && !(rmsError(s) < 1e-12) {
				all[option] = append(all[option], s)
			}
		}
	}
	return all, nil
}

var firstAndTotal = []string{"first", "total"}

func sobolAccuracy(r *report) error {
	r.table("Error on Ishigami's six indices, 1024 samples", "options", "rms error", "mean width", "target")
	for _, test := range []struct {
		options string
		target  float64
	}{{"", 0.025}, {"sampler: lhs", math.Inf(1)}, {"sampler: random", math.Inf(1)}} {
		found, err := repeatSobol(reference.Ishigami(), firstAndTotal, test.options)
		if err != nil {
			return err
		}
		pooled, target := slices.Concat(found[0]...), ""
		if !math.IsInf(test.target, 1) {
			target = fmt.Sprintf("rms error at most %g", test.target)
		}
		width := average(pooled, func(c reference.Comparison) float64 { return c.High - c.Low })
		r.row(showOptions(test.options), r.check(rmsError(pooled) <= test.target, "%.4f", rmsError(pooled)), fmt.Sprintf("%.3f", width), target)
	}
	return nil
}

func caseColumns(before ...string) []string {
	for _, c := range reference.IndexCases() {
		before = append(before, c.Name)
	}
	return before
}

func sobolCoverage(r *report) error {
	const large, small = 93, 90
	second, moments := []string{"second"}, []string{"mean", "variance"}
	r.table("Coverage of 95% intervals: pooled (and of the worst estimate), in per cent", caseColumns("options", "estimates", "target")...)
	for _, test := range []struct {
		options, estimates string
		kinds              []string
		target             float64
	}{
		{"samples: 1024", "first, total", firstAndTotal, large},
		{"samples: 64", "first, total", firstAndTotal, small},
		{"samples: 1000", "first, total", firstAndTotal, large},
		{"samples: 1024, sampler: lhs", "first, total", firstAndTotal, large},
		{"samples: 64, sampler: lhs", "first, total", firstAndTotal, small},
		{"samples: 1024, sampler: random", "first, total", firstAndTotal, large},
		{"samples: 64, sampler: random", "first, total", firstAndTotal, small},
		{"samples: 1024, sampler: random, interval: bootstrap", "first, total", firstAndTotal, large},
		{"samples: 64, sampler: random, interval: bootstrap", "first, total", firstAndTotal, small},
		{"samples: 1024, order: 2", "second", second, large},
		{"samples: 64, order: 2", "second", second, small},
		{"stop: {width: 0.1}", "first, total", firstAndTotal, large},
		{"stop: {width: 0.3}", "first, total", firstAndTotal, small},
		{"stop: {width: 0.2}, sampler: random", "first, total", firstAndTotal, large},
		{"samples: 1024", "mean, variance", moments, large},
	} {
		cells := []string{showOptions(test.options), test.estimates, fmt.Sprint(test.target)}
		for _, c := range reference.IndexCases() {
			found, err := repeatSobol(c, test.kinds, test.options)
			if err != nil {
				return err
			}
			cells = append(cells, coverageCell(r, found[0], test.target))
		}
		r.row(cells...)
	}
	return nil
}

func coverageCell(r *report, estimates []series, target float64) string {
	if len(estimates) == 0 {
		return "exact"
	}
	pooled, worst := coverage(slices.Concat(estimates...)), 100.0
	for _, s := range estimates {
		worst = min(worst, coverage(s))
	}
	return r.check(pooled >= target, "%.1f (%.1f)", pooled, worst)
}

func sobolDeltaErrors(r *report) error {
	var options []string
	var rows [][]string
	for _, estimator := range estimators.Estimators {
		options = append(options, "samples: 5000, sampler: random, estimator: "+estimator.Name)
		rows = append(rows, []string{estimator.Name})
	}
	for _, c := range reference.IndexCases() {
		found, err := repeatSobol(c, firstAndTotal, options...)
		if err != nil {
			return err
		}
		for i, estimates := range found {
			var ratios []float64
			for _, s := range estimates {
				var values []float64
				for _, estimate := range s {
					values = append(values, estimate.Value)
				}
				ratios = append(ratios, average(s, func(c reference.Comparison) float64 { return c.Stderr })/stat.StdDev(values, nil))
			}
			low, high := slices.Min(ratios), slices.Max(ratios)
			rows[i] = append(rows[i], r.check(0.9 <= low && high <= 1.1, "%.3f to %.3f", low, high))
		}
	}
	r.table("Delta-method over observed standard deviation, 5000 random rows: range over the indices, target 0.9 to 1.1", caseColumns("estimator")...)
	for _, row := range rows {
		r.row(row...)
	}
	return nil
}
