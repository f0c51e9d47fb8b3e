package estimators

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"alea/internal/vector"
)

// leastSquares regresses on columns of unit length.
type leastSquares struct {
	inputs [][]float64
	varies []bool
	// inverse is that of their correlations, or nil if they are collinear.
	inverse *mat.Dense
}

func newLeastSquares(inputs [][]float64) leastSquares {
	const collinear = 1e-10
	d := len(inputs)
	f, m := leastSquares{inputs: inputs, varies: make([]bool, d)}, mat.NewDense(d, d, nil)
	for i, x := range inputs {
		for j := range i {
			m.Set(i, j, innerProduct(x, inputs[j]))
			m.Set(j, i, m.At(i, j))
		}
		m.Set(i, i, 1)
		f.varies[i] = slices.ContainsFunc(x, func(value float64) bool { return value != 0 })
	}
	// Gauss-Jordan elimination in place, whose rounding is the same at every call.
	for k := range d {
		line := m.RawRowView(k)
		pivot := line[k]
		if pivot < collinear {
			return f
		}
		line[k] = 1
		for j := range line {
			line[j] /= pivot
		}
		for i := range d {
			if other := m.RawRowView(i); i != k {
				factor := other[k]
				other[k] = 0
				vector.AddScaled(other, -factor, line)
			}
		}
	}
	f.inverse = m
	return f
}

// statistics lists the correlations, the standardised coefficients, the partial
// correlations, and R², were the residuals to gain a further share of the variance.
func (f leastSquares) statistics(y []float64, further float64) []float64 {
	const rounding = 1e-12
	d := len(f.inputs)
	values := slices.Repeat([]float64{math.NaN()}, 3*d+1)
	if innerProduct(y, y) == 0 {
		return values
	}
	correlations, coefficients := make([]float64, d), make([]float64, d)
	for i, x := range f.inputs {
		if correlations[i] = min(max(innerProduct(x, y)/math.Sqrt(1+further), -1), 1); f.varies[i] {
			values[i] = correlations[i]
		}
	}
	if f.inverse == nil {
		return values
	}
	for i := range coefficients {
		coefficients[i] = innerProduct(f.inverse.RawRowView(i), correlations)
	}
	residual := 1 - innerProduct(coefficients, correlations)
	if residual < rounding {
		residual = 0
	}
	for i, coefficient := range coefficients {
		if residual == 0 && math.Abs(coefficient) < rounding {
			coefficient = 0
		}
		if !f.varies[i] {
			continue
		}
		// If the other inputs leave only rounding to explain, the partial correlation is 0/0.
		if values[d+i] = coefficient; residual > 0 || coefficient*coefficient >= rounding*f.inverse.At(i, i) {
			values[2*d+i] = coefficient / math.Sqrt(coefficient*coefficient+residual*f.inverse.At(i, i))
		}
	}
	values[3*d] = 1 - residual
	return values
}

// unseenResidual is the share of the variance that the residuals' tail may hide.
func (f leastSquares) unseenResidual(y, coefficients []float64) float64 {
	squares := slices.Clone(y)
	for i, x := range f.inputs {
		for row := 0; row < len(x) && !math.IsNaN(coefficients[i]); row++ {
			squares[row] -= coefficients[i] * x[row]
		}
	}
	for row, residual := range squares {
		squares[row] = residual * residual
	}
	slices.Sort(squares)
	first := len(squares) - tailCount(len(squares))
	return unseenTail(squares[first:], squares[first-1], 1, 1) / 2
}
