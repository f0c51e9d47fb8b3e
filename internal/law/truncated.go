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
	if width, thin := t.sliceWidth(t.low, t.below, p.P*t.mass); thin {
		return t.low + width
	}
	if width, thin := t.sliceWidth(t.high, t.above, -p.Q*t.mass); thin {
		return t.high + width
	}
	inBase := Probability{max(t.below.P+p.P*t.mass, smallest), max(t.above.Q+p.Q*t.mass, smallest)}
	return min(max(t.base.Quantile(inBase), t.low), t.high)
}

// CDF implements Marginal.
func (t Truncated) CDF(x float64) Probability {
	x = min(max(x, t.low), t.high)
	cdf := t.base.CDF(x)
	lower := t.sliceMass(t.low, t.below, x, between(t.below, cdf))
	upper := t.sliceMass(t.high, t.above, x, between(cdf, t.above))
	return Probability{lower / (lower + upper), upper / (lower + upper)}
}

// isThin reports whether a mass beside a bound would lose its digits when added
// to the base's CDF there. Such a slice is measured by the density instead.
func isThin(mass float64, atBound Probability) bool {
	return math.Abs(mass) < 1e-4*min(atBound.P, atBound.Q)
}

// sliceMass refines the mass between a bound and x.
func (t Truncated) sliceMass(bound float64, atBound Probability, x, rough float64) float64 {
	if isThin(rough, atBound) {
		if density, flat := t.meanDensity(bound, x-bound); flat {
			return density * math.Abs(x-bound)
		}
	}
	return max(rough, 0)
}

// sliceWidth inverts sliceMass for a thin slice. Below a bound, mass and width are negative.
func (t Truncated) sliceWidth(bound float64, atBound Probability, mass float64) (width float64, thin bool) {
	const steps = 8 // on a flat density each gains over two digits
	if !isThin(mass, atBound) {
		return 0, false
	}
	for range steps {
		density, flat := t.meanDensity(bound, width)
		if !flat {
			return 0, false
		}
		width = mass / density
	}
	return width, true
}

// meanDensity uses Gauss's three-point rule, which is exact to rounding where the density is flat.
func (t Truncated) meanDensity(from, width float64) (density float64, flat bool) {
	at := func(node float64) float64 { return math.Exp(t.base.LogDensity(from + width*(1+node)/2)) }
	first, middle, last := at(-math.Sqrt(0.6)), at(0), at(math.Sqrt(0.6))
	return (5*first + 8*middle + 5*last) / 18, math.Abs(last-first) < 0.01*middle
}

// LogDensity implements Marginal.
func (t Truncated) LogDensity(x float64) float64 {
	if x < t.low || x > t.high {
		return math.Inf(-1)
	}
	return t.base.LogDensity(x) - math.Log(t.mass)
}
