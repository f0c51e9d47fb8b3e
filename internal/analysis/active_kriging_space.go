package analysis

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"alea/internal/law"
	"alea/internal/random"
)

// activeSpace gives the coordinates on which active kriging fits. They are those of
// standard space, where the tails are drawn out, but a choice enters by its value,
// across which the output jumps.
type activeSpace struct {
	inputs *law.Joint
	axes   []krigingAxis
	// dimensions has, for each axis, its dimension in standard space, or -1 for a choice.
	dimensions []int
	discrete   bool
}

func newActiveSpace(inputs *law.Joint) activeSpace {
	s := activeSpace{inputs: inputs, axes: krigingAxes(inputs)}
	for i, axis := range s.axes {
		dimension := slices.Index(inputs.Varying(), axis.input)
		if input := inputs.Inputs()[axis.input]; law.IsDiscrete(input.Law) {
			if dimension, s.discrete = -1, true; axis.label < 0 {
				low, high := input.Law.Quantile(law.Phi(-8)), input.Law.Quantile(law.Phi(8))
				s.axes[i].centre, s.axes[i].scale = low/2+high/2, max((high-low)/4, math.SmallestNonzeroFloat64)
			}
		}
		s.dimensions = append(s.dimensions, dimension)
	}
	return s
}

func (s activeSpace) dimension() int { return len(s.inputs.Varying()) }

// places gives the coordinates of points of standard space.
func (s activeSpace) places(points [][]float64) [][]float64 {
	if !s.discrete {
		return points
	}
	places, point := make([][]float64, len(points)), make([]float64, len(s.inputs.Inputs()))
	for i, u := range points {
		s.inputs.FromStandard(point, u)
		places[i] = onAxes(s.axes, point)
		for axis, dimension := range s.dimensions {
			if dimension >= 0 {
				places[i][axis] = u[dimension]
			} else if math.IsNaN(places[i][axis]) { // a hierarchical law is invalid there
				places[i][axis] = 0
			}
		}
	}
	return places
}

// design spreads points from the medians out to where rare events lie, each as far
// from those before as a few tries allow. Every value of a choice gets its turn.
func (s activeSpace) design(count int, key random.Key) [][]float64 {
	const tries = 30
	reach := max(5, math.Sqrt(float64(s.dimension()))+2)
	points := [][]float64{make([]float64, s.dimension())}
	for i := 1; i < count; i++ {
		var best []float64
		radius := reach * math.Sqrt(float64(count-i)/float64(count-1))
		for try := range tries {
			u := s.direction(key.Derive(i).Derive(try), radius)
			if s.takeTurns(u, i, key.Derive(0)); best == nil || nearest(u, points) > nearest(best, points) {
				best = u
			}
		}
		points = append(points, best)
	}
	return points
}

func (s activeSpace) direction(key random.Key, radius float64) []float64 {
	u, length := make([]float64, s.dimension()), 0.0
	for i := range u {
		u[i] = mathext.NormalQuantile(key.Uniform(i))
		length = math.Hypot(length, u[i])
	}
	for i := range u {
		u[i] *= radius / length
	}
	return u
}

func (s activeSpace) takeTurns(u []float64, turn int, key random.Key) {
	for dimension, position := range s.inputs.Varying() {
		if choice, is := s.inputs.Inputs()[position].Law.(law.Choice); is {
			values, shares := choice.Atoms()
			at := key.Derive(dimension).Derive((turn-1)/len(values)).Permute((turn-1)%len(values), len(values))
			upTo := choice.CDF(values[at])
			u[dimension] = law.PhiInverse(law.Probability{P: upTo.P - shares[at]/2, Q: upTo.Q + shares[at]/2})
		}
	}
}

// bearings are the directions in which scouts look for a failure region that the
// surrogate has no sign of: along each axis, and along a few diagonals, both ways.
func (s activeSpace) bearings() (bearings [][]float64) {
	const diagonals = 4
	d := s.dimension()
	add := func(part func(i int) float64) {
		forth, back := make([]float64, d), make([]float64, d)
		for i := range d {
			forth[i], back[i] = part(i), -part(i)
		}
		bearings = append(bearings, forth, back)
	}
	for pattern := 0; d > 1 && pattern < min(diagonals, 1<<min(d-1, diagonals)); pattern++ {
		// The signs are Walsh's functions, so the diagonals are far from each other.
		add(func(i int) float64 { return float64(1-bits.OnesCount(uint(pattern&i))%2*2) / math.Sqrt(float64(d)) })
	}
	for axis := range d {
		add(func(i int) float64 {
			if i == axis {
				return 1
			}
			return 0
		})
	}
	return bearings
}
