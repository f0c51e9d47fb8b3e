package law

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// IsDiscrete reports whether a law takes separate values, and so has no derivative.
func IsDiscrete(law Marginal) bool {
	switch law := law.(type) {
	case Choice, Seed:
		return true
	case *hierarchical:
		return law.spec.Form.Family == choiceFamily
	}
	return false
}

// rank is the CDF, less half of its jump at x.
func rank(law Marginal, x float64) Probability {
	cdf := law.CDF(x)
	if !IsDiscrete(law) {
		return cdf
	}
	below := law.CDF(math.Nextafter(x, math.Inf(-1)))
	return Probability{(below.P + cdf.P) / 2, (below.Q + cdf.Q) / 2}
}

// Choice is a law on finitely many values.
type Choice struct{ atoms []atom }

type atom struct {
	value, mass float64
	cdf         Probability
}

// NewChoice returns the law that takes each value in proportion to its weight.
// No weight is negative, and at least one is positive.
func NewChoice(values, weights []float64) Choice {
	var atoms []atom
	for i, value := range values {
		if weights[i] > 0 {
			atoms = append(atoms, atom{value: value, mass: weights[i]})
		}
	}
	slices.SortStableFunc(atoms, func(a, b atom) int { return cmp.Compare(a.value, b.value) })
	merged, total := atoms[:0], 0.0
	for _, a := range atoms {
		if last := len(merged) - 1; last >= 0 && merged[last].value == a.value {
			merged[last].mass += a.mass
		} else {
			merged = append(merged, a)
		}
		total += a.mass
		merged[len(merged)-1].cdf.P = total
	}
	above := 0.0
	for i, a := range slices.Backward(merged) {
		merged[i] = atom{a.value, a.mass / total, Probability{a.cdf.P / total, above / total}}
		above += a.mass
	}
	return Choice{merged}
}

// Atoms lists the values that can occur, in rising order, with their probabilities.
func (c Choice) Atoms() (values, probabilities []float64) {
	for _, a := range c.atoms {
		values, probabilities = append(values, a.value), append(probabilities, a.mass)
	}
	return values, probabilities
}

// Quantile implements Marginal.
func (c Choice) Quantile(p Probability) float64 {
	if math.IsNaN(p.P) {
		return p.P
	}
	return c.atoms[sort.Search(len(c.atoms)-1, func(i int) bool { return reaches(c.atoms[i].cdf, p) })].value
}

// reaches reports whether cdf is at least p.
func reaches(cdf, p Probability) bool {
	if p.P <= p.Q {
		return cdf.P >= p.P
	}
	return cdf.Q <= p.Q
}

// floor returns the last atom at or below x.
func (c Choice) floor(x float64) atom {
	if n := sort.Search(len(c.atoms), func(i int) bool { return c.atoms[i].value > x }); n > 0 {
		return c.atoms[n-1]
	}
	return atom{cdf: never}
}

// CDF implements Marginal.
func (c Choice) CDF(x float64) Probability { return c.floor(x).cdf }

// LogDensity implements Marginal.
func (c Choice) LogDensity(x float64) float64 { return math.Log(c.mass(x)) }

func (c Choice) mass(x float64) float64 {
	if a := c.floor(x); a.value == x {
		return a.mass
	}
	return 0
}

func (c Choice) moments() (mean, sd float64) {
	var sum spread
	for _, a := range c.atoms {
		sum.add(a.mass, a.value, 0)
	}
	return sum.moments()
}

// Seed is the uniform law on the whole numbers from 0 to 2^31 - 1.
type Seed struct{}

const seeds = 1 << 31

// Quantile implements Marginal.
func (Seed) Quantile(p Probability) float64 { return max(math.Ceil(p.P*seeds), 1) - 1 }

// CDF implements Marginal.
func (Seed) CDF(x float64) Probability { return Uniform{0, seeds}.CDF(math.Floor(x) + 1) }

// LogDensity implements Marginal.
func (Seed) LogDensity(x float64) float64 {
	if x < 0 || x >= seeds || x != math.Floor(x) {
		return math.Inf(-1)
	}
	return -math.Log(seeds)
}

func (Seed) moments() (mean, sd float64) {
	return (seeds - 1) / 2.0, math.Sqrt((seeds*seeds - 1) / 12.0)
}
