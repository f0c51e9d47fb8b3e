package limitstate

import (
	"math"
	"slices"
)

// PilotRuns is the size of a pilot sample or a cross-entropy level. The error of
// a fitted mean, which spreads the weights, grows with the dimension.
func PilotRuns(dimension int) int { return 200 + 16*dimension }

// A draw is a point with the logarithm of its weight.
type draw struct {
	u         []float64
	logWeight float64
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
	const maxLevels, fewest = 25, 8
	a.regions, a.probability = []component{centred(1, a.Dimension, 1)}, 0
	elite, lowest := PilotRuns(a.Dimension)/5, math.Inf(1)
	for round := 0; round < maxLevels && elite >= fewest; round++ {
		mixture := newMixture(a.regions)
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
	const maxPilots = 5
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
