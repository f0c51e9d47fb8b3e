package plan

import (
	"fmt"

	"alea/internal/law"
	"alea/internal/random"
)

// RepeatedHypercubes is the design of McKay (1995): Latin hypercubes that take the
// same values of each input, and pair them anew. Run r belongs to replicate r mod
// Replicates, and each replicate has values of its own.
type RepeatedHypercubes struct {
	Replicates, Levels int
	stream             string
	key                random.Key
}

// NewRepeatedHypercubes returns the design with so many values of each input.
func NewRepeatedHypercubes(seed, replicates, levels int) RepeatedHypercubes {
	stream := fmt.Sprintf("mckay%dx%d", replicates, levels)
	return RepeatedHypercubes{replicates, levels, stream, random.NewKey(seed, stream)}
}

// Level says which of its replicate's values a run takes along a dimension.
func (h RepeatedHypercubes) Level(row, dimension int) int {
	index := row / h.Replicates
	return h.column(row, dimension).Derive(1+index/h.Levels).Permute(index%h.Levels, h.Levels)
}

func (h RepeatedHypercubes) column(row, dimension int) random.Key {
	return h.key.Derive(row % h.Replicates).Derive(dimension)
}

// Sample returns the design's stream.
func (h RepeatedHypercubes) Sample(inputs *law.Joint) *Sample {
	return newSample(h.stream, inputs, func(dst []float64, row int) {
		for dimension := range dst {
			dst[dimension] = h.column(row, dimension).Derive(0).Rising(h.Level(row, dimension), h.Levels)
		}
	})
}
