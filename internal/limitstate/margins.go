// Package limitstate finds where an event lies in standard space: its design
// points, for FORM and SORM, and a law that covers it, for importance sampling.
//
// All of it is sequential code that asks a Margins function for batches of
// points, and every loop has a fixed limit.
package limitstate

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"alea/internal/random"
)

// Margins evaluates a batch of points. A margin is negative in the event, and NaN
// for a failed run. It may overwrite the points with those that were recorded on
// an earlier pass, so that rounding never builds up along a search.
type Margins func(points [][]float64) ([]float64, error)

// norm also serves a gradient, which is in the output's units: its square may be out of range.
func norm(u []float64) float64 {
	if square := floats.Dot(u, u); 1e-280 < square && square < 1e280 {
		return math.Sqrt(square)
	}
	return floats.Norm(u, 2)
}

func scaled(factor float64, u []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(u)), factor, u)
}

// moved returns u + length·direction.
func moved(u []float64, length float64, direction []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(u)), u, length, direction)
}

func cosine(a, b []float64) float64 { return floats.Dot(a, b) / (norm(a) * norm(b)) }

func normals(key random.Key, dimension int) []float64 {
	z := make([]float64, dimension)
	for i := range z {
		z[i] = key.Normal(i)
	}
	return z
}
