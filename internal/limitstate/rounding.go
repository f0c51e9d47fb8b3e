package limitstate

import (
	"math"
	"slices"
)

// ProbePlaces are where to run the model along a line of length 1, for Noise.
func ProbePlaces() []float64 { return slices.Clone(probePlaces) }

// Noise is the standard deviation of the rounding or the solver's error in at least
// five values along a short line. It is resolved if rounding has left most distinct.
func Noise(places, values []float64) (noise float64, resolved bool) {
	distinct := slices.Compact(slices.Sorted(slices.Values(values)))
	return max(scatter(places, values), quantum(distinct)/math.Sqrt(12)), len(distinct) >= len(places)-2
}
