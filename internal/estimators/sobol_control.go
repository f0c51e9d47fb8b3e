package estimators

import (
	"math"
	"slices"
)

// Control is a function near an output whose moments are known exactly.
type Control struct {
	Mean float64
	// The variances are in units of Unit².
	Unit, Variance float64
	// Closed has, for each set of the design, the variance that its factors explain
	// alone, Total all that involves any of them, and Pure what needs them all and no other.
	Closed, Total, Pure []float64
}

// AddControlled is Add with a control variate for each output that has one: every
// moment gains the control's exact value and loses its value on the row, whose runs
// are in predicted. That adds no bias, however poor the control, if it was made
// without the row.
func (s *Sobol) AddControlled(index int, values []float64, predicted [][]float64, controls []*Control) {
	s.fill(values)
	sampled, exact := make([]float64, s.width), make([]float64, s.width)
	for output, control := range controls {
		if control == nil {
			continue
		}
		s.moments(sampled, predicted[output], s.scales[output])
		s.exactMoments(exact, control, s.scales[output])
		for i := range exact {
			s.u[output*s.width+i] += exact[i] - sampled[i]
		}
	}
	s.means.Add(index, s.u)
}

// exactMoments writes the expectation of what moments writes, where that is not 0.
func (s *Sobol) exactMoments(u []float64, c *Control, scale Scale) {
	mean, unit := math.Ldexp(c.Mean-scale.Shift, -scale.Exponent), math.Ldexp(c.Unit, -scale.Exponent)
	unit *= unit
	square := unit*c.Variance + mean*mean
	u[meanA], u[meanB], u[meanAA], u[meanBB], u[meanAB] = mean, mean, square, square, mean*mean
	for set := range s.row.Mixed {
		step := u[stepAt(set):]
		step[meanDD], step[meanAD], step[meanBD] = 2*unit*c.Total[set], -unit*c.Total[set], unit*c.Closed[set]
	}
	for set := len(s.row.Mixed); set < len(s.row.Sets); set++ {
		u[s.productAt(set)] = 2 * unit * c.Pure[set]
	}
}

// Cover prepares the scales for values that will be added. A control needs that:
// its moments are not small merely because the first rows' are.
func (s *Sobol) Cover(like *Sobol) { s.scales = slices.Clone(like.scales) }

// ScatterWithout returns, for each replicate, how far the other replicates disagree
// on an output's first-order and total indices. Leaving one replicate out moves an
// index by that replicate's own error, so the one that is skipped has no say.
func (s *Sobol) ScatterWithout(estimator Estimator, output int) []float64 {
	intervals, weights := s.means.Intervals(0.5), []float64{1}
	statistics := []Psi{estimator.index(estimator.interaction(1), weights), estimator.index(estimator.totalEffect, weights)}
	scatter := make([]float64, len(s.means.Counts))
	for factor := range s.row.Factors {
		for _, replicas := range intervals.leaveOneOut(statistics, intervals.gather(s.means.supports[s.supportOf(output, factor)])) {
			for k, replicate := range intervals.filled {
				scatter[replicate] += spread(slices.Concat(replicas[:k], replicas[k+1:]))
			}
		}
	}
	return scatter
}
