package plan

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Neyman deals runs to strata of equal probability, at least one each. Each further
// run goes where it lowers the variance most (Wright 2012), which is Neyman's (1934)
// allocation in whole numbers.
func Neyman(variances []float64, runs int) (counts []int) {
	counts = slices.Repeat([]int{1}, len(variances))
	benefits := make([]float64, len(counts))
	for range runs - len(counts) {
		for stratum, count := range counts {
			benefits[stratum] = variances[stratum] / float64(count*(count+1))
		}
		counts[floats.MaxIdx(benefits)]++
	}
	return counts
}
