package limitstate

import (
	"math"
	"slices"

	"alea/internal/random"
	"alea/internal/vector"
)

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
	if len(centres) == 0 {
		return newMixture([]component{centred(1, dimension, 1)})
	}
	left := 1.0
	var components []component
	for _, centre := range centres {
		share := (1 - defence) * (0.7*centre[dimension] + 0.3/float64(len(centres)))
		components, left = append(components, shifted(share, centre[:dimension])), left-share
	}
	for _, scale := range []float64{1, 1.5, 2.2, 3.2} {
		components = append(components, centred(left/4, dimension, scale))
	}
	return newMixture(components)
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
