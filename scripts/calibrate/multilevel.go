package main

import (
	"fmt"
	"math"

	"alea/internal/reference"
)

func calibrateMultilevel(r *report) error {
	const seeds = 2000
	r.table("Multilevel means, four levels that cost 1 to 64", "case", "budget", "coverage", "half-width over rms error")
	for _, c := range reference.LevelCases() {
		for _, budget := range []int{1000, 10_000} {
			trials, err := analyses(c.Model, seeds, fmt.Sprintf("method: multilevel, levels: %s, budget: %d", c.Levels, budget))
			if err != nil {
				return err
			}
			var covered, width, squares float64
			for _, found := range trials {
				mean := found.Outputs[0].Value.Mean
				if mean.Low <= c.Mean && c.Mean <= mean.High {
					covered += 1.0 / seeds
				}
				width += (mean.High - mean.Low) / 2 / seeds
				squares += (mean.Value - c.Mean) * (mean.Value - c.Mean) / seeds
			}
			r.row(c.Name, fmt.Sprint(budget), r.check(covered >= 0.93, "%.1f%%", 100*covered), fmt.Sprintf("%.2f", width/math.Sqrt(squares)))
		}
	}
	return nil
}
