package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"alea/internal/reference"
	"alea/internal/result"
)

func calibrateQuadrature(r *report) error {
	const seeds, target = 2000, 93
	r.table("Randomised Smolyak grids: seeds whose 95% interval covers, in per cent, target 93", "case", "options", "runs", "mean", "variance", "no variance given", "rms error of the mean, in sd")
	for _, c := range reference.IndexCases() {
		for _, options := range []string{"level: 1", "level: 3", "level: 2, replicates: 32"} {
			trials, err := analyses(c.Model, seeds, "method: quadrature, rule: randomised, "+options)
			if err != nil {
				return err
			}
			truth := c.Truth()
			var means, variances, withheld, squares float64
			for _, found := range trials {
				moments := reference.Compare(&result.Analysis{Outputs: found.Outputs[:1]}, truth)
				if moments[0].Covers() {
					means += 100.0 / seeds
				}
				if !moments[1].Defined() {
					withheld++
				} else if moments[1].Covers() {
					variances++
				}
				miss := moments[0].Value - moments[0].Truth
				squares += miss * miss / moments[1].Truth / seeds
			}
			variances *= 100 / (seeds - withheld)
			r.row(c.Name, showOptions(options), fmt.Sprint(trials[0].Runs), r.check(means >= target, "%.1f", means),
				r.check(variances >= target, "%.1f", variances), fmt.Sprintf("%.1f", 100*withheld/seeds), fmt.Sprintf("%.2g", math.Sqrt(squares)))
		}
	}
	return nil
}

func calibrateTaylor(r *report) error {
	const seeds, tolerable, target = 500, 0.1, 93
	r.table("Taylor expansions: errors in sd, and seeds with the warning not to trust them, target 93% where an error passes 0.1", "case", "order", "runs", "error of the mean", "error of the sd", "warned")
	for _, c := range reference.IndexCases() {
		for _, order := range []string{"1", "2"} {
			trials, err := analyses(c.Model, seeds, "method: taylor, order: "+order)
			if err != nil {
				return err
			}
			warned := 0.0
			for _, found := range trials {
				if slices.ContainsFunc(found.Warnings, func(warning string) bool { return strings.HasPrefix(warning, "do not trust") }) {
					warned += 100.0 / seeds
				}
			}
			y, truth := trials[0].Outputs[0].Value, c.Truth().Outputs[0].Value
			sd := math.Sqrt(truth.Variance.Value)
			meanError, sdError := math.Abs(y.Mean.Value-truth.Mean.Value)/sd, math.Abs(y.SD.Value/sd-1)
			sdCell := fmt.Sprintf("%.3f", sdError)
			if !y.SD.Defined() {
				sdCell = "no sd"
			}
			r.row(c.Name, order, fmt.Sprint(trials[0].Runs), fmt.Sprintf("%.3f", meanError), sdCell, r.check(warned >= target || max(meanError, sdError) <= tolerable, "%.1f", warned))
		}
	}
	return nil
}
