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

	"gonum.org/v1/gonum/mathext"

	"alea/internal/law"
	"alea/internal/random"
	"alea/internal/run"
)

// The kinds of sampler.
const (
	Random     = "random"
	LHS        = "lhs"
	Sobol      = "sobol"
	Halton     = "halton"
	Faure      = "faure"
	Hammersley = "hammersley"
)

// Samplers lists the kinds of sampler.
var Samplers = []string{Random, LHS, Sobol, Halton, Faure, Hammersley}

// Sampler is a way of drawing rows of uniform numbers.
type Sampler struct {
	Kind string
	Seed int
	// Replicates is the number of independent sets among which the rows are
	// dealt: row r belongs to set r mod Replicates, so that a sample can grow.
	Replicates int
	// Size is the number of rows. Only lhs and hammersley points depend on it.
	Size int
}

// Name says what determines the points, apart from the seed and the inputs.
func (s Sampler) Name() string {
	switch s.Kind {
	case Random:
		return s.Kind
	case LHS, Hammersley:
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
			size := s.replicateSize(replicate)
			for dimension := range dst {
				dst[dimension] = key.Derive(replicate).Derive(dimension).Stratified(row/s.Replicates, size)
			}
		}
	case Halton:
		bases := random.Primes(2, first+count)[first:]
		return func(dst []float64, row int) {
			key.Derive(row%s.Replicates).Halton(dst, row/s.Replicates, bases)
		}
	case Faure:
		// Each further set of dimensions takes the next base. A keeps the least one
		// so, and sequences in different prime bases are even together.
		base := random.Primes(count, 2)[min(first, 1)]
		return func(dst []float64, row int) {
			key.Derive(row%s.Replicates).Faure(dst, row/s.Replicates, base)
		}
	case Hammersley:
		bases := random.Primes(2, max(first+count-1, 0))[max(first-1, 0):]
		return func(dst []float64, row int) {
			replicate := row % s.Replicates
			if len(dst) > len(bases) {
				dst[0] = key.Derive(replicate).Derive(0).Rising(row/s.Replicates, s.replicateSize(replicate))
			}
			key.Derive(replicate).Derive(1).Halton(dst[len(dst)-len(bases):], row/s.Replicates, bases)
		}
	default:
		sequence := random.NewSobol(first, count)
		return func(dst []float64, row int) {
			sequence.Scrambled(dst, row/s.Replicates, key.Derive(row%s.Replicates))
		}
	}
}

func (s Sampler) replicateSize(replicate int) int {
	return (s.Size - replicate + s.Replicates - 1) / s.Replicates
}

// Sample is a stream of points that follow the inputs' law. It is not safe for
// concurrent use.
type Sample struct {
	Stream   string
	inputs   *law.Joint
	uniforms func(dst []float64, row int)
	uniform  []float64
	// redraw, if not nil, gives some inputs of a point other values.
	redraw func(point, uniform []float64)
}

func newSample(stream string, inputs *law.Joint, uniforms func(dst []float64, row int)) *Sample {
	return &Sample{Stream: stream, inputs: inputs, uniforms: uniforms, uniform: make([]float64, len(inputs.Varying()))}
}

// A returns the sampler's plain sample, which is also the first matrix of a
// pick-freeze design.
func (s Sampler) A(inputs *law.Joint) *Sample { return s.sample(inputs, "A", 0) }

// B returns a sample independent of A. It takes the sampler's next dimensions,
// because two scramblings of the same ones are not independent row by row.
func (s Sampler) B(inputs *law.Joint) *Sample { return s.sample(inputs, "B", len(inputs.Varying())) }

// Level returns the random sample of one term of a multilevel sum, which is
// independent of those of the other terms.
func Level(seed int, inputs *law.Joint, level int) *Sample {
	return Sampler{Kind: Random, Seed: seed}.sample(inputs, "level"+strconv.Itoa(level+1), 0)
}

func (s Sampler) sample(inputs *law.Joint, matrix string, firstDimension int) *Sample {
	stream := s.stream(matrix)
	return newSample(stream, inputs, s.uniforms(stream, firstDimension, len(inputs.Varying())))
}

func (s Sampler) stream(matrix string) string { return s.Name() + "." + matrix }

// Fill writes the points from index first on.
func (s *Sample) Fill(first int, dst run.Matrix) {
	for i := range dst.Rows {
		s.uniforms(s.uniform, first+i)
		s.inputs.FromUniform(dst.Row(i), s.uniform)
		if s.redraw != nil {
			s.redraw(dst.Row(i), s.uniform)
		}
	}
}

// Standard writes the place in standard space of the sample's point at an index.
func (s *Sample) Standard(u []float64, index int) {
	s.uniforms(u, index)
	for i, uniform := range u {
		u[i] = mathext.NormalQuantile(uniform)
	}
}
