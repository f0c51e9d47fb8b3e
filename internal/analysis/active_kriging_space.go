package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"alea/internal/law"
	"alea/internal/plan"
	"alea/internal/random"
)

// activeSpace gives the coordinates on which active kriging fits. They are those of
// standard space, where the tails are drawn out, but a choice enters by its value,
// across which the output jumps.
type activeSpace struct {
	inputs *law.Joint
	axes   []krigingAxis
	// dimensions has, for each axis, its dimension in standard space, or -1 if it is a value.
	dimensions []int
	byValue    bool
}

func newActiveSpace(inputs *law.Joint) activeSpace {
	s := activeSpace{inputs: inputs, axes: krigingAxes(inputs)}
	for i, axis := range s.axes {
		dimension := slices.Index(inputs.Varying(), axis.input)
		if input := inputs.Inputs()[axis.input]; law.IsDiscrete(input.Law) {
			if dimension, s.byValue = -1, true; axis.label < 0 {
				low, high := input.Law.Quantile(law.Phi(-8)), input.Law.Quantile(law.Phi(8))
				s.axes[i].centre, s.axes[i].scale = low/2+high/2, max((high-low)/4, math.SmallestNonzeroFloat64)
			}
		}
		s.dimensions = append(s.dimensions, dimension)
	}
	return s
}

// rivals lists the space and, if some inputs are bounded, one in which they enter by
// value. Most outputs are smoother there, but not one that soars at an end of a range.
func (s activeSpace) rivals() []activeSpace {
	other := activeSpace{s.inputs, slices.Clone(s.axes), slices.Clone(s.dimensions), true}
	for i, axis := range s.axes {
		input := s.inputs.Inputs()[axis.input]
		if s.dimensions[i] < 0 || input.Hierarchical() || axis.knee > 0 {
			continue
		}
		if low, high := input.Law.Quantile(law.Probability{Q: 1}), input.Law.Quantile(law.Probability{P: 1}); !math.IsInf(high-low, 0) {
			other.dimensions[i], other.axes[i].centre, other.axes[i].scale = -1, low/2+high/2, (high-low)/6
		}
	}
	if slices.Equal(other.dimensions, s.dimensions) {
		return []activeSpace{s}
	}
	return []activeSpace{s, other}
}

func (s activeSpace) dimension() int { return len(s.inputs.Varying()) }

// places gives the coordinates of points of standard space.
func (s activeSpace) places(points [][]float64) [][]float64 {
	if !s.byValue {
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

// bearings are where scouts look for a failure region that the surrogate has no sign
// of, for planes at a distance of 1: both ways along each axis, and at the corners of
// a folded Plackett-Burman design. That has every pattern of signs of any three
// inputs, so it meets a mode that needs several at once, with none of them extreme.
func (s activeSpace) bearings() (bearings [][]float64) {
	d := s.dimension()
	if d > 1 {
		corners := plan.PlackettBurman(d).FoldOver()
		for row := range corners.Runs {
			corner := make([]float64, d)
			for i := range corner {
				corner[i] = (2*indicator(corners.High(row, i)) - 1) / math.Sqrt2
			}
			if nearest(corner, bearings) > 0 {
				bearings = append(bearings, corner)
			}
		}
	}
	for i := range 2 * d {
		axis := make([]float64, d)
		axis[i/2] = float64(1 - i%2*2)
		bearings = append(bearings, axis)
	}
	return bearings
}
