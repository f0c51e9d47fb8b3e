package plan

import (
	"math/bits"
	"slices"
)

// TwoLevel is a design in which each factor is low or high.
type TwoLevel struct {
	Runs, Factors int
	// Resolution is the least number of factors in an interaction that is confounded
	// with the mean, wholly or in part; 0 if none is.
	Resolution int
	High       func(run, factor int) bool
}

// Fraction is a regular two-level design (Box and Hunter 1961). Its base factors
// take every combination of levels, and each column is the product of those whose
// bits it has.
type Fraction struct {
	Base    int
	Columns []uint
}

// Design lists the runs in standard order, the first base factor changing fastest.
func (f Fraction) Design() TwoLevel {
	words, resolution := newWordLengths(f.Base), 0
	for _, column := range f.Columns {
		if length := int(words[column]) + 1; words[column] != unreached && (resolution == 0 || length < resolution) {
			resolution = length
		}
		words.add(column)
	}
	return TwoLevel{1 << f.Base, len(f.Columns), resolution, func(run, factor int) bool {
		return bits.OnesCount(f.Columns[factor]&^uint(run))%2 == 0
	}}
}

// FindFraction returns a design of 2^base runs with the highest resolution that a
// greedy search reaches, if it reaches III. The search takes, in rising order, each
// column that makes no shorter word (Conway and Sloane 1986; Sanchez and Sanchez 2005).
func FindFraction(factors, base int) (Fraction, bool) {
	full, start := Fraction{Base: base}, newWordLengths(base)
	for factor := range base {
		full.Columns = append(full.Columns, 1<<factor)
		start.add(1 << factor)
	}
	for resolution := base + 1; resolution >= min(3, base+1) && factors < 1<<base; resolution-- {
		f, words := Fraction{base, slices.Clone(full.Columns)}, slices.Clone(start)
		for column := uint(1); column < 1<<base && len(f.Columns) < factors; column++ {
			if int(words[column])+1 >= max(3, resolution) {
				f.Columns = append(f.Columns, column)
				words.add(column)
			}
		}
		if len(f.Columns) == factors {
			return f, true
		}
	}
	return Fraction{}, false
}

// wordLengths gives, for each possible column, the fewest of a design's columns
// whose product it is.
type wordLengths []uint8

const unreached = 100

func newWordLengths(base int) wordLengths {
	words := slices.Repeat(wordLengths{unreached}, 1<<base)
	words[0] = 0
	return words
}

func (w wordLengths) add(column uint) {
	for product := range uint(len(w)) {
		w[product] = min(w[product], w[product^column]+1)
	}
}

// FoldOver appends every run with its levels reversed, which frees the main
// effects of the interactions of two factors (Box and Wilson 1951).
func (d TwoLevel) FoldOver() TwoLevel {
	folded := TwoLevel{2 * d.Runs, d.Factors, 4, func(run, factor int) bool { return d.High(run%d.Runs, factor) == (run < d.Runs) }}
	if d.Factors < folded.Resolution {
		folded.Resolution = 0
	}
	return folded
}

// Rechtschaffner returns the saturated design for main effects and interactions of
// two (Rechtschaffner 1967): all factors low, each one low alone, each pair high alone.
// It needs two factors.
func Rechtschaffner(factors int) TwoLevel {
	var pairs [][2]int
	for i := range factors {
		for j := i + 1; j < factors; j++ {
			pairs = append(pairs, [2]int{i, j})
		}
	}
	if factors == 3 { // a pair high is one factor low, so single factors take their place
		pairs = [][2]int{{0, 0}, {1, 1}, {2, 2}}
	}
	return TwoLevel{1 + factors + len(pairs), factors, 5, func(run, factor int) bool {
		if run <= factors {
			return run > 0 && factor != run-1
		}
		return slices.Contains(pairs[run-1-factors][:], factor)
	}}
}
