package surrogate

import (
	"math"
	"slices"

	"alea/internal/vector"
)

// aliased is the share of its length that a column must keep once the earlier ones are taken out.
const aliased = 1e-9

// Regression is the QR factorisation of a design matrix, by Gram and Schmidt's method.
// Columns stay in their order, which gives the sequential sums of squares.
type Regression struct {
	// Kept lists the columns that are not combinations of earlier ones.
	Kept []int
	q    [][]float64
	// inverse has the columns of R⁻¹, down to the diagonal.
	inverse  [][]float64
	leverage []float64
}

// Add appends the column of that number, and takes over its memory.
func (r *Regression) Add(number int, column []float64) {
	length := vector.Norm(column)
	along := vector.Orthogonalise(column, r.q)
	left := vector.Norm(column)
	if !(left > aliased*length) {
		return
	}
	if r.leverage == nil {
		r.leverage = make([]float64, len(column))
	}
	for i := range column {
		column[i] /= left
		r.leverage[i] += column[i] * column[i]
	}
	inverse := append(r.solve(along), -1)
	for j := range inverse {
		inverse[j] /= -left
	}
	r.Kept, r.q, r.inverse = append(r.Kept, number), append(r.q, column), append(r.inverse, inverse)
}

// solve returns R⁻¹ b.
func (r *Regression) solve(b []float64) []float64 {
	x := make([]float64, len(b))
	for j, column := range r.inverse {
		vector.AddScaled(x, b[j], column)
	}
	return x
}

// Inflations returns the variance of each kept column's coefficient, for errors of variance 1.
func (r *Regression) Inflations() []float64 {
	variances := make([]float64, len(r.inverse))
	for _, column := range r.inverse {
		for i, entry := range column {
			variances[i] += entry * entry
		}
	}
	return variances
}

// Leverage returns a function that gives the variance of the fit at a row of the kept
// columns, for errors of variance 1. It does not hold on to the design matrix.
func (r *Regression) Leverage() func(row []float64) float64 {
	inverse := r.inverse
	return func(row []float64) (sum float64) {
		for _, column := range inverse {
			part := vector.Dot(column, row)
			sum += part * part
		}
		return sum
	}
}

// A Surface is the least-squares fit of one response. All is in units of Unit about
// Offset, so that neither a huge nor a narrow response loses digits.
type Surface struct {
	Offset, Unit float64
	// Coefficients and Squares, the sequential sums of squares, follow the kept columns.
	Coefficients, Squares []float64
	// Residual and Total are sums of squares, the total being about the mean.
	Residual, Total float64
	// LeftOut has each row's error when the fit is made without it (Allen 1974), or
	// NaN if it cannot be.
	LeftOut []float64
}

// Fit needs the first column to be constant.
func (r *Regression) Fit(response []float64) Surface {
	s, y := Surface{Offset: response[0]}, slices.Clone(response)
	for i := range y {
		y[i] -= s.Offset
		s.Unit = max(s.Unit, math.Abs(y[i]))
	}
	for i := 0; i < len(y) && s.Unit > 0; i++ {
		y[i] /= s.Unit
	}
	along := vector.Orthogonalise(y, r.q)
	s.Coefficients, s.Residual = r.solve(along), vector.Dot(y, y)
	s.Total, s.Squares = s.Residual+vector.Dot(along[1:], along[1:]), along
	for j, part := range along {
		s.Squares[j] = part * part
	}
	for i, leverage := range r.leverage {
		if y[i] /= 1 - leverage; leverage > 1-aliased {
			y[i] = math.NaN()
		}
	}
	s.LeftOut = y
	return s
}

// PRESS is the sum of the squared leave-one-out errors.
func (s Surface) PRESS() float64 { return vector.Dot(s.LeftOut, s.LeftOut) }

// At is the response, in its own unit, at a row of the kept columns.
func (s Surface) At(row []float64) float64 { return s.Offset + s.Unit*vector.Dot(s.Coefficients, row) }
