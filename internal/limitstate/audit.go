package limitstate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// auditChains is fewer than a hunt's own, since most audits find nothing.
	auditChains = 12
	// auditPoints is the most points of the event that are sorted into regions.
	auditPoints = 400
	// fewDimensions is the most in which one small sample measures a region.
	fewDimensions = 10
)

// Audit reports whether an estimate of the probability lacks a region that holds
// more than tolerated. failing are its points in the event, of equal weights. If
// it does, Cover gives a law for all the regions.
func (a *Adapter) Audit(failing [][]float64, probability, tolerated float64) (lacking bool, err error) {
	failing = thinned(failing, auditPoints)
	a.probability = probability
	a.settle(a.clusters(failing))
	missed, err := a.hunt(a.beta(), auditChains)
	if err != nil || len(missed) == 0 {
		return false, err
	}
	missed, counted := a.seedless(missed), probability*a.unseenShare(failing)
	for _, size := range []int{HuntScouts, PilotRuns(a.Dimension), PilotRuns(a.Dimension)} {
		mass, hits, err := a.unshadowed(newMixture(missed), size)
		if err == nil && mass > counted+tolerated {
			a.add(missed)
			return true, nil
		}
		// In many dimensions a chain's mean is a poor centre, around which a sample finds too little.
		if err != nil || mass < tolerated/4 || a.Dimension <= fewDimensions {
			return false, err
		}
		missed = a.seedless(refit(missed, hits))
	}
	return false, nil
}

// unseenShare is how much of the event a fair sample like this one leaves unshadowed,
// as it does if there are many small regions. Each half is judged by the other's regions.
func (a *Adapter) unseenShare(failing [][]float64) (share float64) {
	halves := [2][][]float64{failing[:len(failing)/2], failing[len(failing)/2:]}
	for i, half := range halves {
		other := *a
		other.settle(a.clusters(halves[1-i]))
		for _, u := range half {
			if !other.shadows(u) {
				share += 1 / float64(len(failing))
			}
		}
	}
	return share
}

func thinned(points [][]float64, most int) (kept [][]float64) {
	for i := range min(len(points), most) {
		kept = append(kept, points[i*len(points)/min(len(points), most)])
	}
	return kept
}

// clusters returns a component for each direction in which many points lie, by mean
// shift (Fukunaga and Hostetler 1975).
func (a *Adapter) clusters(points [][]float64) (components []component) {
	// Neighbours in a chain are alike, so it takes several points to be worth one.
	const shifts, pointsPerDraw = 3, 5
	least, left := a.beta()*a.beta()/2, slices.Clone(points)
	for len(left) > 0 && len(components) < manyRegions {
		centre, count := left[0], 1.0
		for range shifts {
			sum, members := make([]float64, a.Dimension), 0.0
			for _, u := range left {
				if floats.Dot(u, centre) > least {
					floats.Add(sum, u)
					members++
				}
			}
			if members > 0 {
				centre, count = scaled(1/members, sum), members
			}
		}
		left = slices.DeleteFunc(left[1:], func(u []float64) bool { return floats.Dot(u, centre) > least })
		components = append(components, shifted(count, denoised(centre, min(pointsPerDraw/count, 1))))
	}
	return components
}

// unshadowed samples the part of the event that is outside the known regions. Its
// probability leaves out the heaviest point, which may be a fluke.
func (a *Adapter) unshadowed(mixture *Mixture, size int) (mass float64, hits []draw, err error) {
	points, margins, err := a.sample(mixture, size)
	if err != nil {
		return 0, nil, err
	}
	hits = slices.DeleteFunc(a.below(0, mixture, points, margins), func(d draw) bool { return a.shadows(d.u) })
	var total, heaviest float64
	for _, d := range hits {
		total, heaviest = total+math.Exp(d.logWeight), max(heaviest, math.Exp(d.logWeight))
	}
	return (total - heaviest) / float64(size), hits, nil
}
