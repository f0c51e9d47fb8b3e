package law

import "math"

// Root returns the root of an increasing function whose values are of order 1,
// or else the end of [low, high] that is nearest to it. It looks outwards from
// the guess, first by step, and needs no derivative.
func Root(f func(float64) float64, guess, step, low, high float64) float64 {
	x := min(max(guess, low), high)
	value := f(x)
	for growth := 2.0; value != 0; growth *= 1.5 {
		next := finite(min(max(x-math.Copysign(step, value), low), high))
		if math.IsNaN(value) || math.IsNaN(next) {
			return math.NaN()
		}
		if next != x {
			reached := f(next)
			if (reached > 0) != (value > 0) {
				return closeIn(f, next, reached, x, value)
			}
			x, value = next, reached
		} else if value > 0 && x == finite(low) || value < 0 && x == finite(high) {
			break
		}
		step = max(step*growth, smallest)
	}
	return x
}

// closeIn finds the root between a and b by the method of Chandrupatla (1997).
// When that is slow it bisects the floating-point numbers themselves, so as to
// reach a root of any magnitude.
func closeIn(f func(float64) float64, a, fa, b, fb float64) float64 {
	const rounding, patience, despair = 0x1p-52, 8, 60
	share := fa / (fa - fb)
	for i := 0; ; i++ {
		best, residual := a, math.Abs(fa)
		if math.Abs(fb) < residual {
			best, residual = b, math.Abs(fb)
		}
		least := rounding * math.Abs(best/(b-a))
		x := a + min(max(share, least), 1-least)*(b-a)
		if !(min(a, b) < x && x < max(a, b)) || i > despair {
			if x = a/2 + b/2; i >= patience {
				x = fromOrdinal(ordinal(a)/2 + ordinal(b)/2)
			}
		}
		if residual < rounding || least >= 0.5 || x == a || x == b {
			return best
		}
		value, c, fc := f(x), a, fa
		if (value > 0) != (fa > 0) {
			c, fc, b, fb = b, fb, a, fa
		}
		a, fa, share = x, value, math.NaN()
		if place, height := (a-b)/(c-b), (fa-fb)/(fc-fb); height*height < place && (1-height)*(1-height) < 1-place {
			share = fa/(fb-fa)*fc/(fb-fc) + (c-a)/(b-a)*fa/(fc-fa)*fb/(fc-fb)
		}
	}
}

// ordinal numbers the floating-point numbers in rising order.
func ordinal(x float64) int64 {
	if x < 0 {
		return -ordinal(-x)
	}
	return int64(math.Float64bits(math.Abs(x)))
}

func fromOrdinal(n int64) float64 {
	if n < 0 {
		return -fromOrdinal(-n)
	}
	return math.Float64frombits(uint64(n))
}

// The range in which halleyRoot looks, with room left for arithmetic on its result.
const (
	smallest = 0x1p-1020
	largest  = 0x1p+1020
)

// halleyRoot is a quicker Root, for a positive number and a function that gives its
// value, its slope in log x, and the slope of that slope's logarithm or else 0. The
// steps are Halley's or Newton's in log x, and bisection where those go astray.
func halleyRoot(guess float64, f func(x float64) (value, slope, bend float64)) float64 {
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
	return halleyRoot(guess, func(x float64) (value, slope, bend float64) {
		cdf, density, score := at(x)
		if p.P <= p.Q {
			return logRatio(cdf.P, p.P), density / cdf.P, score - density/cdf.P
		}
		return logRatio(p.Q, cdf.Q), density / cdf.Q, score + density/cdf.Q
	})
}

// A span says where the values of a law lie, for finding its quantiles from its CDF.
type span struct{ low, high, centre, width float64 }

func (s span) quantile(cdf func(float64) Probability, p Probability) float64 {
	switch {
	case p.P == 0:
		return s.low
	case p.Q == 0:
		return s.high
	}
	u := PhiInverse(p)
	return Root(func(x float64) float64 { return PhiInverse(cdf(x)) - u }, s.centre+u*s.width, s.width/4, s.low, s.high)
}
