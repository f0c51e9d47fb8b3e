package law

import "math"

// Truncated is a continuous law restricted to an interval.
type Truncated struct {
	base         Marginal
	low, high    float64
	below, above Probability // the base's CDF at low and at high
	mass         float64
}

// Truncate restricts a continuous law to [low, high]; an open side is infinite.
// The error is a *ParameterError.
func Truncate(base Marginal, low, high float64) (Truncated, error) {
	const (
		leastMass  = 1e-280 // leaves room for the truncated law's own tails
		leastShare = 1e-10  // of the tail that the mass is taken from, by a subtraction
	)
	t := Truncated{base: base, low: low, high: high, below: base.CDF(low), above: base.CDF(high)}
	t.mass = between(t.below, t.above)
	switch {
	case !(low < high):
		return t, invalid(truncate, "truncate must be [low, high] with low below high, got %s", interval(low, high))
	case !(t.mass >= leastMass):
		return t, invalid(truncate, "truncate leaves nothing: the law has no probability in %s", interval(low, high))
	case t.mass < leastShare*min(t.above.P, t.below.Q):
		return t, invalid(truncate, "truncate leaves too thin a slice of the law, %s; use a uniform law", interval(low, high))
	}
	return t, nil
}

func interval(low, high float64) string { return list([]string{number(low), number(high)}) }

// Quantile implements Marginal.
func (t Truncated) Quantile(p Probability) float64 {
	switch {
	case p.P == 0:
		return max(t.low, t.base.Quantile(never))
	case p.Q == 0:
		return min(t.high, t.base.Quantile(always))
	}
	inBase := Probability{max(t.below.P+p.P*t.mass, smallest), max(t.above.Q+p.Q*t.mass, smallest)}
	return min(max(t.base.Quantile(inBase), t.low), t.high)
}

// CDF implements Marginal.
func (t Truncated) CDF(x float64) Probability {
	cdf := t.base.CDF(min(max(x, t.low), t.high))
	lower, upper := max(between(t.below, cdf), 0), max(between(cdf, t.above), 0)
	return Probability{lower / (lower + upper), upper / (lower + upper)}
}

// LogDensity implements Marginal.
func (t Truncated) LogDensity(x float64) float64 {
	if x < t.low || x > t.high {
		return math.Inf(-1)
	}
	return t.base.LogDensity(x) - math.Log(t.mass)
}
