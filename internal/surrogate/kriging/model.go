package kriging

import (
	"math"
	"slices"

	"alea/internal/vector"
)

// LeastNugget keeps the correlations positive definite in floating point, however
// close two points are.
const LeastNugget = 1e-10

// Data are runs, ready to be fitted.
type Data struct {
	points [][]float64
	// values are the outputs less centre, over scale. That is 0 for a constant.
	values        []float64
	centre, scale float64
	trend         Trend
	terms         []term
}

// NewData takes at least two points, and keeps them. It leaves out the terms of the
// trend that the points cannot tell from those before, or would merely interpolate.
func NewData(points [][]float64, values []float64, trend Trend) *Data {
	low, high := slices.Min(values), slices.Max(values)
	d := &Data{points: points, values: make([]float64, len(values)), centre: low/2 + high/2, scale: high/2 - low/2, trend: trend}
	for i := 0; d.scale > 0 && i < len(values); i++ {
		d.values[i] = (values[i] - d.centre) / d.scale
	}
	var basis [][]float64
	for _, t := range trend.terms(len(points[0])) {
		column := d.column(t)
		length := vector.Norm(column)
		if vector.Orthogonalise(column, basis); vector.Normalise(column) > 1e-6*length && len(basis) < max(1, len(points)-2) {
			basis, d.terms = append(basis, column), append(d.terms, t)
		}
	}
	return d
}

func (d *Data) column(t term) []float64 {
	column := make([]float64, len(d.points))
	for i, x := range d.points {
		column[i] = t.at(x)
	}
	return column
}

// subset returns the runs that keep accepts, in the units of d's values.
func (d *Data) subset(keep func(i int) bool) *Data {
	var points [][]float64
	var values []float64
	for i, x := range d.points {
		if keep(i) {
			points, values = append(points, x), append(values, d.values[i])
		}
	}
	return NewData(points, values, d.trend)
}

// Parameters are what the likelihood is maximised over.
type Parameters struct {
	Kernel Kernel
	// Nugget is the variance of the noise over that of the process.
	Nugget  float64
	Lengths []float64
}

// Numbers returns the parameters as they are recorded.
func (p Parameters) Numbers() []float64 {
	return append([]float64{float64(p.Kernel), p.Nugget}, p.Lengths...)
}

// ParametersOf is the inverse of Numbers. It also returns the numbers that follow.
func ParametersOf(numbers []float64, dimensions int) (Parameters, []float64) {
	return Parameters{Kernel(numbers[0]), numbers[1], numbers[2 : 2+dimensions]}, numbers[2+dimensions:]
}

func (p Parameters) reduce(dst, x []float64) {
	for i, length := range p.Lengths {
		dst[i] = x[i] / length
	}
}

// Model is the process given the runs. It is safe for concurrent use.
type Model struct {
	Parameters
	data *Data
	// reduced are the points over the lengths.
	reduced [][]float64
	// factor is L, the Cholesky factor of the correlations. With F the trend's
	// columns, basis is orthonormal and L⁻¹F = basis · trendFactorᵀ.
	factor, trendFactor triangle
	basis               [][]float64
	// coefficients weigh the trend's terms, and weights the correlations with the points.
	coefficients, weights []float64
	// variance is that of the process, in the units of the data's values.
	variance float64
}

// Condition returns the model with these parameters. It raises the nugget if
// rounding leaves the correlations singular.
func (d *Data) Condition(p Parameters) *Model {
	m := &Model{Parameters: p, data: d, factor: newTriangle(len(d.points))}
	for !m.condition(nil) && m.Nugget < mostNugget {
		m.Nugget = max(10*m.Nugget, LeastNugget)
	}
	return m
}

// condition solves for the model's parameters. It fills slopes, unless that is nil.
func (m *Model) condition(slopes triangle) bool {
	d := m.data
	m.reduced = newRows(len(d.points), len(m.Lengths))
	for i, x := range d.points {
		m.reduce(m.reduced[i], x)
		for j := range i {
			value, slope := m.Kernel.at(vector.SquaredDistance(m.reduced[i], m.reduced[j]))
			if m.factor[i][j] = value; slopes != nil {
				slopes[i][j] = slope
			}
		}
		m.factor[i][i] = 1 + m.Nugget
	}
	if !m.factor.factor(m.Nugget / 2) {
		return false
	}
	m.basis, m.trendFactor = nil, nil
	for _, t := range d.terms {
		column := d.column(t)
		m.factor.solve(column, 0)
		parts := vector.Orthogonalise(column, m.basis)
		m.trendFactor, m.basis = append(m.trendFactor, append(parts, vector.Normalise(column))), append(m.basis, column)
	}
	m.weights = slices.Clone(d.values)
	m.factor.solve(m.weights, 0)
	m.coefficients = vector.Orthogonalise(m.weights, m.basis)
	m.trendFactor.solveTransposed(m.coefficients)
	const rounding = 1e-28 // the variance that a trend leaves when it fits exactly
	m.variance = max(vector.Dot(m.weights, m.weights)/float64(m.Freedom()), rounding)
	m.factor.solveTransposed(m.weights)
	return true
}

// Freedom is the number of runs less that of the trend's terms.
func (m *Model) Freedom() int { return len(m.data.points) - len(m.data.terms) }

// SD is the standard deviation of the process.
func (m *Model) SD() float64 { return m.data.scale * math.Sqrt(m.variance) }

// NoiseSD is the standard deviation of the nugget.
func (m *Model) NoiseSD() float64 { return m.SD() * math.Sqrt(m.Nugget) }

// LogLikelihood is the restricted one (Patterson and Thompson 1971), at the best
// variance, up to a constant that depends only on the points and the trend.
func (m *Model) LogLikelihood() float64 {
	return -m.deviance() - float64(m.Freedom())*math.Log(m.data.scale)
}

func (m *Model) deviance() float64 {
	sum := float64(m.Freedom()) * math.Log(m.variance) / 2
	for _, t := range []triangle{m.factor, m.trendFactor} {
		for i, row := range t {
			sum += math.Log(row[i])
		}
	}
	return sum
}

// trendDirections returns H, for which R⁻¹ - HHᵀ takes the values to the weights.
func (m *Model) trendDirections() [][]float64 {
	directions := make([][]float64, len(m.basis))
	for k, q := range m.basis {
		directions[k] = slices.Clone(q)
		m.factor.solveTransposed(directions[k])
	}
	return directions
}

// LeaveOneOut returns each run less its prediction from the others, and the standard
// deviation expected of that error (Dubrule 1983). The trend is fitted again for
// each run; the parameters are not.
func (m *Model) LeaveOneOut() (errors, sds []float64) {
	n := len(m.factor)
	errors, sds = make([]float64, n), make([]float64, n)
	columns, directions := newRows(lanes, n), m.trendDirections()
	for i := range n {
		if i%lanes == 0 {
			m.factor.inverseColumns(columns, i)
		}
		whole := vector.Dot(columns[i%lanes], columns[i%lanes])
		precision := whole
		for _, h := range directions {
			precision -= h[i] * h[i]
		}
		errors[i], sds[i] = m.data.scale*m.weights[i]/precision, m.SD()/math.Sqrt(precision)
		if !(precision > 1e-11*whole) { // this run alone sets a term, so the others know nothing of it
			errors[i], sds[i] = m.data.scale*m.data.values[i], m.data.scale
		}
	}
	return errors, sds
}

// Light returns the model without its largest part. Its means are as quick, and each
// call for anything else must go through Full.
func (m *Model) Light() *Model {
	light := *m
	light.factor, light.basis = nil, nil
	return &light
}

// Full undoes Light.
func (m *Model) Full() *Model {
	if m.factor != nil {
		return m
	}
	return m.data.Condition(m.Parameters)
}
