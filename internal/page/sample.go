package page

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

func column(points [][]float64, position int) []float64 {
	values := make([]float64, len(points))
	for i, point := range points {
		values[i] = point[position]
	}
	return values
}

func finiteSorted(values []float64) []float64 {
	sorted := slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return !(math.Abs(x) < 1e300) })
	slices.Sort(sorted)
	return sorted
}

// pick chooses at most so many of count indices, in whole stretches, since a stride
// would keep to a part of a Sobol' sequence's range.
func pick(count, most int) (indices []int) {
	const stretch = 16
	if count <= most {
		for i := range count {
			indices = append(indices, i)
		}
		return indices
	}
	for part, parts := 0, most/stretch; part < parts; part++ {
		for i := range stretch {
			indices = append(indices, part*count/parts+i)
		}
	}
	return indices
}

func correlationSize(xs, ys []float64) float64 { return math.Abs(stat.Correlation(xs, ys, nil)) }

// binEdges cuts a range into equal bins, as many as suit a sample of that size (Rice's rule).
func binEdges(low, high float64, size, most int) []float64 {
	bins := min(max(int(2*math.Cbrt(float64(size))), 5), most)
	edges := make([]float64, bins+1)
	for i := range edges {
		edges[i] = low + (high-low)*float64(i)/float64(bins)
	}
	edges[bins] = high
	return edges
}

// shares gives each bin its share of the values' weights, which are equal if nil.
func shares(edges, values, weights []float64) []float64 {
	sums, total := make([]float64, len(edges)-1), 0.0
	for i, x := range values {
		weight := 1.0
		if weights != nil {
			weight = weights[i]
		}
		if total += weight; edges[0] <= x && x <= edges[len(edges)-1] {
			above, _ := slices.BinarySearch(edges, x)
			sums[max(above-1, 0)] += weight
		}
	}
	for i := range sums {
		sums[i] /= total
	}
	return sums
}

// thin keeps few enough of the ranks of a sample to draw it, and all of those in its tails.
func thin(count int) (ranks []int) {
	for rank := 0; rank < count; rank += max(1, min(count/100, rank/10, (count-rank)/10)) {
		ranks = append(ranks, rank)
	}
	return ranks
}
