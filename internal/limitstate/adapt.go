package limitstate

import (
	"errors"
	"math"
	"slices"

	"alea/internal/law"
	"alea/internal/random"
)

const (
	// The shares of the defensive components (Hesterberg 1995): a loose copy of each
	// region's, and one wide law about the origin.
	looseShare, wideShare = 0.2, 0.12

	maxLevels = 25
	maxPilots = 5
	maxHunts  = 6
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

	regions []Component
	// probability is the last pilot's estimate, or 0.
	probability float64
	// crashes says that runs fail in a region that matters, which then counts as unsafe.
	crashes bool
	keys    int
	// pool is the points in the event among the last pilotRuns.
	pool      []draw
	pilotRuns int
}

// PilotRuns is the size of a pilot sample or a cross-entropy level. The error of
// a fitted mean, which spreads the weights, grows with the dimension.
func PilotRuns(dimension int) int { return 200 + 16*dimension }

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
			return Proposal{Mixture: NewMixture(a.regions), Regions: 1}, err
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

// mixture adds the defensive components. A loose copy lies nearer to the origin,
// where a noisy or curved limit state has its heaviest weights. The wide law's
// points lie about as far out as the event's.
func (a *Adapter) mixture() *Mixture {
	var components []Component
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
	return NewMixture(append(components, centred(wideShare, a.Dimension, wideScale(beta, a.Dimension))))
}

// wideScale adds β² to the mean of |u|².
func wideScale(beta float64, dimension int) float64 {
	return math.Sqrt(1 + beta*beta/float64(dimension))
}

func (a *Adapter) add(missed []Component) {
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
func (a *Adapter) settle(regions []Component) { a.regions = a.seedless(regions) }

// seedless leaves the seeds their own law, and makes the shares sum to 1.
func (a *Adapter) seedless(regions []Component) []Component {
	for _, region := range regions {
		for _, seed := range a.Seeds {
			region.Mean[seed], region.Scale[seed] = 0, 1
		}
	}
	return normalised(regions)
}

func (a *Adapter) sample(mixture *Mixture, size int) ([][]float64, []float64, error) {
	points, key := make([][]float64, size), a.nextKey()
	for j := range points {
		points[j] = make([]float64, a.Dimension)
		mixture.Draw(points[j], key.Derive(j))
	}
	margins, err := a.Margins(points)
	return points, margins, err
}

// below returns the draws whose margin is under a level.
func (a *Adapter) below(level float64, mixture *Mixture, points [][]float64, margins []float64) (draws []draw) {
	for j, margin := range margins {
		if margin < level || a.crashes && math.IsNaN(margin) {
			draws = append(draws, draw{points[j], mixture.LogWeight(points[j])})
		}
	}
	return draws
}

// climb moves one component from the origin to the event through levels of the
// margin (Rubinstein 1997). It stops where it gets no nearer, and reports
// whether the event is common enough for the inputs' own law.
func (a *Adapter) climb() (plain bool, err error) {
	const fewest = 8
	a.regions, a.probability = []Component{centred(1, a.Dimension, 1)}, 0
	elite, lowest := PilotRuns(a.Dimension)/5, math.Inf(1)
	for round := 0; round < maxLevels && elite >= fewest; round++ {
		mixture := NewMixture(a.regions)
		points, margins, err := a.sample(mixture, PilotRuns(a.Dimension))
		if err != nil {
			return false, err
		}
		if hits := a.below(0, mixture, points, margins); len(hits) >= max(elite/2, fewest) {
			if round > 0 {
				a.settle(refit(a.regions, hits))
			}
			return round == 0, nil
		}
		sorted := slices.DeleteFunc(slices.Sorted(slices.Values(margins)), math.IsNaN)
		if len(sorted) <= elite {
			break
		}
		// Ties at the level are taken in, unless they are the plateau that most points are on.
		level := sorted[elite]
		if level < sorted[len(sorted)*3/4] {
			level = math.Nextafter(level, math.Inf(1))
		}
		if draws := a.below(level, mixture, points, margins); len(draws) >= 5 {
			a.settle(refit(a.regions, draws))
		}
		if level > 0.9*lowest {
			elite = elite * 2 / 3
		}
		lowest = min(lowest, level)
	}
	return false, nil
}

// refine fits the regions to pilot samples until their weights are even enough.
// The pilots are pooled, as one sample of the mean of their laws (Cornuet et al. 2012).
func (a *Adapter) refine() error {
	var laws []*Mixture
	var pool []draw
	for len(laws) < maxPilots {
		mixture := a.mixture()
		points, margins, err := a.sample(mixture, PilotRuns(a.Dimension))
		if err != nil {
			return err
		}
		hits := a.below(0, mixture, points, margins)
		if laws, pool = append(laws, mixture), append(pool, hits...); len(pool) == 0 {
			a.probability = 0
			return nil
		}
		_, worth := weigh(hits)
		for j := 0; j < len(pool) && len(laws) > 1; j++ {
			var density logSum
			for _, earlier := range laws {
				density.add(-earlier.LogWeight(pool[j].u))
			}
			pool[j].logWeight = math.Log(float64(len(laws))) - density.log()
		}
		total, _ := weigh(pool)
		a.pool, a.pilotRuns = pool, len(laws)*len(points)
		a.probability = total / float64(a.pilotRuns)
		if a.settle(refit(a.regions, pool)); worth > 0.06*float64(len(points)) {
			break
		}
	}
	return nil
}

// weigh returns the sum of the weights, and how many equal ones they are worth.
func weigh(draws []draw) (total, worth float64) {
	var sum, squares logSum
	for _, d := range draws {
		sum.add(d.logWeight)
		squares.add(2 * d.logWeight)
	}
	return math.Exp(sum.log()), math.Exp(2*sum.log() - squares.log())
}
