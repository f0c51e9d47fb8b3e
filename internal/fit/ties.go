package fit

import (
	"math"
	"slices"

	"alea/internal/law"
	"alea/internal/random"
)

// A tie is a run of equal values, taken to be rounded from anywhere in [low, high].
type tie struct {
	first, count int
	low, high    float64
}

// ties takes the step of the rounding from the nearest other values, so it may
// grow with the magnitude, as with significant digits.
func (s *Sample) ties() []tie {
	atoms := distinct(s.sorted)
	gap := func(i int) float64 { // below atom i
		if i <= 0 || i >= len(atoms) {
			return math.Inf(1)
		}
		return atoms[i].x - atoms[i-1].x
	}
	// A gap counts only if another nearby is as wide: else values are missing in it.
	side := func(own, opposite, beyond float64) float64 {
		if math.IsInf(beyond+opposite, 1) {
			return min(own, opposite, beyond) / 2
		}
		return min(own, max(opposite, beyond)) / 2
	}
	var ties []tie
	first := 0
	for i, a := range atoms {
		if a.weight > 1 {
			ties = append(ties, tie{first, int(a.weight), a.x - side(gap(i), gap(i+1), gap(i-1)), a.x + side(gap(i+1), gap(i), gap(i+2))})
		}
		first += int(a.weight)
	}
	return ties
}

// untie draws the tied values anew from the law, each within its rounding.
func (s *Sample) untie(ties []tie, l law.Marginal, key random.Key) *Sample {
	values, quick := slices.Clone(s.sorted), law.Tabulate(l)
	for _, t := range ties {
		low, high := l.CDF(t.low), l.CDF(t.high)
		if low == high {
			continue
		}
		run := values[t.first:][:t.count]
		sortedUniforms(run, key.Derive(t.first))
		for i, u := range run {
			run[i] = quick.Quantile(law.Probability{P: low.P + u*(high.P-low.P), Q: high.Q + (1-u)*(low.Q-high.Q)})
		}
	}
	slices.Sort(values)
	return fromSorted(values)
}

// sortedUniforms fills dst with a uniform sample in rising order, from exponential spacings (Rényi 1953).
func sortedUniforms(dst []float64, key random.Key) {
	sum := 0.0
	for i := range dst {
		sum -= math.Log(key.Uniform(i))
		dst[i] = sum
	}
	sum -= math.Log(key.Uniform(len(dst)))
	for i := range dst {
		dst[i] /= sum
	}
}
