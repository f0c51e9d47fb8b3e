package estimators

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"
)

// WilksRank is the least rank, from 1, whose value among n independent ones is at
// least the quantile of that level, with that confidence (Wilks 1941). It is n + 1
// if even the largest will not do.
func WilksRank(n int, level, confidence float64) int {
	// Rounding must not lose a confidence that is met exactly.
	confidence -= 1e-12 * min(confidence, 1-confidence, 1e-2)
	below := distuv.Binomial{N: float64(n), P: level}
	return 1 + sort.Search(n, func(k int) bool { return below.CDF(float64(k)) >= confidence })
}

// WilksSamples is the least sample in which that many values lie at Wilks's rank
// or above it: 1 for a bound, and 2 for a tolerance interval.
func WilksSamples(level, confidence float64, beyond int) int {
	enough := func(n int) bool { return n+1-WilksRank(n, level, confidence) >= beyond }
	most := 1
	for most < 1<<60 && !enough(most) {
		most *= 2
	}
	return sort.Search(most, enough)
}

// EmpiricalRank is the rank of the empirical quantile: n times the level, rounded up.
func EmpiricalRank(n int, level float64) int {
	return max(int(math.Ceil(float64(n)*level*(1-1e-14))), 1)
}
