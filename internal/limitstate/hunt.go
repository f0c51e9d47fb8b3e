package limitstate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"alea/internal/law"
	"alea/internal/random"
)

const (
	// HuntScouts is the least that a hunt costs.
	HuntScouts = 200
	// The most chains that follow the event, and failed runs.
	eventChains, crashChains = 24, 6
	// heavyWeight, in units of the probability, is the weight of a point that the
	// law does not cover.
	heavyWeight = 25
)

// A chain wanders inside the event from a scout that fell in it, and so drifts to
// the likely part of that region. It needs no gradient, and not even a margin that varies.
type chain struct {
	u []float64
	// crash says that it follows failed runs instead.
	crash  bool
	spread float64
	moves  int
	// trail is the second half of its path.
	trail [][]float64
}

func (c *chain) accepts(margin float64) bool {
	return c.crash && math.IsNaN(margin) || !c.crash && margin < 0
}

// propose keeps the standard normal law (Cotter et al. 2013). It moves a random
// half of the coordinates, so that those which do not matter can take long steps.
func (c *chain) propose(key random.Key) []float64 {
	u, kept := slices.Clone(c.u), math.Sqrt(1-c.spread*c.spread)
	surely := key.Below(2*len(u), len(u))
	for i := range u {
		if i == surely || key.Uniform(len(u)+i) < 0.5 {
			u[i] = kept*u[i] + c.spread*key.Normal(i)
		}
	}
	return u
}

// hunt returns components for the regions that the law misses. Its scouts come from
// normal laws wide enough to hit any half-space at about this distance, in any
// number of dimensions.
func (a *Adapter) hunt(beta float64, mostChains int) ([]component, error) {
	key, scouts := a.nextKey(), make([][]float64, HuntScouts)
	for j := range scouts {
		scouts[j] = scaled(max(1, beta*(0.3+0.6*float64(j)/HuntScouts)), normals(key.Derive(j), a.Dimension))
	}
	margins, err := a.Margins(scouts)
	if err != nil {
		return nil, err
	}
	var chains []*chain
	for _, kind := range []chain{{spread: 0.6}, {spread: 0.6, crash: true}} {
		limit := len(chains) + mostChains
		if kind.crash {
			limit = len(chains) + crashChains
		}
		for j, margin := range margins {
			if c := kind; len(chains) < limit && c.accepts(margin) && !a.shadows(scouts[j]) {
				c.u = scouts[j]
				chains = append(chains, &c)
			}
		}
	}
	if chains, err = a.wander(chains); err != nil {
		return nil, err
	}
	chains = slices.DeleteFunc(chains, func(c *chain) bool { return a.covers(c) || a.isRemote(c) })
	a.crashes = a.crashes || slices.ContainsFunc(chains, func(c *chain) bool { return c.crash })
	return pooled(chains), nil
}

// shadows reports whether u lies behind a known region as seen from the origin:
// whether its weight would be light, however far it were moved sideways.
func (a *Adapter) shadows(u []float64) bool {
	var ratio logSum
	for _, c := range a.regions {
		ratio.add(math.Log(c.Share) + floats.Dot(c.Mean, u) - floats.Dot(c.Mean, c.Mean)/2)
	}
	return -ratio.log() < math.Log(heavyWeight*a.probability)
}

// wander advances the chains, a batch a step, and returns those that never came
// upon a known region.
func (a *Adapter) wander(chains []*chain) ([]*chain, error) {
	steps, key := min(30+2*a.Dimension, 120), a.nextKey()
	for step := 0; step < steps && len(chains) > 0; step++ {
		proposals := make([][]float64, len(chains))
		for j, c := range chains {
			proposals[j] = c.propose(key.Derive(step).Derive(j))
		}
		margins, err := a.Margins(proposals)
		if err != nil {
			return nil, err
		}
		for j, c := range chains {
			// These factors balance when a third of the steps are taken.
			if c.accepts(margins[j]) {
				c.u, c.moves, c.spread = proposals[j], c.moves+1, min(1.21*c.spread, 1)
			} else {
				c.spread /= 1.1
			}
			if step >= steps/2 {
				c.trail = append(c.trail, c.u)
			}
		}
		// Runs that fail at random form no region, and a chain finds no second one.
		chains = slices.DeleteFunc(chains, func(c *chain) bool { return a.shadows(c.u) || c.crash && 10*c.moves < step-10 })
	}
	return chains, nil
}

// covers reports whether most of a chain's trail has light weights.
func (a *Adapter) covers(c *chain) bool {
	if a.probability == 0 {
		return false
	}
	mixture, light := a.mixture(), 0
	for _, u := range c.trail {
		if mixture.LogWeight(u) < math.Log(heavyWeight*a.probability) {
			light++
		}
	}
	return 2*light > len(c.trail)
}

// isRemote reports whether a chain is held so far out that its region adds
// nothing. It counts only coordinates that chance cannot have kept from 0.
func (a *Adapter) isRemote(c *chain) bool {
	squares := 0.0
	for i := range c.u {
		nearest := math.Inf(1)
		for _, u := range c.trail {
			nearest = min(nearest, math.Abs(u[i]))
		}
		if nearest > 3.5 {
			squares += nearest * nearest
		}
	}
	return law.Phi(-math.Sqrt(squares)).P < 1e-4*a.probability
}

// pooled returns a component for each direction in which chains ended. If there
// are many the event may surround the origin, and one more is centred there.
func pooled(chains []*chain) (components []component) {
	type pool struct {
		sum   []float64
		count float64
	}
	var pools []*pool
	for _, c := range chains {
		mean := make([]float64, len(c.u))
		for _, u := range c.trail {
			floats.AddScaled(mean, 1/float64(len(c.trail)), u)
		}
		// Noise lengthens a mean, but adds nothing to its product with another.
		signal := norm(denoised(mean, trailNoise))
		at := slices.IndexFunc(pools, func(p *pool) bool {
			other := scaled(1/p.count, p.sum)
			return floats.Dot(mean, other) > 0.75*signal*norm(denoised(other, trailNoise/p.count))
		})
		if at < 0 {
			pools = append(pools, &pool{mean, 1})
		} else {
			floats.Add(pools[at].sum, mean)
			pools[at].count++
		}
	}
	for _, p := range pools {
		components = append(components, shifted(1, denoised(scaled(1/p.count, p.sum), trailNoise/p.count)))
	}
	if len(pools) < manyRegions/2 {
		return components
	}
	squares := 0.0
	for _, c := range chains {
		squares += floats.Dot(c.u, c.u) / float64(len(chains)*len(c.u))
	}
	return append(components, centred(float64(len(pools)), len(chains[0].u), math.Sqrt(max(squares, 1))))
}

// trailNoise is about the variance of a coordinate of a trail's mean.
const trailNoise = 0.4
