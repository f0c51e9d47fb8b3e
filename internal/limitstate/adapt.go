package limitstate

import (
	"errors"

	"alea/internal/law"
	"alea/internal/random"
)

const (
	maxHunts = 6
	// manyRegions may be parts of one that surrounds the origin, and get a centred component too.
	manyRegions = 12
	// plainBeta is the distance within which an event needs no other law than the inputs' own.
	plainBeta = 1.3
)

// Why no law could be trusted to cover the event.
var (
	ErrNotReached = errors.New("the event was not reached, or too seldom to fit a law to it")
	ErrScattered  = errors.New("the search kept finding parts of the event that the sampling law did not cover")
)

// Adapter builds a law that covers an event. It begins at design points or by the
// cross-entropy method, fits the law to pilot samples, and hunts for regions that
// the law misses, until a hunt finds none.
type Adapter struct {
	Margins   Margins
	Dimension int
	Key       random.Key
	// Seeds are the dimensions in which no value is like its neighbours, so that
	// there is nothing to fit.
	Seeds []int

	regions []component
	// probability is the last pilot's estimate, or 0.
	probability float64
	// crashes says that runs fail in a region that matters, which then counts as unsafe.
	crashes bool
	keys    int
	// pool is the points in the event among the last pilotRuns.
	pool      []draw
	pilotRuns int
}

// Run returns the law. centres are design points, and with none the cross-entropy
// method finds the way.
func (a *Adapter) Run(centres [][]float64) (Proposal, error) {
	for _, centre := range centres {
		tail := law.Phi(-norm(centre)).P
		a.regions, a.probability = append(a.regions, shifted(tail, centre)), a.probability+tail
	}
	if len(centres) >= manyRegions {
		a.regions = append(a.regions, centred(a.probability, a.Dimension, wideScale(norm(centres[0]), a.Dimension)))
	}
	a.settle(a.regions)
	if len(centres) == 0 || a.beta() < plainBeta {
		if plain, err := a.climb(); err != nil || plain {
			return Proposal{Mixture: newMixture(a.regions), Regions: 1}, err
		}
	}
	return a.Cover()
}

// Crashes reports whether a hunt found a region that matters in which runs fail.
func (a *Adapter) Crashes() bool { return a.crashes }

// Cover fits the law to the regions known so far, and to those that hunts add.
func (a *Adapter) Cover() (Proposal, error) {
	for hunt := range maxHunts {
		if err := a.refine(); err != nil {
			return Proposal{}, err
		}
		beta := a.beta()
		if a.probability == 0 {
			beta = float64(4 + 4*min(hunt, 1))
		}
		missed, err := a.hunt(beta, eventChains)
		switch {
		case err != nil:
			return Proposal{}, err
		case len(missed) > 0:
			a.add(missed)
		case a.probability > 0:
			return a.proposal(), nil
		case hunt > 0:
			return Proposal{}, ErrNotReached
		}
	}
	return Proposal{}, ErrScattered
}

func (a *Adapter) nextKey() random.Key {
	a.keys++
	return a.Key.Derive(a.keys)
}

// beta is the distance of a plane that cuts off the probability.
func (a *Adapter) beta() float64 {
	return -law.PhiInverse(law.Below(min(a.probability, 0.5)))
}

func (a *Adapter) add(missed []component) {
	if a.probability == 0 {
		a.regions = nil
	}
	share := 1 / float64(max(1, len(a.regions)))
	for _, region := range missed {
		region.Share *= share
		a.regions = append(a.regions, region)
	}
	a.settle(a.regions)
}

// settle makes these the regions.
func (a *Adapter) settle(regions []component) { a.regions = a.seedless(regions) }

// seedless leaves the seeds their own law, and makes the shares sum to 1.
func (a *Adapter) seedless(regions []component) []component {
	for _, region := range regions {
		for _, seed := range a.Seeds {
			region.Mean[seed], region.Scale[seed] = 0, 1
		}
	}
	return normalised(regions)
}
