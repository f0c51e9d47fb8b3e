package limitstate

import (
	"cmp"
	"math"
	"slices"

	"alea/internal/random"
	"alea/internal/vector"
)

// Cheap is a function of standard space that costs microseconds, such as a
// surrogate. For each point it fills a score, which falls towards a region and is
// negative in it, and the share from 0 to 1 for which the point counts.
type Cheap func(points [][]float64, scores, shares []float64)

// Cloud is a weighted sample of standard space.
type Cloud struct {
	Points  [][]float64
	Weights []float64
}

// Add keeps the point itself, and not a copy.
func (c *Cloud) Add(point []float64, weight float64) {
	c.Points, c.Weights = append(c.Points, point), append(c.Weights, weight)
}

// Mass is the sum of the weights.
func (c Cloud) Mass() float64 { return vector.Sum(c.Weights) }

// Resample returns so many points of equal weight, by systematic resampling, or none
// if nothing has any weight. Copies of a point are neighbours.
func (c Cloud) Resample(count int, key random.Key) (points [][]float64) {
	step := c.Mass() / float64(count)
	due := step * key.Uniform(0)
	for i, weight := range c.Weights {
		for due -= weight; due < 0 && step > 0 && len(points) < count; due += step {
			points = append(points, c.Points[i])
		}
	}
	return points
}

// Descend runs subset simulation (Au and Beck 2001) towards the region, down to a
// probability of floor. Each level's points that go no further stand for their
// stratum, so the cloud has the law of the inputs times the shares, everywhere.
func Descend(f Cheap, dimension, size int, floor float64, key random.Key) (cloud Cloud) {
	const family = 5
	points, scores, shares := make([][]float64, size), make([]float64, size), make([]float64, size)
	for i := range points {
		points[i] = wander(make([]float64, dimension), 1, key.Derive(0).Derive(i))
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
				points[i] = wander(points[i-kept], step, key.Derive(level).Derive(i))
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

// wander proposes a move that leaves the standard normal law as it is.
func wander(from []float64, step float64, key random.Key) []float64 {
	to, kept := make([]float64, len(from)), math.Sqrt(1-step*step)
	for i, x := range from {
		to[i] = kept*x + step*key.Normal(i)
	}
	return to
}

// Centres returns those of at most so many clusters of the cloud, each with its
// share last. They start far apart (Gonzalez 1985), so that a small region gets one.
func (c Cloud) Centres(count int, key random.Key) (centres [][]float64) {
	const sample, rounds = 400, 4
	points := c.Resample(sample, key)
	if len(points) == 0 {
		return nil
	}
	dimension := len(points[0])
	nearest := func(point []float64) (best int, least float64) {
		least = math.Inf(1)
		for k, centre := range centres {
			if square := vector.SquaredDistance(point, centre); square < least {
				best, least = k, square
			}
		}
		return best, least
	}
	for centres = points[:1:1]; len(centres) < count; {
		var farthest []float64
		most := -1.0
		for _, point := range points {
			if _, square := nearest(point); square > most {
				farthest, most = point, square
			}
		}
		centres = append(centres, farthest)
	}
	for range rounds {
		means := make([][]float64, len(centres))
		for _, point := range points {
			k, _ := nearest(point)
			if means[k] == nil {
				means[k] = make([]float64, dimension+1)
			}
			means[k][dimension] += 1.0 / sample
			for i, x := range point {
				means[k][i] += (x - means[k][i]) / (sample * means[k][dimension])
			}
		}
		centres = slices.DeleteFunc(means, func(mean []float64) bool { return mean == nil })
	}
	return centres
}

// Around returns a law with a normal component at each of Centres. A quarter of it
// is about the origin, at several widths, for the regions that they miss. With no
// centre it is the standard normal law.
func Around(centres [][]float64, dimension int) *Mixture {
	const defence = 0.25
	component := func(share float64, mean []float64, scale float64) Component {
		return Component{share, mean, slices.Repeat([]float64{scale}, dimension)}
	}
	if len(centres) == 0 {
		return NewMixture([]Component{component(1, make([]float64, dimension), 1)})
	}
	left := 1.0
	var components []Component
	for _, centre := range centres {
		share := (1 - defence) * (0.7*centre[dimension] + 0.3/float64(len(centres)))
		components, left = append(components, component(share, centre[:dimension], 1)), left-share
	}
	for _, scale := range []float64{1, 1.5, 2.2, 3.2} {
		components = append(components, component(left/4, make([]float64, dimension), scale))
	}
	return NewMixture(components)
}

// Sample draws so many points, weighted so that the cloud has the standard normal law.
func (m *Mixture) Sample(count, dimension int, key random.Key) (cloud Cloud) {
	for i := range count {
		u := make([]float64, dimension)
		m.Draw(u, key.Derive(i))
		cloud.Add(u, math.Exp(m.LogWeight(u))/float64(count))
	}
	return cloud
}
