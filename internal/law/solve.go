package law

import "math"

// The range in which solve looks, with room left for arithmetic on its result.
const (
	smallest = 0x1p-1020
	largest  = 0x1p+1020
)

// solve returns the positive root of an increasing function, or the end of the
// range that is nearest to it. The function gives its value, its slope in log x, and
// the slope of that slope's logarithm or else 0. The steps are Halley's or
// Newton's in log x, and bisection where those go astray.
func solve(guess float64, f func(x float64) (value, slope, bend float64)) float64 {
	const maxSteps, patience = 200, 20
	clamp := func(x float64) float64 { return min(max(x, smallest), largest) }
	x, low, high := clamp(guess), 0.0, math.Inf(1)
	for i := 0; i < maxSteps && !math.IsNaN(x); i++ {
		value, slope, bend := f(x)
		if value < 0 {
			low = x
		} else {
			high = x
		}
		// After a step this small, the next would be below rounding.
		step, small := -value/slope, 1e-8
		if bend != 0 && math.Abs(step*bend) < 1 {
			step, small = step/(1+step*bend/2), 1e-6
		}
		if math.Abs(step) < small && math.Abs(value) < small {
			return x + x*math.Expm1(step)
		}
		next := clamp(x * math.Exp(step))
		if next != x && (!(low < next && next < high) || i > patience && i%2 == 0) {
			next = math.Sqrt(clamp(low)) * math.Sqrt(clamp(high))
		}
		if next == x {
			break
		}
		x = next
	}
	return x
}

// invertCDF returns the quantile of a positive variable X. The function gives the
// CDF at x, the density of log X, and the derivative of that density's logarithm
// by log x. Where the density is log-concave so is each tail, and Newton's method
// on the tail's logarithm converges from anywhere.
func invertCDF(p Probability, guess float64, at func(x float64) (cdf Probability, density, score float64)) float64 {
	switch {
	case p.P == 0:
		return 0
	case p.Q == 0:
		return math.Inf(1)
	}
	return solve(guess, func(x float64) (value, slope, bend float64) {
		cdf, density, score := at(x)
		if p.P <= p.Q {
			return logRatio(cdf.P, p.P), density / cdf.P, score - density/cdf.P
		}
		return logRatio(p.Q, cdf.Q), density / cdf.Q, score + density/cdf.Q
	})
}
