// Package estimators turns runs into estimates with intervals, in one pass and
// in memory that does not grow with the sample.
//
// A statistic is a smooth function Ψ of the mean of a vector U that each row
// yields. Means accumulates U and knows the intervals; an estimator supplies only
// U and Ψ.
package estimators

import "alea/internal/random"

// The kinds of interval.
const (
	// Replicates is the jackknife over independent sets of rows.
	Replicates = "replicates"
	// Delta is the delta method, for independent rows.
	Delta = "delta"
	// Bootstrap resamples independent rows.
	Bootstrap = "bootstrap"
)

// Scheme says how intervals are made.
type Scheme struct {
	Kind string
	// Replicates is the number of sets, for that kind. Row r is in set r mod Replicates.
	Replicates int
	// Key drives the bootstrap.
	Key random.Key
}

const (
	minBatches = 32
	maxBatches = 1024
	// batchBudget is how many sums the bootstrap may keep, minBatches permitting.
	batchBudget = 1 << 22
	// maxExactSupport bounds the statistics for which the delta method keeps
	// co-moments, whose cost is quadratic. Wider ones use the jackknife.
	maxExactSupport = 72
)

func (s Scheme) batches(width int) int {
	switch s.Kind {
	case Replicates:
		return s.Replicates
	case Bootstrap:
		return min(max(batchBudget/width, minBatches), maxBatches)
	default:
		return minBatches
	}
}

// Sums is all that Means remembers of the rows.
type Sums struct {
	// Counts has the number of rows in each batch; row r is in batch r mod len(Counts).
	Counts []int
	// Batches has the sum of U over each batch, one batch after another.
	Batches []float64
	// Products has, support after support, the lower triangle of the sum of U Uᵀ.
	Products []float64
}

// Means accumulates a vector U row by row, so that its state does not depend on
// how the rows were delivered.
type Means struct {
	Sums
	scheme   Scheme
	width    int
	supports [][]int
	// productsAt locates each support in Products; the last entry is the end.
	productsAt []int
	gathered   [maxExactSupport]float64
}

// newMeans returns an empty accumulator for a vector of that width. A support
// lists the components of U that some statistics read.
func newMeans(width int, supports [][]int, scheme Scheme) *Means {
	m := &Means{scheme: scheme, width: width, supports: supports, productsAt: make([]int, len(supports)+1)}
	for i, support := range supports {
		m.productsAt[i+1] = m.productsAt[i]
		if n := len(support); scheme.Kind == Delta && n <= maxExactSupport {
			m.productsAt[i+1] += n * (n + 1) / 2
		}
	}
	batches := scheme.batches(width)
	m.Sums = Sums{make([]int, batches), make([]float64, batches*width), make([]float64, m.productsAt[len(supports)])}
	return m
}

// Restore takes over the sums of an accumulator made with the same arguments. It
// reports whether they fit.
func (m *Means) Restore(sums Sums) bool {
	fits := len(sums.Counts) == len(m.Counts) && len(sums.Batches) == len(m.Batches) && len(sums.Products) == len(m.Products)
	if fits {
		m.Sums = sums
	}
	return fits
}

func (m *Means) batch(k int) []float64 { return m.Batches[k*m.width : (k+1)*m.width] }

// products returns the co-moments of a support, which are empty if it has none.
func (m *Means) products(support int) []float64 {
	return m.Products[m.productsAt[support]:m.productsAt[support+1]]
}

// Add takes in the vector of the row with that index.
func (m *Means) Add(row int, u []float64) {
	k := row % len(m.Counts)
	m.Counts[k]++
	sums := m.batch(k)[:len(u)]
	for i, value := range u {
		sums[i] += value
	}
	m.eachTriangle(u, func(triangle, u []float64) {
		for i, ui := range u {
			line := triangle[:i+1]
			for j, uj := range u[:i+1] {
				line[j] += ui * uj
			}
			triangle = triangle[i+1:]
		}
	})
}

// Rescale makes the sums what they would be had each component of U been
// multiplied by its factor. Powers of two lose nothing.
func (m *Means) Rescale(factors []float64) {
	for k := range m.Counts {
		sums := m.batch(k)
		for i, factor := range factors {
			sums[i] *= factor
		}
	}
	m.eachTriangle(factors, func(triangle, factors []float64) {
		for i := range factors {
			for j := range i + 1 {
				triangle[j] *= factors[i] * factors[j]
			}
			triangle = triangle[i+1:]
		}
	})
}

// eachTriangle visits the co-moments of every support that has them, along with
// that support's components of a vector.
func (m *Means) eachTriangle(vector []float64, visit func(triangle, components []float64)) {
	if len(m.Products) == 0 {
		return
	}
	for s, support := range m.supports {
		if triangle := m.products(s); len(triangle) > 0 {
			for i, component := range support {
				m.gathered[i] = vector[component]
			}
			visit(triangle, m.gathered[:len(support)])
		}
	}
}
