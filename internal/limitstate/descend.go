package limitstate

import (
	"cmp"
	"math"
	"slices"

	"alea/internal/random"
)

// Cheap is a function of standard space that costs microseconds, such as a
// surrogate. For each point it fills a score, which falls towards a region and is
// negative in it, and the share from 0 to 1 for which the point counts.
type Cheap func(points [][]float64, scores, shares []float64)

// Descend runs subset simulation (Au and Beck 2001) towards the region, down to a
// probability of floor. Each level's points that go no further stand for their
// stratum, so the cloud has the law of the inputs times the shares, everywhere.
func Descend(f Cheap, dimension, size int, floor float64, key random.Key) (cloud Cloud) {
	const family = 5
	points, scores, shares := make([][]float64, size), make([]float64, size), make([]float64, size)
	for i := range points {
		points[i] = propose(make([]float64, dimension), 1, key.Derive(0).Derive(i))
	}
	f(points, scores, shares)
	step, order := 0.6, make([]int, size)
	for level, mass := 1, 1.0; ; level, mass = level+1, mass/family {
		for i := range order {
			order[i] = i
		}
		slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(scores[a], scores[b]), a-b) })
		kept := size / family
		ceiling := scores[order[kept]]
		if ceiling <= 0 || mass < floor {
			kept = 0
		}
		for _, i := range order[kept:] {
			cloud.Add(points[i], shares[i]*mass/float64(size))
		}
		if kept == 0 {
			return cloud
		}
		points, scores, shares = gathered(points, order), gathered(scores, order), gathered(shares, order)
		taken := 0
		for first := kept; first < size; first += kept {
			end := min(first+kept, size)
			for i := first; i < end; i++ {
				points[i] = propose(points[i-kept], step, key.Derive(level).Derive(i))
			}
			f(points[first:end], scores[first:end], shares[first:end])
			for i := first; i < end; i++ {
				if taken++; !(scores[i] <= ceiling) {
					points[i], scores[i], shares[i], taken = points[i-kept], scores[i-kept], shares[i-kept], taken-1
				}
			}
		}
		step = min(step*math.Exp(float64(taken)/float64(size-kept)-0.5), 1)
	}
}

func gathered[T any](values []T, order []int) []T {
	sorted := make([]T, len(order))
	for i, from := range order {
		sorted[i] = values[from]
	}
	return sorted
}

// propose proposes a move that leaves the standard normal law as it is.
func propose(from []float64, step float64, key random.Key) []float64 {
	to, kept := make([]float64, len(from)), math.Sqrt(1-step*step)
	for i, x := range from {
		to[i] = kept*x + step*key.Normal(i)
	}
	return to
}
