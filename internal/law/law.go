// Package law holds the laws of the inputs, and the maps that turn uniform or
// standard normal numbers into points.
//
// Stored points are compared with regenerated ones, so every map is the
// mathematical one, converged to rounding: the inverse CDF for a marginal, and
// Rosenblatt's, in the order of the inputs, for a copula.
package law

import "math"

// Marginal is the law of one input.
type Marginal interface {
	// Quantile returns the value below which the input falls with probability p.
	// At 0 and 1 that is an end of the law's range, which may be infinite.
	Quantile(p Probability) float64
	// CDF returns the probability that the input is at most x.
	CDF(x float64) Probability
	// LogDensity returns the logarithm of the density at x, or for a discrete
	// law that of the probability of x.
	LogDensity(x float64) float64
}

// Probability is a probability P with its complement Q. Both are kept because
// 1 - P has no digits left in the far upper tail.
type Probability struct{ P, Q float64 }

var (
	never  = Probability{0, 1}
	half   = Probability{0.5, 0.5}
	always = Probability{1, 0}
)

// Below returns the probability that leaves p below its quantile.
func Below(p float64) Probability { return Probability{p, 1 - p} }

// Above returns the probability that leaves q above its quantile.
func Above(q float64) Probability { return Probability{1 - q, q} }

// Support returns the ends of a law's range, which may be infinite.
func Support(law Marginal) (low, high float64) { return law.Quantile(never), law.Quantile(always) }

// Bounded reports whether both ends of a law's range are finite.
func Bounded(law Marginal) bool {
	low, high := Support(law)
	return !math.IsInf(high-low, 0)
}

// leastTail is where the maps stop following a tail, 37 standard deviations out.
const leastTail = 1e-300

func (p Probability) complement() Probability { return Probability{p.Q, p.P} }

// inside keeps p away from 0 and 1, where a quantile may be infinite.
func (p Probability) inside() Probability {
	return Probability{max(p.P, leastTail), max(p.Q, leastTail)}
}

// minusLog returns -log P, with all its digits when P is near 1.
func (p Probability) minusLog() float64 {
	if p.P <= p.Q {
		return -math.Log(p.P)
	}
	return -math.Log1p(-p.Q)
}

// fromMinusLog is the inverse of minusLog.
func fromMinusLog(h float64) Probability { return Probability{math.Exp(-h), -math.Expm1(-h)} }

func fromTail(tail float64, upper bool) Probability {
	if upper {
		return Above(tail)
	}
	return Below(tail)
}

// between returns high - low, from the side that loses fewer digits.
func between(low, high Probability) float64 {
	if high.P <= low.Q {
		return high.P - low.P
	}
	return low.Q - high.Q
}

// undefined stands for a hierarchical law at a point where its parameters are invalid.
type undefined struct{}

func (undefined) Quantile(Probability) float64 { return math.NaN() }
func (undefined) CDF(float64) Probability      { return Probability{math.NaN(), math.NaN()} }
func (undefined) LogDensity(float64) float64   { return math.NaN() }
