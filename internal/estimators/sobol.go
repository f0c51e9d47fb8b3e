package estimators

import (
	"math"
	"slices"

	"alea/internal/plan"
)

// An output's share of U opens with the moments that all its indices read.
const (
	meanA = iota
	meanB
	meanAA
	meanBB
	meanAB
	sharedMoments
)

// Then come these for each mixed matrix, d being the step from A to it. With
// mirrored matrices there follow the step from B to each, and a product of steps
// for each pair of factors.
const (
	meanD = iota
	meanDD
	meanAD
	meanBD
	stepMoments
)

// Sobol accumulates the rows of a pick-freeze design, for several outputs.
type Sobol struct {
	row     plan.Row
	outputs int
	means   *Means
	scales  []Scale
	// width is the number of moments of one output.
	width int
	u     []float64
}

// SobolState is all that a Sobol remembers of the rows.
type SobolState struct {
	Sums   Sums
	Scales []Scale
}

// NewSobol returns an empty accumulator.
func NewSobol(row plan.Row, outputs int, scheme Scheme) *Sobol {
	s := &Sobol{row: row, outputs: outputs}
	s.width = s.productAt(len(row.Sets))
	s.u = make([]float64, outputs*s.width)
	s.means = newMeans(len(s.u), s.supports(), scheme)
	return s
}

// State returns the accumulator's memory, without copying.
func (s *Sobol) State() SobolState { return SobolState{s.means.Sums, s.scales} }

// Restore takes over the state of an accumulator made with the same arguments,
// which had at least one row. It reports whether the state fits.
func (s *Sobol) Restore(state SobolState) bool {
	fits := len(state.Scales) == s.outputs && s.means.Restore(state.Sums)
	if fits {
		s.scales = state.Scales
	}
	return fits
}

func stepAt(set int) int                 { return sharedMoments + stepMoments*set }
func (s *Sobol) mirrorAt(factor int) int { return stepAt(len(s.row.Mixed)) + factor }
func (s *Sobol) productAt(set int) int {
	return s.mirrorAt(len(s.row.Mirrored)) + set - len(s.row.Mixed)
}

// Add takes in the row with that index. The values are those of each output in
// turn, in the order of the row's runs.
func (s *Sobol) Add(index int, values []float64) {
	s.fill(values)
	s.means.Add(index, s.u)
}

// fill writes U for a row's values.
func (s *Sobol) fill(values []float64) {
	runs := s.row.Runs
	for output := len(s.scales); output < s.outputs; output++ {
		s.scales = append(s.scales, newScale(values[output*runs]))
	}
	var factors []float64
	for output := range s.scales {
		y, scale := values[output*runs:(output+1)*runs], &s.scales[output]
		if factor := scale.cover(y); factor != 1 {
			if factors == nil {
				factors = slices.Repeat([]float64{1}, len(s.u))
			}
			s.momentFactors(factors[output*s.width:], factor)
		}
		s.moments(s.u[output*s.width:], y, *scale)
	}
	if factors != nil {
		s.means.Rescale(factors)
	}
}

// moments writes one output's share of U.
func (s *Sobol) moments(u, y []float64, scale Scale) {
	unit := math.Ldexp(1, -scale.Exponent)
	a, b := (y[plan.A]-scale.Shift)*unit, (y[plan.B]-scale.Shift)*unit
	u[meanA], u[meanB], u[meanAA], u[meanBB], u[meanAB] = a, b, a*a, b*b, a*b
	for set, position := range s.row.Mixed {
		d, step := (y[position]-y[plan.A])*unit, u[stepAt(set):]
		step[meanD], step[meanDD], step[meanAD], step[meanBD] = d, d*d, a*d, b*d
	}
	for factor, position := range s.row.Mirrored {
		u[s.mirrorAt(factor)] = (y[position] - y[plan.B]) * unit
	}
	for set := len(s.row.Mixed); set < len(s.row.Sets); set++ {
		i, j := s.row.Sets[set][0], s.row.Sets[set][1]
		u[s.productAt(set)] = u[stepAt(i)]*u[s.mirrorAt(j)] + u[stepAt(j)]*u[s.mirrorAt(i)]
	}
}

// momentFactors writes what multiplies each moment when factor multiplies an output.
func (s *Sobol) momentFactors(dst []float64, factor float64) {
	for i := range s.width {
		dst[i] = factor * factor
	}
	dst[meanA], dst[meanB] = factor, factor
	for set := range s.row.Mixed {
		dst[stepAt(set)+meanD] = factor
	}
	for i := range s.row.Mirrored {
		dst[s.mirrorAt(i)] = factor
	}
}

// supports lists what the statistics read: for each output its mean and variance
// and then each set's index, and at last each set's index over all outputs.
func (s *Sobol) supports() [][]int {
	own := s.outputSupports()
	supports := make([][]int, 0, (s.outputs+1)*len(own))
	aggregates := make([][]int, len(own))
	for output := range s.outputs {
		for i, support := range own {
			shifted := make([]int, len(support))
			for j, moment := range support {
				shifted[j] = output*s.width + moment
			}
			supports, aggregates[i] = append(supports, shifted), append(aggregates[i], shifted...)
		}
	}
	if s.outputs > 1 {
		supports = append(supports, aggregates...)
	}
	return supports
}

// supportOf returns the position of a set's support. The output after the last
// stands for the aggregate, and set -1 for the mean and variance.
func (s *Sobol) supportOf(output, set int) int { return output*(len(s.row.Sets)+1) + set + 1 }

// outputSupports lists the supports of the first output. After the shared
// moments, a set with its own matrix reads the steps of its subsets, in the
// order of their bit masks; a mirrored pair reads its four steps and their product.
func (s *Sobol) outputSupports() [][]int {
	shared := []int{meanA, meanB, meanAA, meanBB, meanAB}
	supports := [][]int{shared}
	positions := map[[3]int]int{}
	for set, factors := range s.row.Sets {
		support := slices.Clone(shared)
		if set >= len(s.row.Mixed) {
			i, j := factors[0], factors[1]
			supports = append(supports, append(support, stepAt(i), s.mirrorAt(j), stepAt(j), s.mirrorAt(i), s.productAt(set)))
			continue
		}
		whole := 1<<len(factors) - 1
		positions[subset(factors, whole)] = set
		for mask := 1; mask <= whole; mask++ {
			at := stepAt(positions[subset(factors, mask)])
			support = append(support, at+meanD, at+meanDD, at+meanAD, at+meanBD)
		}
		supports = append(supports, support)
	}
	return supports
}

// subset identifies the factors that a bit mask picks.
func subset(factors []int, mask int) (key [3]int) {
	size := 0
	for i, factor := range factors {
		if mask>>i&1 == 1 {
			key[size] = factor + 1
			size++
		}
	}
	return key
}
