package plan

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"alea/internal/law"
)

// moved returns a stream whose uniform numbers are those of another matrix of the
// sampler, moved.
func (s Sampler) moved(inputs *law.Joint, matrix, source string, move func(uniform []float64, row int)) *Sample {
	sample := s.sample(inputs, source, 0)
	draw := sample.uniforms
	sample.Stream = s.stream(matrix)
	sample.uniforms = func(dst []float64, row int) {
		draw(dst, row)
		move(dst, row)
	}
	return sample
}

// Antithetic returns the mirror image of A (Hammersley and Morton 1956).
func (s Sampler) Antithetic(inputs *law.Joint) *Sample {
	return s.moved(inputs, "mirror", "A", func(uniform []float64, _ int) {
		for i, u := range uniform {
			uniform[i] = 1 - u
		}
	})
}

// Strata cut some dimensions into equally likely parts, and visit the cells of
// that grid in a cycle.
type Strata struct {
	Dimensions []int
	// Parts is how many each of those dimensions has.
	Parts int
	// Cycle lists strata. Run r lies in Cycle[r mod len(Cycle)].
	Cycle []int
}

// Stratified returns a stream that goes round the strata.
func (s Sampler) Stratified(inputs *law.Joint, strata Strata) *Sample {
	matrix := fmt.Sprintf("strata%.6x", sha256.Sum256(fmt.Append(nil, strata.Dimensions, strata.Parts, strata.Cycle)))
	return s.moved(inputs, matrix, matrix, func(uniform []float64, row int) {
		stratum := strata.Cycle[row%len(strata.Cycle)]
		for _, dimension := range strata.Dimensions {
			uniform[dimension] = withinUnit((float64(stratum%strata.Parts) + uniform[dimension]) / float64(strata.Parts))
			stratum /= strata.Parts
		}
	})
}

// withinUnit keeps rounding from reaching the ends, where a law may be infinite.
func withinUnit(u float64) float64 { return min(max(u, 0x1p-53), 1-0x1p-53) }

// Biased returns a stream in which some inputs, given by position, follow other
// laws. None of them may be in a dependent block.
func (s Sampler) Biased(inputs *law.Joint, others map[int]law.Input) *Sample {
	var descriptions []string
	marginals := slices.Clone(inputs.Inputs())
	for position := range marginals {
		if other, replaced := others[position]; replaced {
			marginals[position] = other
			descriptions = append(descriptions, fmt.Sprint(position, ":", other.Description))
		}
	}
	sample := s.sample(inputs, fmt.Sprintf("biased%.6x", sha256.Sum256(fmt.Append(nil, descriptions))), 0)
	sample.redraw = func(point, uniform []float64) {
		for dimension, position := range inputs.Varying() {
			if _, replaced := others[position]; replaced {
				point[position] = marginals[position].Law.Quantile(law.Below(uniform[dimension]))
			}
		}
	}
	return sample
}
