package estimators

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"alea/internal/plan"
)

// A Term is a factor's main effect, or an interaction.
type Term struct {
	Factors []int
	// low has a bit for each run in which the product of the factors' signs is -1.
	low []uint64
}

// Contrasts are the terms whose effects a two-level design gives.
type Contrasts struct {
	runs int
	// Terms begin with the mean, which has no factor.
	Terms []Term
	// others are the interactions that were considered, and have no effect of their own.
	others []Term
}

// NewContrasts considers the interactions up to an order. With fit, each is a term
// unless its column is that of an earlier one. Without, only main effects are.
func NewContrasts(design plan.TwoLevel, order int, fit bool) *Contrasts {
	words := (design.Runs + 63) / 64
	c := &Contrasts{runs: design.Runs, Terms: []Term{{low: make([]uint64, words)}}}
	for factor := range design.Factors {
		low := make([]uint64, words)
		for run := range design.Runs {
			if !design.High(run, factor) {
				low[run/64] |= 1 << (run % 64)
			}
		}
		c.Terms = append(c.Terms, Term{[]int{factor}, low})
	}
	for size := 2; size <= min(order, design.Factors); size++ {
		for _, factors := range combin.Combinations(design.Factors, size) {
			term := Term{factors, make([]uint64, words)}
			for _, factor := range factors {
				for i, word := range c.Terms[1+factor].low {
					term.low[i] ^= word
				}
			}
			if fit && !slices.ContainsFunc(c.Terms, func(earlier Term) bool { return slices.Equal(earlier.low, term.low) }) {
				c.Terms = append(c.Terms, term)
			} else {
				c.others = append(c.others, term)
			}
		}
	}
	return c
}

// disagreements counts the runs in which two terms differ in sign, among those of a mask.
func disagreements(a, b Term, mask []uint64) (count int) {
	for i, word := range mask {
		count += bits.OnesCount64((a.low[i] ^ b.low[i]) & word)
	}
	return count
}

// An Alias is an interaction whose effect, times the weight, is part of a term's.
type Alias struct {
	Factors []int
	Weight  float64
}

// Aliases lists those of a term, for a design that is orthogonal and has all its runs.
func (c *Contrasts) Aliases(term Term) (aliases []Alias) {
	all := slices.Repeat([]uint64{math.MaxUint64}, len(term.low))
	for _, other := range c.others {
		if product := c.runs - 2*disagreements(term, other, all); product != 0 {
			aliases = append(aliases, Alias{other.Factors, float64(product) / float64(c.runs)})
		}
	}
	return aliases
}

// ContrastSums gathers the outputs of a design's runs, some of which may be missing.
type ContrastSums struct {
	*Contrasts
	present []uint64
	count   int
	scales  []Scale
	// products has, for each output, its sum against each term; squares against itself.
	products [][]float64
	squares  []float64
}

// Sums returns an empty accumulator.
func (c *Contrasts) Sums() *ContrastSums {
	return &ContrastSums{Contrasts: c, present: make([]uint64, len(c.Terms[0].low))}
}

// Add takes the outputs of a run.
func (s *ContrastSums) Add(run int, outputs []float64) {
	if s.count++; s.count == 1 {
		for _, y := range outputs {
			s.scales, s.products = append(s.scales, newScale(y)), append(s.products, make([]float64, len(s.Terms)))
		}
		s.squares = make([]float64, len(outputs))
	}
	s.present[run/64] |= 1 << (run % 64)
	for output, products := range s.products {
		scale := &s.scales[output]
		shrink := scale.cover(outputs[output : output+1])
		y := math.Ldexp(outputs[output]-scale.Shift, -scale.Exponent)
		s.squares[output] = s.squares[output]*shrink*shrink + y*y
		for t, term := range s.Terms {
			products[t] = products[t]*shrink + y*float64(1-2*int(term.low[run/64]>>(run%64)&1))
		}
	}
}

// Effects is the least-squares fit of the terms to one output.
type Effects struct {
	// Values has the mean, then for each other term the change from its low to its high level.
	Values []float64
	// R2 is NaN if the output is constant, or no run is left over to judge the fit.
	R2 float64
}

// Estimate fits each output. It returns false if the runs at hand do not separate the terms.
func (s *ContrastSums) Estimate() ([]Effects, bool) {
	lower, separate := s.factorise()
	if !separate {
		return nil, false
	}
	fits := make([]Effects, len(s.products))
	for output, products := range s.products {
		b, explained, scale := slices.Clone(products), 0.0, s.scales[output]
		for i, row := range lower {
			for j, x := range row[:i] {
				b[i] -= x * b[j]
			}
		}
		for i, row := range lower {
			if i > 0 {
				explained += b[i] * b[i] / row[i]
			}
			b[i] /= row[i]
		}
		for i, row := range slices.Backward(lower) {
			for j, x := range row[:i] {
				b[j] -= x * b[i]
			}
			b[i] = math.Ldexp(2*b[i], scale.Exponent)
		}
		b[0] = b[0]/2 + scale.Shift
		fits[output] = Effects{b, math.NaN()}
		if s.count > len(b) && !scale.constant() {
			fits[output].R2 = min(1, explained/(s.squares[output]-products[0]*products[0]/float64(s.count)))
		}
	}
	return fits, true
}

// factorise writes the terms' products as L D Lᵀ, with D on the diagonal of L. The
// products are whole numbers, nearly all 0, and gonum's factors would depend in
// their last bit on where they lie in memory.
func (s *ContrastSums) factorise() (lower [][]float64, separate bool) {
	for i, term := range s.Terms {
		row := make([]float64, i+1)
		for j := range row {
			row[j] = float64(s.count - 2*disagreements(term, s.Terms[j], s.present))
		}
		lower = append(lower, row)
	}
	column := make([]float64, len(lower))
	for k := range lower {
		pivot := lower[k][k]
		if pivot <= 1e-8*float64(s.count) {
			return nil, false
		}
		for i := k + 1; i < len(lower); i++ {
			row := lower[i]
			if column[i] = row[k]; row[k] == 0 {
				continue
			}
			row[k] /= pivot
			for j := k + 1; j <= i; j++ {
				row[j] -= row[k] * column[j]
			}
		}
	}
	return lower, true
}
