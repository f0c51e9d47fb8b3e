// Package vector is arithmetic on slices by plain loops. Unlike gonum's, its sums
// take their terms in order, so they depend neither on where a slice lies in memory
// nor on the processor's vector width.
package vector

import "math"

// Sum adds up x.
func Sum(x []float64) (sum float64) {
	for _, value := range x {
		sum += value
	}
	return sum
}

// Dot is the scalar product of x with the start of y.
func Dot(x, y []float64) (sum float64) {
	y = y[:len(x)]
	for i, value := range x {
		sum += value * y[i]
	}
	return sum
}

// Norm is the Euclidean length of x.
func Norm(x []float64) float64 { return math.Sqrt(Dot(x, x)) }

// SquaredDistance is the Euclidean one, from x to the start of y.
func SquaredDistance(x, y []float64) (square float64) {
	y = y[:len(x)]
	for i, value := range x {
		square += (value - y[i]) * (value - y[i])
	}
	return square
}

// AddScaled adds factor times x to the start of dst.
func AddScaled(dst []float64, factor float64, x []float64) {
	dst = dst[:len(x)]
	for i, value := range x {
		dst[i] += factor * value
	}
}

// Scale multiplies x by factor.
func Scale(x []float64, factor float64) {
	for i := range x {
		x[i] *= factor
	}
}

// Normalise gives x a length of 1, and returns the one that it had.
func Normalise(x []float64) float64 {
	length := Norm(x)
	for i := range x {
		x[i] /= length
	}
	return length
}

// Orthogonalise takes from x its parts along orthonormal vectors, and returns them.
// A second pass removes what rounding leaves of the first (Giraud, Langou and
// Rozložník 2005).
func Orthogonalise(x []float64, basis [][]float64) []float64 {
	parts := make([]float64, len(basis), len(basis)+1) // callers append the length that is left
	for range 2 {
		for k, q := range basis {
			part := Dot(q, x)
			AddScaled(x, -part, q)
			parts[k] += part
		}
	}
	return parts
}
