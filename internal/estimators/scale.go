package estimators

import "math"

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
