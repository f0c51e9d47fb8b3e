package limitstate

import "math"

// The shares of the defensive components (Hesterberg 1995): a loose copy of each
// region's, and one wide law about the origin.
const looseShare, wideShare = 0.2, 0.12

// Proposal is a law to sample from, with what the pilots foretell of it.
type Proposal struct {
	*Mixture
	// Regions counts the parts of the event that have a component.
	Regions int
	// Heaviest is the greatest weight that the law gives a pilot's point in the event.
	Heaviest float64
	// RunsPerHit is about how many of its points are worth one of equal weight in the event.
	RunsPerHit float64
}

// Numbers returns all that defines a proposal, for ProposalOf.
func (p Proposal) Numbers() []float64 {
	return append([]float64{float64(p.Regions), p.Heaviest, p.RunsPerHit}, p.Mixture.Numbers()...)
}

// ProposalOf is the inverse of Numbers.
func ProposalOf(numbers []float64, dimension int) Proposal {
	return Proposal{mixtureOf(numbers[3:], dimension), int(numbers[0]), numbers[1], numbers[2]}
}

// Centres returns the mean of each region's component, from which another Adapter can start.
func (p Proposal) Centres() (centres [][]float64) {
	for region := range p.Regions {
		centres = append(centres, p.components[2*region].Mean) // each is followed by its loose copy
	}
	return centres
}

// proposal estimates the second moment of the law's weights from the pool.
func (a *Adapter) proposal() Proposal {
	p := Proposal{Mixture: a.mixture(), Regions: len(a.regions)}
	for _, d := range a.pool {
		weight := math.Exp(p.LogWeight(d.u))
		p.Heaviest = max(p.Heaviest, weight)
		p.RunsPerHit += weight / a.probability * math.Exp(d.logWeight) / a.probability / float64(a.pilotRuns)
	}
	return p
}

// mixture adds the defensive components. A loose copy lies nearer to the origin,
// where a noisy or curved limit state has its heaviest weights. The wide law's
// points lie about as far out as the event's.
func (a *Adapter) mixture() *Mixture {
	var components []component
	for _, region := range a.regions {
		loose := shifted(looseShare*region.Share, scaled(0.75, region.Mean))
		for i, scale := range region.Scale {
			loose.Scale[i] = max(scale, 1)
		}
		region.Share *= 1 - looseShare - wideShare
		components = append(components, region, loose)
	}
	beta := 4.0
	if a.probability > 0 {
		beta = a.beta()
	}
	return newMixture(append(components, centred(wideShare, a.Dimension, wideScale(beta, a.Dimension))))
}

// wideScale adds β² to the mean of |u|².
func wideScale(beta float64, dimension int) float64 {
	return math.Sqrt(1 + beta*beta/float64(dimension))
}
