package law

import (
	"math"
	"slices"

	"alea/internal/vector"
)

// elliptical is the Gaussian copula if df is infinite, and else Student's: that
// of factor times a spherical vector.
type elliptical struct {
	factor [][]float64 // lower triangular
	df     float64
}

// axis is the law of the spherical vector's coordinate after some others are
// known, once it is divided by the scale that those give it (Kotz and Nadarajah 2004).
func (e elliptical) axis(known int) Marginal {
	if math.IsInf(e.df, 1) {
		return Normal{SD: 1}
	}
	return Student{DF: e.df + float64(known), Scale: 1}
}

// scale goes with axis. The known coordinates have this length.
func (e elliptical) scale(known int, length float64) float64 {
	if math.IsInf(e.df, 1) {
		return 1
	}
	return math.Hypot(math.Sqrt(e.df), length) / math.Sqrt(e.df+float64(known))
}

// summable bounds a coordinate, so that sums of many stay finite.
func summable(x float64) float64 { return min(max(x, -1e300), 1e300) }

func (e elliptical) couple(levels []Probability) {
	spherical, length := make([]float64, len(levels)), 0.0
	for k, level := range levels {
		spherical[k] = summable(e.axis(k).Quantile(level) * e.scale(k, length))
		length = math.Hypot(length, spherical[k])
	}
	e.fromSpherical(levels, spherical)
}

func (e elliptical) decouple(levels []Probability) {
	spherical, length := make([]float64, len(levels)), 0.0
	e.toSpherical(spherical, levels)
	for k, w := range spherical {
		levels[k] = e.axis(k).CDF(w / e.scale(k, length))
		length = math.Hypot(length, w)
	}
}

func (e elliptical) fromSpherical(levels []Probability, spherical []float64) {
	axis := e.axis(0)
	for k, row := range e.factor {
		levels[k] = axis.CDF(vector.Dot(row, spherical))
	}
}

func (e elliptical) toSpherical(spherical []float64, levels []Probability) {
	axis := e.axis(0)
	for k, row := range e.factor {
		spherical[k] = summable((axis.Quantile(levels[k]) - vector.Dot(row[:k], spherical)) / row[k])
	}
}

// Space is a space with one coordinate a dimension, in which the law of a point
// is spherical. A plane at distance β from its origin thus cuts off the
// probability Axis.CDF(-β).
type Space struct {
	// Axis is the law of each coordinate: Normal or Student.
	Axis Marginal
	// From fills a point from coordinates, and To is its inverse.
	From func(point, u []float64)
	To   func(u, point []float64)
}

// Spherical returns the space for FORM. When one Student copula ties all the
// varying inputs, it is that of the generalised Nataf map (Lebrun and Dutfoy
// 2009). Otherwise it is FromStandard's, which for Gaussian copulas is Nataf's
// too; a Student block beside other inputs has no spherical Nataf space.
func (j *Joint) Spherical() Space {
	if len(j.copulas) == 1 && j.copulas[0].spec.Family == "student" && slices.Equal(j.copulas[0].spec.Inputs, j.varying) {
		return j.nataf(j.copulas[0].rosenblatt.(elliptical))
	}
	return Space{Normal{SD: 1}, j.FromStandard, j.ToStandard}
}

func (j *Joint) nataf(copula elliptical) Space {
	return Space{
		Axis: copula.axis(0),
		From: func(point, u []float64) {
			levels := make([]Probability, len(j.varying))
			copula.fromSpherical(levels, u)
			copy(point, j.fixed)
			for k, i := range j.varying {
				point[i] = valueAt(j.inputs[i].Law, levels[k])
			}
		},
		To: func(u, point []float64) {
			levels := make([]Probability, len(j.varying))
			for k, i := range j.varying {
				levels[k] = rank(j.inputs[i].Law, point[i]).inside()
			}
			copula.toSpherical(u, levels)
		},
	}
}
