package plan

import (
	"math"

	"alea/internal/random"
)

// Hypercube is a Latin hypercube whose points lie at the centres of their cells.
// It has, for each dimension, the cell of each point.
type Hypercube [][]int

// NewHypercube draws a plain one.
func NewHypercube(key random.Key, points, dimensions int) Hypercube {
	h := make(Hypercube, dimensions)
	for dimension := range h {
		cells, draws := make([]int, points), key.Derive(dimension)
		for i := range cells {
			j := draws.Below(i, i+1)
			cells[i], cells[j] = cells[j], i
		}
		h[dimension] = cells
	}
	return h
}

// Len is the number of points.
func (h Hypercube) Len() int { return len(h[0]) }

// At returns a point's coordinate in the unit cube.
func (h Hypercube) At(point, dimension int) float64 {
	return (float64(h[dimension][point]) + 0.5) / float64(h.Len())
}

// Qualities are the three measures of a hypercube.
type Qualities struct {
	// Distance is the least between two points.
	Distance float64
	// Correlation is the largest in size between two dimensions.
	Correlation float64
	// Discrepancy is the centred L2 one (Hickernell 1998).
	Discrepancy float64
}

// Qualities measures the hypercube. Its products are converted before they are
// added, so that no processor fuses the two steps and rounds otherwise.
func (h Hypercube) Qualities() Qualities {
	n, least, pairs, singles := float64(h.Len()), math.MaxInt, 0.0, 0.0
	for i := range h.Len() {
		singles += h.singleTerm(i)
		pairs += h.pairTerm(i, i)
		for j := range i {
			least = min(least, h.squaredDistance(i, j))
			pairs += float64(2 * h.pairTerm(i, j))
		}
	}
	square := math.Pow(13.0/12, float64(len(h))) - 2*singles/n + pairs/(n*n)
	q := Qualities{Distance: math.Sqrt(float64(least)) / n, Discrepancy: math.Sqrt(max(0, square))}
	for k := range h {
		for l := range k {
			q.Correlation = max(q.Correlation, math.Abs(float64(h.product(k, l))/float64(h.product(k, k))))
		}
	}
	return q
}

// squaredDistance is counted in cells.
func (h Hypercube) squaredDistance(i, j int) (sum int) {
	for _, cells := range h {
		sum += (cells[i] - cells[j]) * (cells[i] - cells[j])
	}
	return sum
}

// offset is twice a cell's distance from the middle of its column, with its sign.
func offset(cells []int, i int) int { return 2*cells[i] + 1 - len(cells) }

// product is proportional to the covariance of two dimensions.
func (h Hypercube) product(k, l int) (sum int) {
	for i := range h.Len() {
		sum += offset(h[k], i) * offset(h[l], i)
	}
	return sum
}

// singleFactor is 1 + |z|/2 - z²/2, z being a coordinate less 1/2.
func singleFactor(cells []int, i int) float64 {
	z, n := max(offset(cells, i), -offset(cells, i)), len(cells)
	return 1 + float64(z*(2*n-z))/float64(8*n*n)
}

// pairFactor is 1 + (|z| + |z'| - |z - z'|)/2: on the same side of the middle, 1
// plus the lesser distance from it.
func pairFactor(cells []int, i, j int) float64 {
	a, b := offset(cells, i), offset(cells, j)
	return 1 + float64(max(0, min(a, b), -max(a, b)))/float64(2*len(cells))
}

func (h Hypercube) singleTerm(i int) float64 {
	term := 1.0
	for _, cells := range h {
		term *= singleFactor(cells, i)
	}
	return term
}

func (h Hypercube) pairTerm(i, j int) float64 {
	term := 1.0
	for _, cells := range h {
		term *= pairFactor(cells, i, j)
	}
	return term
}
