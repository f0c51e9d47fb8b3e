package plan

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat/combin"

	"alea/internal/law"
	"alea/internal/run"
)

// The positions of A and B among the runs of a row.
const (
	A = iota
	B
)

// Row says what each run in a row of a pick-freeze design is for. A factor is an
// input, or a group of inputs that move together.
type Row struct {
	Runs    int
	Factors int
	// Sets are the sets of factors that get an index: each factor, then the
	// pairs, then the triples.
	Sets [][]int
	// Mixed gives, for each of the first sets, the position of A with that set's
	// factors from B.
	Mixed []int
	// Mirrored gives, for each factor, the position of B with that factor from A.
	// It serves the pairs that Mixed leaves out, and is otherwise empty.
	Mirrored []int
}

// PickFreeze is the design for Sobol' indices: two samples A and B, and matrices
// that mix their columns (Sobol' 1993).
type PickFreeze struct {
	Row
	// Streams names the matrices, in the order of a row's runs.
	Streams []string
	sampler Sampler
	inputs  *law.Joint
	// fromB lists, for each stream, the inputs that it takes from B.
	fromB [][]int
}

// mirrors reports whether the pairs are served by two matrices a factor
// (Saltelli 2002). Up to three factors, a matrix for each pair costs no more,
// and gives exactly 0 for a pair that does not interact.
func mirrors(factors, order int) bool { return order == 2 && factors > 3 }

// PickFreezeSize returns the number of sets of a design and, at most, the runs
// of its rows, without building it.
func PickFreezeSize(factors, order int) (sets, runs int) {
	for size := 1; size <= min(order, factors); size++ {
		sets += combin.Binomial(factors, size)
	}
	if mirrors(factors, order) {
		return sets, 2*factors + 2
	}
	return sets, sets + 2
}

// NewPickFreeze plans the indices up to an order. The factors share out the
// varying inputs, given by their positions in a point.
func NewPickFreeze(sampler Sampler, inputs *law.Joint, factors [][]int, order int) *PickFreeze {
	p := &PickFreeze{Row: Row{Factors: len(factors)}, sampler: sampler, inputs: inputs}
	positions := map[string]int{}
	include := func(set []int) int {
		var fromB []int
		for _, factor := range set {
			fromB = append(fromB, factors[factor]...)
		}
		slices.Sort(fromB)
		stream := sampler.stream(matrixName(fromB, len(inputs.Varying())))
		if _, found := positions[stream]; !found {
			positions[stream] = len(p.Streams)
			p.Streams, p.fromB = append(p.Streams, stream), append(p.fromB, fromB)
		}
		return positions[stream]
	}
	all := make([]int, len(factors))
	for factor := range all {
		all[factor] = factor
	}
	include(nil)
	include(all)
	mirrored := mirrors(len(factors), order)
	for size := 1; size <= min(order, len(factors)); size++ {
		for _, set := range combin.Combinations(len(factors), size) {
			p.Sets = append(p.Sets, set)
			if size == 1 || !mirrored {
				p.Mixed = append(p.Mixed, include(set))
			}
		}
	}
	if mirrored {
		for factor := range all {
			p.Mirrored = append(p.Mirrored, include(slices.Concat(all[:factor], all[factor+1:])))
		}
	}
	p.Runs = len(p.Streams)
	return p
}

// FromB lists, in order, the inputs that a stream takes from B.
func (p *PickFreeze) FromB(stream int) []int { return p.fromB[stream] }

// matrixName names A with some inputs from B by those inputs alone, so that
// analyses with other groups or orders share the matrices that they have in common.
func matrixName(fromB []int, varying int) string {
	const longest = 20
	switch len(fromB) {
	case 0:
		return "A"
	case varying:
		return "B"
	}
	numbers := make([]string, len(fromB))
	for i, input := range fromB {
		numbers[i] = strconv.Itoa(input)
	}
	list := strings.Join(numbers, "-")
	if len(list) > longest {
		return fmt.Sprintf("Ex%.8x", sha256.Sum256([]byte(list)))
	}
	return "E" + list
}

// Points returns a function that fills dst with a stream's points from index
// first on. It keeps the last range of A and B, so asking for the same range of
// every stream maps each number to its law only once.
func (p *PickFreeze) Points() func(stream, first int, dst run.Matrix) {
	sampleA, sampleB := p.sampler.A(p.inputs), p.sampler.B(p.inputs)
	var a, b run.Matrix
	var held run.Span
	return func(stream, first int, dst run.Matrix) {
		if first < held.First || first+dst.Rows > held.End {
			held = run.Span{First: first, End: first + dst.Rows}
			a.Resize(dst.Rows, dst.Columns)
			b.Resize(dst.Rows, dst.Columns)
			sampleA.Fill(first, a)
			sampleB.Fill(first, b)
		}
		offset := (first - held.First) * dst.Columns
		copy(dst.Values, a.Values[offset:])
		for start := 0; start < len(dst.Values); start += dst.Columns {
			for _, input := range p.fromB[stream] {
				dst.Values[start+input] = b.Values[offset+start+input]
			}
		}
	}
}
