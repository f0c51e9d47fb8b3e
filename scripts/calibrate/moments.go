package main

import (
	"fmt"

	"alea/internal/law"
	"alea/internal/plan"
	"alea/internal/reference"
)

// momentCell gives the coverage of the mean and of the variance, which is also that of the sd.
func momentCell(r *report, c reference.MomentCase, other law.Marginal, options string) (string, error) {
	all, err := overSeeds(func(seed int) ([]reference.Comparison, error) {
		found, err := c.AnalyseDrawing(other, seed, "method: moments, "+options)
		if err != nil {
			return nil, err
		}
		y := found.Outputs[0].Value
		return []reference.Comparison{{Estimate: *y.Mean, Truth: c.Mean}, {Estimate: *y.Variance, Truth: c.Variance}}, nil
	})
	if err != nil {
		return "", err
	}
	mean, variance := heldShare(all[0]), heldShare(all[1])
	return r.check(min(mean, variance) >= coverageTarget, "%.1f, %.1f (%.1f)", 100*mean, 100*variance, widthRatio(all[0])), nil
}

func calibrateMoments(r *report) error {
	cases, columns := reference.MomentCases(), []string{"options"}
	for _, c := range cases {
		columns = append(columns, c.Name)
	}
	rows := []string{"samples: 64, sampler: random", "samples: 64, sampler: sobol", "samples: 1024, sampler: random", "samples: 1024, sampler: sobol"}
	for _, sampler := range []string{plan.LHS, plan.Halton, plan.Faure, plan.Hammersley} {
		rows = append(rows, "samples: 256, sampler: "+sampler)
	}
	r.table(fmt.Sprintf("Moments: coverage in %% of the mean and of the variance, over %d seeds (the mean's width, over 3.92 rms errors)", coverageSeeds), columns...)
	for _, options := range rows {
		cells := []string{"`" + options + "`"}
		for _, c := range cases {
			cell, err := momentCell(r, c, nil, options)
			if err != nil {
				return err
			}
			cells = append(cells, cell)
		}
		r.row(cells...)
	}
	return calibrateReductions(r)
}

func calibrateReductions(r *report) error {
	mild, skewed := reference.ExpOfUniform(), reference.LogNormal()
	r.table("Moments with a reduction or a stop: the same figures", "options", "case", "coverage")
	for _, study := range []struct {
		options string
		reference.MomentCase
		other law.Marginal
	}{
		{"samples: 512, reduction: antithetic", mild, nil},
		{"samples: 512, reduction: antithetic", skewed, nil},
		{"samples: 512, reduction: {stratified: x1}", mild, nil},
		{"samples: 512, reduction: {stratified: x1}", skewed, nil},
		{"samples: 512, reduction: {stratified: x1, allocation: neyman}", mild, nil},
		{"samples: 512, reduction: {stratified: x1, allocation: neyman}", skewed, nil},
		{"samples: 512, reduction: {control: 1 + x1, mean: 1.5, coefficient: 1}", mild, nil},
		{"samples: 512, reduction: {control: 1 + x1, mean: 1.5}", mild, nil},
		{"samples: 512, reduction: {control: x1, mean: 0}", skewed, nil},
		{"samples: 512, reduction: {importance: {x1: {dist: normal, mean: 1, sd: 1.5}}}", skewed, law.Normal{Mean: 1, SD: 1.5}},
		{"samples: 512, reduction: {importance: {x1: {dist: normal, mean: 4, sd: 1}}}", reference.Exceedance(4), law.Normal{Mean: 4, SD: 1}},
		{"stop: {cov: 0.08}, sampler: random", skewed, nil},
		{"stop: {cov: 0.02}", skewed, nil},
		{"stop: {width: 0.5}", reference.Ishigami().Moments(), nil},
	} {
		cell, err := momentCell(r, study.MomentCase, study.other, study.options)
		if err != nil {
			return err
		}
		r.row("`"+study.options+"`", study.Name, cell)
	}
	return nil
}
