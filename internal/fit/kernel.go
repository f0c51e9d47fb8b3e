package fit

import (
	"fmt"
	"math"

	"alea/internal/law"
)

// Bandwidth is Silverman's (1986, eq. 3.31) rule, but at least half the step of
// rounded values, which would otherwise stand out as separate peaks.
func (s *Sample) Bandwidth() float64 {
	var steps, tied float64
	for _, c := range s.ties() {
		steps, tied = steps+float64(c.count)*(c.high-c.low), tied+float64(c.count)
	}
	bandwidth := 0.9 * s.spread() * math.Pow(s.n, -0.2)
	if tied > s.n/2 {
		return max(bandwidth, steps/tied/2)
	}
	return bandwidth
}

// NegativeShare is the probability that a law puts below 0, if the sample has no value there.
func (s *Sample) NegativeShare(l law.Marginal) float64 {
	if s.least() < 0 {
		return 0
	}
	return l.CDF(0).P
}

// Kernel returns the sample's kernel estimate between two bounds, which may be
// infinite. The error is a *law.ParameterError.
func (s *Sample) Kernel(bandwidth, low, high float64) (law.Marginal, error) {
	const mostKernels = 1000
	switch {
	case s.least() < low:
		return nil, &law.ParameterError{Key: "min", Message: fmt.Sprintf("min is %v, but the data go down to %v; to cut the law there, use truncate", low, s.least())}
	case s.most() > high:
		return nil, &law.ParameterError{Key: "max", Message: fmt.Sprintf("max is %v, but the data go up to %v; to cut the law there, use truncate", high, s.most())}
	}
	atoms := distinct(s.sorted)
	if len(atoms) > mostKernels { // the outermost values, which make the far tails, stay apart
		atoms = condense(atoms, func(x float64) float64 { return min(bandwidth, x-s.least(), s.most()-x) / 16 })
	}
	values, weights := make([]float64, len(atoms)), make([]float64, len(atoms))
	for i, a := range atoms {
		values[i], weights[i] = a.x, a.weight
	}
	return law.NewKernel(values, weights, bandwidth, low, high)
}
