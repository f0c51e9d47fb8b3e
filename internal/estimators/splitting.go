package estimators

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Splitting estimates a probability as a product of the fractions of points that
// pass from each level to the next.
type Splitting struct {
	Probability float64
	// ideal is the variance of its logarithm if all points were independent.
	ideal float64
	// stuck is what that variance gains from chains that cannot change their seeds.
	stuck float64
	// first is the size of the first level.
	first int
	// concentration is Σw², where w is a first-level point's share of the last
	// level's survivors.
	concentration float64
}

// NewSplitting starts from a first level of that size.
func NewSplitting(first int) Splitting { return Splitting{Probability: 1, first: first} }

// Pass notes a level that so many of its points survive, and returns the fraction.
func (s *Splitting) Pass(survivors, points int) float64 {
	fraction := float64(survivors) / float64(points)
	s.Probability *= fraction
	s.ideal += (1 - fraction) / float64(survivors)
	return fraction
}

// Reseed notes that the chains of a level, which keeps that fraction of its points,
// took only so many new seeds. Where the seed makes the event, the rare ones that
// matter may all have been missed, and no spread among the others shows it.
func (s *Splitting) Reseed(taken int, fraction float64) {
	s.stuck += (1 - fraction) * (1 - fraction) / float64(taken+1)
}

// Trace notes the first-level ancestors of the last level's survivors, in order.
func (s *Splitting) Trace(ancestors []int) {
	s.concentration = 0
	for start, i := 0, 1; i <= len(ancestors); i++ {
		if i == len(ancestors) || ancestors[i] != ancestors[start] {
			share := float64(i-start) / float64(len(ancestors))
			s.concentration, start = s.concentration+share*share, i
		}
	}
}

// Families is the effective number of first-level points behind the estimate.
func (s Splitting) Families() float64 { return 1 / s.concentration }

// Spread is the relative standard error. Families are about independent, so the
// spread of their sizes shows every correlation within and between levels,
// however badly the chains mix (Chan and Lai 2013; Lee and Whiteley 2018).
func (s Splitting) Spread() float64 {
	return math.Sqrt(max(s.concentration-1/float64(s.first), s.ideal+s.stuck))
}

// Bounds returns the one-sided limits at that confidence. They are log-normal,
// with Student's t for a spread that is known from few families. An unbiased
// estimate is more often low than high, by half its logarithm's variance. The
// upper limit also has a margin, set by calibration, for a failure region that
// too few families reached: it lowers the estimate and the spread together.
func (s Splitting) Bounds(confidence float64) (lower, upper float64) {
	spread := s.Spread()
	width := spread * student(2*confidence-1, max(s.Families()-1, 1))
	margin := min(spread/5, 0.05)
	return s.Probability * math.Exp(-width), min(s.Probability*math.Exp(width+spread*spread/2+margin), 1)
}

// IdealUpper is the bound for particles that mix perfectly, whose count of moves
// is Poisson (Guyader, Hengartner and Matzner-Løber 2011).
func (s Splitting) IdealUpper(confidence float64, particles int) float64 {
	spread := math.Sqrt(-math.Log(s.Probability) / float64(particles))
	return min(s.Probability*math.Exp(mathext.NormalQuantile(confidence)*spread), 1)
}

// RareMass is a probability that is seen through a few runs of unequal weights.
type RareMass struct {
	Mass               float64
	variance, heaviest float64
}

// Add notes so many runs, each of which stands for a probability of weight.
func (m *RareMass) Add(runs int, weight float64) {
	if runs > 0 {
		m.Mass += float64(runs) * weight
		m.variance += float64(runs) * weight * weight
		m.heaviest = max(m.heaviest, weight)
	}
}

// Upper is the gamma bound on a weighted sum of Poisson counts (Fay and Feuer
// 1997), or 0 if no run was seen.
func (m RareMass) Upper(confidence float64) float64 {
	if m.Mass == 0 {
		return 0
	}
	mean, variance := m.Mass+m.heaviest, m.variance+m.heaviest*m.heaviest
	return mathext.GammaIncRegInv(mean*mean/variance, confidence) * variance / mean
}
