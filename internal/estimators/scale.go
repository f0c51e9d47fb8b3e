package estimators

import (
	"math"

	"alea/internal/result"
)

// Scale brings an output near 0 and near 1 before its powers are summed, so that
// a mean of 1e9 costs no digits and values of 1e-200 or 1e200 have moments.
type Scale struct {
	// Shift is the first value seen.
	Shift float64
	// Exponent is the power of two by which deviations from Shift are divided.
	Exponent int
	// Reach is the largest deviation so far.
	Reach float64
}

const (
	// leastExponent keeps 2^-Exponent finite.
	leastExponent = -1000
	// headroom is how many doublings a deviation may exceed the scale by.
	headroom = 32
)

func newScale(first float64) Scale { return Scale{Shift: first, Exponent: leastExponent} }

// cover makes room for values. It returns the factor by which that shrinks
// earlier deviations, which is nearly always 1.
func (s *Scale) cover(values []float64) float64 {
	before := s.Reach
	for _, value := range values {
		if deviation := math.Abs(value - s.Shift); deviation > s.Reach {
			s.Reach = deviation
		}
	}
	if s.Reach == before {
		return 1
	}
	_, exponent := math.Frexp(s.Reach)
	if exponent <= s.Exponent+headroom {
		return 1
	}
	factor := math.Ldexp(1, s.Exponent-exponent)
	s.Exponent = exponent
	return factor
}

// constant reports whether the values differ by no more than rounding.
func (s Scale) constant() bool { return s.Reach <= 0x1p-48*math.Abs(s.Shift) }

// Normalise brings values near 0 and near 1 by a shift and a power of two. It
// reports whether they vary by more than rounding, and else makes them all 0.
func Normalise(values []float64) (varies bool) {
	scale := newScale(values[0])
	scale.cover(values)
	if scale.constant() {
		clear(values)
		return false
	}
	factor := math.Ldexp(1, -scale.Exponent)
	for i, value := range values {
		values[i] = (value - scale.Shift) * factor
	}
	return true
}

// unscale multiplies an estimate by 2^exponent, and then shifts it.
func unscale(e result.Estimate, shift float64, exponent int) result.Estimate {
	return result.Interval(shift+math.Ldexp(e.Value, exponent), shift+math.Ldexp(e.Low, exponent),
		shift+math.Ldexp(e.High, exponent), math.Ldexp(e.Stderr, exponent))
}
