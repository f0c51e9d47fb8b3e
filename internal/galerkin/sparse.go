// Package galerkin solves (Σ θ_k(x) K_k) u = Σ φ_k(x) f_k for the chaos expansion of
// u, by the stochastic Galerkin method (Ghanem and Spanos 1991).
//
// Sums are taken in a fixed order, so that the same system always gives the same bits.
package galerkin

import (
	"cmp"
	"math"
	"slices"

	"alea/internal/run"
	"alea/internal/vector"
)

// Entry is a number and its place in a matrix, counted from 0.
type Entry struct {
	Row, Column int
	Value       float64
}

// Sparse is a matrix that holds only the entries which are not 0. It never changes.
type Sparse struct {
	Rows, Columns int
	// Entries go by row and then by column, and start has where each row's begin.
	Entries []Entry
	start   []int
}

// NewSparse takes over the entries. Those of the same place are summed.
func NewSparse(rows, columns int, entries []Entry) *Sparse {
	slices.SortStableFunc(entries, func(a, b Entry) int { return cmp.Or(a.Row-b.Row, a.Column-b.Column) })
	merged := entries[:0]
	for _, e := range entries {
		if last := len(merged) - 1; last >= 0 && merged[last].Row == e.Row && merged[last].Column == e.Column {
			merged[last].Value += e.Value
		} else {
			merged = append(merged, e)
		}
	}
	s := &Sparse{rows, columns, slices.DeleteFunc(merged, func(e Entry) bool { return e.Value == 0 }), make([]int, rows+1)}
	for _, e := range s.Entries {
		s.start[e.Row+1]++
	}
	for i := range rows {
		s.start[i+1] += s.start[i]
	}
	return s
}

func scalar(x float64) *Sparse { return NewSparse(1, 1, []Entry{{Value: x}}) }

func (s *Sparse) row(i int) []Entry { return s.Entries[s.start[i]:s.start[i+1]] }

// At returns one number.
func (s *Sparse) At(row, column int) float64 {
	entries := s.row(row)
	if i, found := slices.BinarySearchFunc(entries, column, func(e Entry, column int) int { return e.Column - column }); found {
		return entries[i].Value
	}
	return 0
}

// Symmetric returns the mean of a square matrix and its transpose. If they differ by
// more than a file's rounding, it returns nil and an entry that shows it.
func (s *Sparse) Symmetric() (*Sparse, Entry) {
	const rounding = 1e-5
	largest := make([]float64, s.Rows)
	for _, e := range s.Entries {
		largest[e.Row] = max(largest[e.Row], math.Abs(e.Value))
	}
	var halves []Entry
	for _, e := range s.Entries {
		mirror := s.At(e.Column, e.Row)
		if math.Abs(e.Value-mirror) > rounding*math.Abs(e.Value)+1e-12*max(largest[e.Row], largest[e.Column]) {
			return nil, e
		}
		halves = append(halves, Entry{e.Row, e.Column, e.Value / 2}, Entry{e.Column, e.Row, e.Value / 2})
	}
	return NewSparse(s.Rows, s.Columns, halves), Entry{}
}

// combine returns a weighted sum of matrices.
func combine(matrices []*Sparse, weights []float64) *Sparse {
	var entries []Entry
	for k, matrix := range matrices {
		for _, e := range matrix.Entries {
			entries = append(entries, Entry{e.Row, e.Column, weights[k] * e.Value})
		}
	}
	return NewSparse(matrices[0].Rows, matrices[0].Columns, entries)
}

func (s *Sparse) times(x []float64) []float64 {
	y := make([]float64, s.Rows)
	for _, e := range s.Entries {
		y[e.Row] += e.Value * x[e.Column]
	}
	return y
}

// Times returns the product with a full matrix.
func (s *Sparse) Times(x run.Matrix) run.Matrix {
	y := run.NewMatrix(s.Rows, x.Columns)
	for _, e := range s.Entries {
		vector.AddScaled(y.Row(e.Row), e.Value, x.Row(e.Column))
	}
	return y
}

func column(x []float64) run.Matrix { return run.Matrix{Rows: len(x), Columns: 1, Values: x} }
