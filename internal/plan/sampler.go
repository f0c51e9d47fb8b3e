// Package plan says at which points to run the model. A stream of points is a
// pure function of the seed, the inputs' law and the stream's name, and any
// range of it is computed on demand, so no design is held in memory.
package plan

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"alea/internal/law"
	"alea/internal/random"
	"alea/internal/run"
)

// The kinds of sampler.
const (
	Random = "random"
	LHS    = "lhs"
	Sobol  = "sobol"
)

// Samplers lists the kinds of sampler.
var Samplers = []string{Random, LHS, Sobol}

// Sampler is a way of drawing rows of uniform numbers.
type Sampler struct {
	Kind string
	Seed int
	// Replicates is the number of independent sets among which the rows are
	// dealt: row r belongs to set r mod Replicates, so that a sample can grow.
	Replicates int
	// Size is the number of rows. Only a Latin hypercube's points depend on it.
	Size int
}

// Name says what determines the points, apart from the seed and the inputs.
func (s Sampler) Name() string {
	switch s.Kind {
	case Random:
		return s.Kind
	case LHS:
		return fmt.Sprintf("%s%dx%d", s.Kind, s.Replicates, s.Size)
	default:
		return fmt.Sprintf("%s%d", s.Kind, s.Replicates)
	}
}

// ParseSampler is the inverse of Name, but for the seed.
func ParseSampler(name string) (s Sampler, ok bool) {
	digits := strings.TrimLeftFunc(name, unicode.IsLetter)
	replicates, size, _ := strings.Cut(digits, "x")
	s.Kind = strings.TrimSuffix(name, digits)
	s.Replicates, _ = strconv.Atoi(replicates) // a wrong name fails the comparison below
	s.Size, _ = strconv.Atoi(size)
	return s, slices.Contains(Samplers, s.Kind) && s.Name() == name && (s.Kind == Random || s.Replicates > 1)
}

// uniforms returns a function that fills dst with a row of the named stream,
// which takes count of the sampler's dimensions from first on.
func (s Sampler) uniforms(stream string, first, count int) func(dst []float64, row int) {
	key := random.NewKey(s.Seed, stream)
	switch s.Kind {
	case Random:
		return func(dst []float64, row int) {
			rowKey := key.Derive(row)
			for dimension := range dst {
				dst[dimension] = rowKey.Uniform(dimension)
			}
		}
	case LHS:
		return func(dst []float64, row int) {
			replicate := row % s.Replicates
			size := (s.Size - replicate + s.Replicates - 1) / s.Replicates
			for dimension := range dst {
				dst[dimension] = key.Derive(replicate).Derive(dimension).Stratified(row/s.Replicates, size)
			}
		}
	default:
		sequence := random.NewSobol(first, count)
		return func(dst []float64, row int) {
			sequence.Scrambled(dst, row/s.Replicates, key.Derive(row%s.Replicates))
		}
	}
}

// Sample is a stream of points that follow the inputs' law. It is not safe for
// concurrent use.
type Sample struct {
	Stream   string
	inputs   *law.Joint
	uniforms func(dst []float64, row int)
	uniform  []float64
}

// A returns the sampler's plain sample, which is also the first matrix of a
// pick-freeze design.
func (s Sampler) A(inputs *law.Joint) *Sample { return s.sample(inputs, "A", 0) }

// B returns a sample independent of A. It takes the sampler's next dimensions,
// because two scramblings of the same ones are not independent row by row.
func (s Sampler) B(inputs *law.Joint) *Sample { return s.sample(inputs, "B", len(inputs.Varying())) }

func (s Sampler) sample(inputs *law.Joint, matrix string, firstDimension int) *Sample {
	stream, dimensions := s.stream(matrix), len(inputs.Varying())
	return &Sample{stream, inputs, s.uniforms(stream, firstDimension, dimensions), make([]float64, dimensions)}
}

func (s Sampler) stream(matrix string) string { return s.Name() + "." + matrix }

// Fill writes the points from index first on.
func (s *Sample) Fill(first int, dst run.Matrix) {
	for i := range dst.Rows {
		s.uniforms(s.uniform, first+i)
		s.inputs.FromUniform(dst.Row(i), s.uniform)
	}
}
