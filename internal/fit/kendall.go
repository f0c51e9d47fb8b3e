package fit

import (
	"cmp"
	"math"
	"slices"
)

// kendall returns Kendall's τ-b, by the method of Knight (1966), of the rows
// that have both values, and their number. It is NaN if either is constant there.
func kendall(xs, ys []float64) (tau float64, rows int) {
	pairs := make([][2]float64, 0, len(xs))
	for i, x := range xs {
		if !math.IsNaN(x) && !math.IsNaN(ys[i]) {
			pairs = append(pairs, [2]float64{x, ys[i]})
		}
	}
	slices.SortFunc(pairs, func(a, b [2]float64) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) })
	tied := func(same func(i int) bool) (count float64) {
		for i, run := 1, 0.0; i < len(pairs); i++ {
			if run++; !same(i) {
				run = 0
			}
			count += run
		}
		return count
	}
	seconds := make([]float64, len(pairs))
	for i, pair := range pairs {
		seconds[i] = pair[1]
	}
	discordant := sortCountingSwaps(seconds, make([]float64, len(seconds)))
	inX, inY := tied(func(i int) bool { return pairs[i][0] == pairs[i-1][0] }), tied(func(i int) bool { return seconds[i] == seconds[i-1] })
	inBoth, all := tied(func(i int) bool { return pairs[i] == pairs[i-1] }), float64(len(pairs))*float64(len(pairs)-1)/2
	return (all - inX - inY + inBoth - 2*discordant) / math.Sqrt((all-inX)*(all-inY)), len(pairs)
}

func sortCountingSwaps(values, scratch []float64) (swaps float64) {
	if len(values) < 2 {
		return 0
	}
	half := len(values) / 2
	swaps = sortCountingSwaps(values[:half], scratch) + sortCountingSwaps(values[half:], scratch)
	left, right := scratch[:copy(scratch, values[:half])], values[half:]
	for i := 0; len(left) > 0; i++ {
		if len(right) > 0 && right[0] < left[0] {
			values[i], right, swaps = right[0], right[1:], swaps+float64(len(left))
		} else {
			values[i], left = left[0], left[1:]
		}
	}
	return swaps
}
