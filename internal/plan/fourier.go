package plan

import (
	"fmt"
	"math"

	"alea/internal/law"
	"alea/internal/random"
)

// Curves is the design of the extended Fourier amplitude test (Saltelli, Tarantola
// and Chan 1999). Each input has a closed curve on which it swings fast and the
// others slowly. The runs go curve by curve, and each replicate has new phases.
type Curves struct {
	// Length is the number of runs on a curve.
	Length int
	// Frequency is that of the fast input.
	Frequency int
}

// slowHarmonics is how many harmonics of a slow input lie below half the fast frequency.
const slowHarmonics = 8

// curvesAt leaves room above the last harmonic, so that the next ones fold back
// between the first ones, where they can be measured.
func curvesAt(frequency, harmonics int) Curves {
	return Curves{2*harmonics*frequency + (frequency/4 | 1), frequency}
}

// ShortestCurve is the least length that resolves so many harmonics.
func ShortestCurve(harmonics int) int { return curvesAt(slowHarmonics, harmonics).Length }

// NewCurves returns the longest curves of at most that length.
func NewCurves(length, harmonics int) Curves {
	frequency := length / (2 * harmonics)
	for curvesAt(frequency, harmonics).Length > length {
		frequency--
	}
	return curvesAt(frequency, harmonics)
}

// Sample returns the design's stream.
func (c Curves) Sample(seed int, inputs *law.Joint) *Sample {
	stream, slow := fmt.Sprintf("fast%dx%d", c.Frequency, c.Length), max(c.Frequency/(2*slowHarmonics), 1)
	key := random.NewKey(seed, stream)
	return newSample(stream, inputs, func(dst []float64, row int) {
		curve, step := row/c.Length, row%c.Length
		phases, next := key.Derive(curve), 0
		for dimension := range dst {
			frequency := c.Frequency
			if dimension != curve%len(dst) {
				frequency = slow - next%slow
				next++
			}
			turn := float64(frequency*step%c.Length)/float64(c.Length) + phases.Uniform(dimension)
			dst[dimension] = withinUnit(math.Abs(2*(turn-math.Floor(turn)) - 1))
		}
	})
}
