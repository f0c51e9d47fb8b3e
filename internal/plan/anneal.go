package plan

import (
	"math"

	"alea/internal/random"
)

// The criteria for which a hypercube is annealed.
const (
	Maximin     = "maximin"
	Correlation = "correlation"
	Discrepancy = "discrepancy"
)

// An energy is a criterion to lower, kept up to date as two points i and j swap
// their cells in dimension k. Both methods are called before the swap.
type energy interface {
	change(k, i, j int) float64
	accept(k, i, j int)
}

// Anneal improves the hypercube by swaps within a dimension, which keep it Latin
// (Morris and Mitchell 1995; Jin, Chen and Sudjianto 2005). The temperature follows a
// falling share of accepted uphill swaps, so no criterion's scale has to be known.
func (h Hypercube) Anneal(criterion string, key random.Key, swaps int) {
	const firstShare, lastShare, gain, hotPart = 0.2, 0.0005, 0.1, 0.9
	var e energy
	switch criterion {
	case Maximin:
		e = newRepulsion(h)
	case Correlation:
		e = newCovariances(h)
	default:
		e = newUnevenness(h)
	}
	temperature, hot := 0.0, hotPart*float64(swaps)
	for step := range swaps {
		draws := key.Derive(step)
		k, i := draws.Below(0, len(h)), draws.Below(1, h.Len())
		j := (i + 1 + draws.Below(2, h.Len()-1)) % h.Len()
		change := e.change(k, i, j)
		accepted := change <= 0
		if !accepted && float64(step) < hot {
			if temperature == 0 {
				temperature = change
			}
			accepted = change < -temperature*math.Log(draws.Uniform(3))
			temperature *= 1 + gain*firstShare*math.Pow(lastShare/firstShare, float64(step)/hot)
			if accepted {
				temperature /= 1 + gain
			}
		}
		if accepted {
			e.accept(k, i, j)
			h[k][i], h[k][j] = h[k][j], h[k][i]
		}
	}
}

func squareTable[T any](size int, entry func(i, j int) T) [][]T {
	table := make([][]T, size)
	for i := range table {
		table[i] = make([]T, size)
		for j := range i + 1 {
			table[i][j] = entry(i, j)
			table[j][i] = table[i][j]
		}
	}
	return table
}

// repulsion is the logarithm of the sum of distance^-32, a smooth stand-in for the
// least distance (Morris and Mitchell's φp).
type repulsion struct {
	h       Hypercube
	squares [][]int
	// peak is the most that sum has been since it was last added up afresh.
	sum, peak float64
}

func newRepulsion(h Hypercube) *repulsion {
	r := &repulsion{h: h, squares: squareTable(h.Len(), h.squaredDistance)}
	r.addUp()
	return r
}

func repel(square int) float64 {
	x := 1 / float64(square)
	x *= x
	x *= x
	x *= x
	return x * x
}

func (r *repulsion) addUp() {
	r.sum = 0
	for i, row := range r.squares {
		for _, square := range row[:i] {
			r.sum += repel(square)
		}
	}
	r.peak = r.sum
}

// shift is what the swap adds to the squared distance from i to l, and takes from that of j.
func shift(cells []int, i, j, l int) int {
	return (cells[j] - cells[i]) * (cells[j] + cells[i] - 2*cells[l])
}

func (r *repulsion) gain(k, i, j int) (gain float64) {
	for l, fromI := range r.squares[i] {
		if l != i && l != j {
			by, fromJ := shift(r.h[k], i, j, l), r.squares[j][l]
			gain += repel(fromI+by) - repel(fromI) + repel(fromJ-by) - repel(fromJ)
		}
	}
	return gain
}

func (r *repulsion) change(k, i, j int) float64 { return math.Log1p(max(-1, r.gain(k, i, j)/r.sum)) }

func (r *repulsion) accept(k, i, j int) {
	r.sum += r.gain(k, i, j)
	for l := range r.squares {
		if l != i && l != j {
			by := shift(r.h[k], i, j, l)
			r.squares[i][l] += by
			r.squares[j][l] -= by
			r.squares[l][i], r.squares[l][j] = r.squares[i][l], r.squares[j][l]
		}
	}
	if r.peak = max(r.peak, r.sum); r.sum < 1e-8*r.peak { // it has lost half of its digits
		r.addUp()
	}
}

// covariances is the sum of the squared correlations between dimensions (Owen 1994).
type covariances struct {
	h        Hypercube
	products [][]int
}

func newCovariances(h Hypercube) covariances { return covariances{h, squareTable(len(h), h.product)} }

// after is the product of dimensions k and l after the swap.
func (c covariances) after(k, l, i, j int) int {
	return c.products[k][l] - 4*(c.h[k][i]-c.h[k][j])*(c.h[l][i]-c.h[l][j])
}

func (c covariances) change(k, i, j int) (change float64) {
	for l, before := range c.products[k] {
		if after := c.after(k, l, i, j); l != k {
			change += float64(after-before) * float64(after+before)
		}
	}
	return change
}

func (c covariances) accept(k, i, j int) {
	for l := range c.h {
		if l != k {
			c.products[k][l] = c.after(k, l, i, j)
			c.products[l][k] = c.products[k][l]
		}
	}
}

// unevenness is the squared centred L2 discrepancy, times the square of the size.
type unevenness struct {
	h       Hypercube
	singles []float64
	pairs   [][]float64
}

func newUnevenness(h Hypercube) unevenness {
	u := unevenness{h: h, pairs: squareTable(h.Len(), h.pairTerm)}
	for i := range h.Len() {
		u.singles = append(u.singles, h.singleTerm(i))
	}
	return u
}

// ownRatios are the factors on the terms of i alone, and the divisors on those of j.
func (u unevenness) ownRatios(k, i, j int) (single, pair float64) {
	cells := u.h[k]
	return singleFactor(cells, j) / singleFactor(cells, i), pairFactor(cells, j, j) / pairFactor(cells, i, i)
}

func (u unevenness) change(k, i, j int) float64 {
	scaled := func(ofI, ofJ, ratio float64) float64 { return (ratio - 1) * (ofI - ofJ/ratio) }
	single, pair := u.ownRatios(k, i, j)
	change := scaled(u.pairs[i][i], u.pairs[j][j], pair) - 2*float64(u.h.Len())*scaled(u.singles[i], u.singles[j], single)
	for l := range u.pairs {
		if l != i && l != j {
			change += 2 * scaled(u.pairs[i][l], u.pairs[j][l], pairFactor(u.h[k], j, l)/pairFactor(u.h[k], i, l))
		}
	}
	return change
}

func (u unevenness) accept(k, i, j int) {
	single, pair := u.ownRatios(k, i, j)
	u.singles[i], u.singles[j] = u.singles[i]*single, u.singles[j]/single
	u.pairs[i][i], u.pairs[j][j] = u.pairs[i][i]*pair, u.pairs[j][j]/pair
	for l := range u.pairs {
		if l != i && l != j {
			ratio := pairFactor(u.h[k], j, l) / pairFactor(u.h[k], i, l)
			u.pairs[i][l] *= ratio
			u.pairs[j][l] /= ratio
			u.pairs[l][i], u.pairs[l][j] = u.pairs[i][l], u.pairs[j][l]
		}
	}
}
