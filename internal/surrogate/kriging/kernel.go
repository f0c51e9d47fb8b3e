// Package kriging fits a Gaussian process to runs (Sacks et al. 1989): a polynomial
// trend, plus a stationary process, plus a nugget of independent noise.
//
// Callers scale the coordinates to a spread of about 1. Every sum is made in
// a fixed order, so a fit depends on nothing but its data.
package kriging

import "math"

// Kernel is the correlation of two points, as a function of their distance once
// each coordinate is divided by its length.
type Kernel int

// The kernels, from the roughest to the smoothest. Their numbers are stored.
const (
	Matern12 Kernel = iota
	Matern32
	Matern52
	Gaussian
)

// KernelNames has the name of each kernel.
var KernelNames = []string{"matern12", "matern32", "matern52", "gaussian"}

func (k Kernel) String() string { return KernelNames[k] }

// at returns the correlation at a squared distance, and -2 times its derivative by
// that square (Rasmussen and Williams 2006, section 4.2).
func (k Kernel) at(square float64) (value, slope float64) {
	switch {
	case square > 1e5: // also spares an infinite distance its NaN
		return 0, 0
	case square == 0:
		return 1, 0
	case k == Matern12:
		r := math.Sqrt(square)
		value = math.Exp(-r)
		return value, value / r
	case k == Matern32:
		r := math.Sqrt(3 * square)
		decay := math.Exp(-r)
		return (1 + r) * decay, 3 * decay
	case k == Matern52:
		r := math.Sqrt(5 * square)
		decay := math.Exp(-r)
		return (1 + r + 5.0/3*square) * decay, 5.0 / 3 * (1 + r) * decay
	}
	value = math.Exp(-min(square/2, 200)) // subnormal numbers are slow
	return value, value
}

// Trend is the degree of the polynomial part.
type Trend int

// The trends.
const (
	Constant Trend = iota
	Linear
	Quadratic
)

// TrendNames has the name of each trend.
var TrendNames = []string{"constant", "linear", "quadratic"}

func (t Trend) String() string { return TrendNames[t] }

// Terms counts the trend's coefficients in so many dimensions.
func (t Trend) Terms(dimensions int) int {
	return []int{1, dimensions + 1, (dimensions + 1) * (dimensions + 2) / 2}[t]
}

// A term is the product of two coordinates, of which -1 stands for none.
type term [2]int

func (t term) at(x []float64) float64 {
	product := 1.0
	for _, i := range t {
		if i >= 0 {
			product *= x[i]
		}
	}
	return product
}

func (t Trend) terms(dimensions int) []term {
	terms := []term{{-1, -1}}
	for i := 0; t >= Linear && i < dimensions; i++ {
		terms = append(terms, term{i, -1})
	}
	for i := 0; t >= Quadratic && i < dimensions; i++ {
		for j := range i + 1 {
			terms = append(terms, term{i, j})
		}
	}
	return terms
}
