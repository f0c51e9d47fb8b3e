package surrogate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// growingQR is least squares by a QR factorisation that gains a column at a time,
// with the errors of leaving out each group of consecutive rows.
type growingQR struct {
	group int
	q     [][]float64
	// inverse has the columns of R⁻¹. Their squares sum to trace, that of (ΨᵀΨ)⁻¹.
	inverse [][]float64
	trace   float64
	// inflation has (I - H)⁻¹ for each group's block of the hat matrix H.
	inflation []float64
	// needed marks the groups without which the fit is not determined.
	needed []bool
}

// newGrowingQR starts with the constant column.
func newGrowingQR(rows, group int) *growingQR {
	s := &growingQR{group: group, inflation: make([]float64, rows*group), needed: make([]bool, rows/group)}
	for i := range rows {
		s.inflation[i*group+i%group] = 1
	}
	s.add(slices.Repeat([]float64{1}, rows))
	return s
}

// add takes in a column, unless the others all but span it. It returns the length
// of the column's new part, or 0. A second pass of Gram-Schmidt follows a first that
// cancelled much (Daniel, Gragg, Kaufman and Stewart 1976).
func (s *growingQR) add(column []float64) (length float64) {
	fresh, along := slices.Clone(column), make([]float64, len(s.q))
	whole := math.Sqrt(innerProduct(fresh, fresh))
	for range 2 {
		for j, q := range s.q {
			part := innerProduct(q, fresh)
			addMultiple(fresh, -part, q)
			along[j] += part
		}
		if length = math.Sqrt(innerProduct(fresh, fresh)); length > whole/4 {
			break
		}
	}
	if !(length > 1e-8*whole) {
		return 0
	}
	for i := range fresh {
		fresh[i] /= length
	}
	inverse := make([]float64, len(s.q)+1)
	for j, earlier := range s.inverse {
		addMultiple(inverse, -along[j]/length, earlier)
	}
	inverse[len(s.q)] = 1 / length
	s.q, s.inverse, s.trace = append(s.q, fresh), append(s.inverse, inverse), s.trace+innerProduct(inverse, inverse)
	s.inflate(fresh)
	return length
}

// inflate is the update of Sherman and Morrison (1950) for a new column of Q.
func (s *growingQR) inflate(q []float64) {
	size, image := s.group, make([]float64, s.group)
	for g := range s.needed {
		block, part := s.inflation[g*size*size:][:size*size], q[g*size:][:size]
		for i := range image {
			image[i] = innerProduct(block[i*size:][:size], part)
		}
		left := 1 - innerProduct(part, image)
		if s.needed[g] = s.needed[g] || left < 1e-9; s.needed[g] {
			continue
		}
		for i, value := range image {
			addMultiple(block[i*size:], value/left, image)
		}
	}
}

// leftOut fills dst with the error at each row of the fit without its group, given
// the residuals of the centred y. A row that cannot be left out is not predicted.
func (s *growingQR) leftOut(dst, residuals, y []float64) {
	for i := range dst {
		if g := i / s.group; s.needed[g] {
			dst[i] = y[i]
		} else {
			dst[i] = innerProduct(s.inflation[i*s.group:][:s.group], residuals[g*s.group:])
		}
	}
}

// corrected is the mean square of left-out errors, raised for the number of terms
// and for points that tell them apart badly (Chapelle, Vapnik and Bengio 2002).
func (s *growingQR) corrected(errors []float64) float64 {
	rows := float64(len(errors))
	return meanSquare(errors) * rows / (rows - float64(len(s.q))) * (1 + s.trace)
}

// solve returns the coefficients of the first columns, so many, that best fit y.
func (s *growingQR) solve(y []float64, columns int) []float64 {
	coefficients := make([]float64, columns)
	for j, q := range s.q[:columns] {
		addMultiple(coefficients, innerProduct(q, y), s.inverse[j])
	}
	return coefficients
}

// residuals returns what the columns leave of y.
func (s *growingQR) residuals(y []float64) []float64 {
	left := slices.Clone(y)
	for _, q := range s.q {
		addMultiple(left, -innerProduct(q, left), q)
	}
	return left
}

// innerProduct sums over the length of x. Unlike gonum's Sum, its Dot takes the
// terms in the same order wherever they lie in memory, which a test checks.
func innerProduct(x, y []float64) float64 { return floats.Dot(x, y[:len(x)]) }

// addMultiple adds factor times x to the start of dst.
func addMultiple(dst []float64, factor float64, x []float64) {
	floats.AddScaled(dst[:len(x)], factor, x)
}

func meanSquare(x []float64) float64 { return innerProduct(x, x) / float64(len(x)) }
