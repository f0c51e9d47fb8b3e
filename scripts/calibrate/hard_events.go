package main

import (
	"fmt"
	"math"
	"slices"

	"alea/internal/reference"
)

// calibrateHardEvents measures the upper bounds of the methods for rare events, on
// cases that are made to mislead them. These are many and costly, so each has fewer seeds.
func calibrateHardEvents(r *report) error {
	const seeds, manyInputs, seedsForMany = 400, 20, 100
	methods := []string{"subset", "particles", "importance"}
	r.table(fmt.Sprintf("Hard events: share of the 95%% bounds given that hold, in per cent, target %d (median bound / truth; runs)", leastHeld),
		slices.Concat([]string{"case", "truth", "seeds"}, methods)...)
	for _, c := range slices.Concat(reference.DeceptiveCases(), reference.HardProbabilityCases(), reference.AwkwardCases()) {
		count := seeds
		if len(c.Inputs.Varying()) > manyInputs {
			count = seedsForMany
		}
		cells := []string{c.Name, fmt.Sprintf("%.1e", c.Probability), fmt.Sprint(count)}
		for _, method := range methods {
			// max_failed keeps the numbers of a case whose runs fail, to check them.
			f, err := measureBound(c, method+", max_failed: 1", count)
			if err != nil {
				return fmt.Errorf("%s: %w", c.Name, err)
			}
			held := 100 * f.upperHeld / (100 - f.inconclusive)
			cell := r.check(math.Round(10*held) >= 10*leastHeld, "%.1f (%.1f; %.0f)", held, f.medianBound, f.runs)
			if f.inconclusive > 0 {
				cell += fmt.Sprintf(", %.1f inconclusive", f.inconclusive)
			}
			cells = append(cells, cell)
		}
		r.row(cells...)
	}
	return nil
}
