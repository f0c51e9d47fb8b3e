package estimators

import (
	"math"

	"alea/internal/result"
)

// LevelSum accumulates one term of a multilevel sum, by Welford's (1962) updates.
type LevelSum struct {
	Count, Mean            float64
	squares, cubes, fourth float64
}

// Add takes one more value (Pébay 2008).
func (t *LevelSum) Add(x float64) {
	t.Count++
	n, step := t.Count, (x-t.Mean)/t.Count
	gain := step * step * n * (n - 1)
	t.Mean += step
	t.fourth += gain*step*step*(n*n-3*n+3) + 6*step*step*t.squares - 4*step*t.cubes
	t.cubes += gain*step*(n-2) - 3*step*t.squares
	t.squares += gain
}

// Variance is the unbiased variance of one value.
func (t *LevelSum) Variance() float64 { return t.squares / (t.Count - 1) }

// SumOfLevels estimates the sum of the means of independent terms. Corrections
// between levels are often heavy-tailed, so the degrees of freedom are
// Satterthwaite's (1946) with each variance's own kurtosis, and the side on which
// skew would make the interval fall short is lengthened (Johnson 1978).
func SumOfLevels(terms []LevelSum, confidence float64) result.Estimate {
	var sum, variance, third, wobble float64
	for _, t := range terms {
		if sum += t.Mean; t.squares == 0 {
			continue
		}
		share, n := t.Variance()/t.Count, t.Count
		kurtosis := n * t.fourth / (t.squares * t.squares)
		variance += share
		third += t.cubes / (n * n * n)
		wobble += share * share * (2/(n-1) + max(kurtosis-3, 0)/n)
	}
	if variance == 0 {
		return result.Interval(sum, sum, sum, 0)
	}
	stderr, quantile := math.Sqrt(variance), student(confidence, max(1, 2*variance*variance/wobble))
	lean := third / variance * (2*quantile*quantile + 1) / 6
	return result.Interval(sum, sum-quantile*stderr+min(lean, 0), sum+quantile*stderr+max(lean, 0), stderr)
}

// Allot shares out a budget so that the sum has the least variance (Giles 2008):
// in proportion to the root of variance over cost, but no term gets fewer samples
// than it has. The budget must pay for those.
func Allot(variances, costs []float64, have []int, budget float64) []int {
	sizes, held := make([]int, len(have)), make([]bool, len(have))
	for settled := false; !settled; {
		left, weight := budget, 0.0
		for l := range have {
			if held[l] {
				left -= float64(have[l]) * costs[l]
			} else {
				weight += math.Sqrt(variances[l] * costs[l])
			}
		}
		settled = true
		for l := range have {
			if held[l] {
				continue
			}
			ideal := left * math.Sqrt(variances[l]/costs[l]) / weight
			if sizes[l] = have[l]; ideal >= float64(have[l]) {
				sizes[l] = int(min(ideal, math.MaxInt32))
			} else {
				held[l], settled = true, false
			}
		}
	}
	return sizes
}
