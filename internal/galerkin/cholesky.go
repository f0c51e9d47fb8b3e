package galerkin

import (
	"context"
	"fmt"
	"math"
	"slices"

	"alea/internal/run"
	"alea/internal/vector"
)

// An Envelope is an order of the unknowns that keeps the entries near the diagonal,
// and the part of each row that a Cholesky factor then fills (George and Liu 1981).
type Envelope struct {
	// order lists the unknowns, and rank is its inverse.
	order, rank []int
	// first is the first column of each row, in that order.
	first []int
	// Size counts the numbers of the factor.
	Size int
}

// NewEnvelope covers some symmetric matrices, in the reverse order of Cuthill and McKee (1969).
func NewEnvelope(matrices []*Sparse) *Envelope {
	n := matrices[0].Rows
	var places []Entry
	for _, matrix := range matrices {
		for _, e := range matrix.Entries {
			places = append(places, Entry{e.Row, e.Column, 1})
		}
	}
	graph, seen := NewSparse(n, n, places), make([]bool, n)
	e := &Envelope{rank: make([]int, n), first: make([]int, n)}
	for root := range n {
		if seen[root] {
			continue
		}
		// The end of one sweep is far out, and so is a better start for the next.
		part := sweep(graph, root, seen)
		for range 2 {
			for _, unknown := range part {
				seen[unknown] = false
			}
			part = sweep(graph, part[len(part)-1], seen)
		}
		e.order = append(e.order, part...)
	}
	slices.Reverse(e.order)
	for i, unknown := range e.order {
		e.rank[unknown] = i
	}
	for i, unknown := range e.order {
		e.first[i] = i
		for _, entry := range graph.row(unknown) {
			e.first[i] = min(e.first[i], e.rank[entry.Column])
		}
		e.Size += i - e.first[i] + 1
	}
	return e
}

// sweep lists the unknowns that are tied to root, breadth first, and those with few ties first.
func sweep(graph *Sparse, root int, seen []bool) []int {
	queue := []int{root}
	seen[root] = true
	for next := 0; next < len(queue); next++ {
		before := len(queue)
		for _, e := range graph.row(queue[next]) {
			if !seen[e.Column] {
				seen[e.Column], queue = true, append(queue, e.Column)
			}
		}
		slices.SortStableFunc(queue[before:], func(a, b int) int { return len(graph.row(a)) - len(graph.row(b)) })
	}
	return queue
}

// A cholesky is the factor L of a matrix L Lᵀ. Each row ends at the diagonal.
type cholesky struct {
	*Envelope
	rows [][]float64
}

// factor returns an error that wraps ErrIndefinite, if the matrix is not positive definite.
func (e *Envelope) factor(ctx context.Context, matrix *Sparse) (*cholesky, error) {
	const singular = 1e-13
	c, memory := &cholesky{e, make([][]float64, len(e.order))}, make([]float64, e.Size)
	for i, unknown := range e.order {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		first := e.first[i]
		row := memory[:i-first+1]
		c.rows[i], memory = row, memory[len(row):]
		for _, entry := range matrix.row(unknown) {
			if j := e.rank[entry.Column]; j <= i {
				row[j-first] = entry.Value
			}
		}
		for j := first; j < i; j++ {
			from, other := max(first, e.first[j]), c.rows[j]
			row[j-first] = (row[j-first] - vector.Dot(row[from-first:j-first], other[from-e.first[j]:])) / other[len(other)-1]
		}
		diagonal := row[i-first]
		pivot := diagonal - vector.Dot(row[:i-first], row)
		if !(pivot > singular*math.Abs(diagonal)) {
			return nil, fmt.Errorf("%w: its mean is singular or has a negative direction, which shows at row %d", ErrIndefinite, unknown+1)
		}
		row[i-first] = math.Sqrt(pivot)
	}
	return c, nil
}

// solve replaces each column of x by the solution for it.
func (c *cholesky) solve(x run.Matrix) {
	if x.Columns == 1 {
		c.solveVector(x.Values)
		return
	}
	for i, row := range c.rows {
		own := x.Row(c.order[i])
		for k, l := range row[:len(row)-1] {
			vector.AddScaled(own, -l, x.Row(c.order[c.first[i]+k]))
		}
		vector.Scale(own, 1/row[len(row)-1])
	}
	for i, row := range slices.Backward(c.rows) {
		own := x.Row(c.order[i])
		vector.Scale(own, 1/row[len(row)-1])
		for k, l := range row[:len(row)-1] {
			vector.AddScaled(x.Row(c.order[c.first[i]+k]), -l, own)
		}
	}
}

// solveVector works in the factor's order, where a row's numbers lie side by side.
func (c *cholesky) solveVector(x []float64) {
	y := make([]float64, len(x))
	for i, row := range c.rows {
		y[i] = (x[c.order[i]] - vector.Dot(y[c.first[i]:i], row)) / row[len(row)-1]
	}
	for i, row := range slices.Backward(c.rows) {
		x[c.order[i]] = y[i] / row[len(row)-1]
		vector.AddScaled(y[c.first[i]:], -x[c.order[i]], row[:len(row)-1])
	}
}
