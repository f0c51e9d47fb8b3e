package estimators

import (
	"math"
	"slices"
)

// KolmogorovDistance is the most by which the law's rank of a value lies outside its
// ranks among the sorted values. Ties span a range, so rounding raises no alarm.
func KolmogorovDistance(sorted []float64, probes int, rank func(float64) float64) (worst float64) {
	n := float64(len(sorted))
	for i := 0; i < len(sorted); i += max(1, len(sorted)/probes) {
		below, _ := slices.BinarySearch(sorted, sorted[i])
		upTo, _ := slices.BinarySearch(sorted, math.Nextafter(sorted[i], math.Inf(1)))
		if upTo == below+1 {
			below, upTo = upTo, below // a lone value is a step that the law must match on both sides
		}
		expected := rank(sorted[i])
		worst = max(worst, float64(below)/n-expected, expected-float64(upTo)/n)
	}
	return worst
}
