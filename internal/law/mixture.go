package law

import "math"

// A mixture draws from one of its laws, in proportion to their weights.
type mixture struct {
	laws    []Marginal
	weights []float64
	total   float64
}

func (m *mixture) add(law Marginal, weight float64) {
	m.laws, m.weights, m.total = append(m.laws, law), append(m.weights, weight), m.total+weight
}

// Quantile bisects the floating-point numbers themselves, so it ends in 64 steps
// and lands exactly on a discrete law's value.
func (m mixture) Quantile(p Probability) float64 {
	if len(m.laws) == 0 {
		return math.NaN()
	}
	first, last := math.Inf(1), math.Inf(-1)
	for _, law := range m.laws {
		x := law.Quantile(p)
		first, last = min(first, x), max(last, x)
	}
	switch {
	case p.P == 0:
		return first
	case p.Q == 0:
		return last
	}
	low, high := ordinal(first), ordinal(last)
	for low < high {
		if middle := low>>1 + high>>1 + low&high&1; reaches(m.CDF(fromOrdinal(middle)), p) {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return fromOrdinal(low)
}

func (m mixture) CDF(x float64) Probability {
	var sum Probability
	for i, law := range m.laws {
		cdf := law.CDF(x)
		sum.P += m.weights[i] * cdf.P
		sum.Q += m.weights[i] * cdf.Q
	}
	return Probability{sum.P / m.total, sum.Q / m.total}
}

func (m mixture) LogDensity(x float64) float64 {
	sum := math.Inf(-1)
	for i, law := range m.laws {
		sum = logAdd(sum, math.Log(m.weights[i]/m.total)+law.LogDensity(x))
	}
	return sum
}

func (m mixture) moments() (mean, sd float64) {
	var sum spread
	for i, law := range m.laws {
		mean, sd := moments(law, coarseRule)
		sum.add(m.weights[i], mean, sd)
	}
	return sum.moments()
}
