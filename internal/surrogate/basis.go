package surrogate

import (
	"math"
	"slices"

	"alea/internal/orthogonal"
)

// Power is the polynomial of one variable, of a degree above 0.
type Power struct{ Variable, Degree int }

// Term is a product of polynomials of distinct variables, in rising order: a
// multi-index without its zeros. The empty term is the constant 1.
type Term []Power

// Degree is the term's total degree.
func (t Term) Degree() (degree int) {
	for _, power := range t {
		degree += power.Degree
	}
	return degree
}

// Basis is a set of terms, orthonormal when its variables are independent and
// each follows the law of its family (Xiu and Karniadakis 2002).
type Basis struct {
	Families []*orthogonal.Family
	Terms    []Term
}

// Degrees returns the highest degree of each variable in the terms.
func (b Basis) Degrees() []int {
	degrees := make([]int, len(b.Families))
	for _, term := range b.Terms {
		for _, power := range term {
			degrees[power.Variable] = max(degrees[power.Variable], power.Degree)
		}
	}
	return degrees
}

// Evaluator returns a function that fills dst with each term's value at x, which
// has a value for each family. The function is not safe for concurrent use.
func (b Basis) Evaluator() func(dst, x []float64) {
	polynomials := make([][]float64, len(b.Families))
	for variable, degree := range b.Degrees() {
		polynomials[variable] = make([]float64, degree+1)
	}
	return func(dst, x []float64) {
		for variable, family := range b.Families {
			family.Evaluate(polynomials[variable], x[variable])
		}
		for i, term := range b.Terms {
			product := 1.0
			for _, power := range term {
				product *= polynomials[power.Variable][power.Degree]
			}
			dst[i] = product
		}
	}
}

// Expansion is a sum of orthonormal terms, the first of which is the constant.
type Expansion struct {
	Terms        []Term
	Coefficients []float64
}

// Mean is the coefficient of the constant.
func (e Expansion) Mean() float64 { return e.Coefficients[0] }

// Variance is the sum of the other coefficients' squares.
func (e Expansion) Variance() (sum float64) {
	for _, coefficient := range e.Coefficients[1:] {
		sum += coefficient * coefficient
	}
	return sum
}

// sd is the root of Variance, also where that square is out of range.
func (e Expansion) sd() (sd float64) {
	for _, coefficient := range e.Coefficients[1:] {
		sd = math.Hypot(sd, coefficient)
	}
	return sd
}

// Varies reports whether any term but the constant has a coefficient.
func (e Expansion) Varies() bool {
	return slices.ContainsFunc(e.Coefficients[1:], func(c float64) bool { return c != 0 })
}
