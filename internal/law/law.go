// Package law holds the laws of the inputs, and the maps that turn uniform or
// standard normal numbers into points.
package law

// Probability is a probability P with its complement Q. Both are kept because
// 1 - P has no digits left in the far upper tail.
type Probability struct{ P, Q float64 }

// Marginal is the law of one input.
type Marginal interface {
	// Quantile returns the value below which the input falls with probability p.
	Quantile(p Probability) float64
	// CDF returns the probability that the input is at most x.
	CDF(x float64) Probability
}

// Uniform is the uniform law on [Min, Max].
type Uniform struct{ Min, Max float64 }

// Quantile implements Marginal.
func (u Uniform) Quantile(p Probability) float64 {
	if p.P <= p.Q {
		return u.Min + p.P*(u.Max-u.Min)
	}
	return u.Max - p.Q*(u.Max-u.Min)
}

// CDF implements Marginal.
func (u Uniform) CDF(x float64) Probability {
	x = min(max(x, u.Min), u.Max)
	return Probability{(x - u.Min) / (u.Max - u.Min), (u.Max - x) / (u.Max - u.Min)}
}
