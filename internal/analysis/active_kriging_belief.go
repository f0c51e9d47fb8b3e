package analysis

import (
	"math"

	"alea/internal/limitstate"
	"alea/internal/random"
	"alea/internal/surrogate/kriging"
)

const (
	// The surrogate is not sampled below this probability.
	leastActiveProbability = 1e-16
	// A point is suspect if a failed run is less than this many times as far from it
	// as the nearest sound one, and taken to fail if it is that many times nearer.
	suspectRatio = 1.5
)

// belief is what the runs so far say of the event, anywhere in standard space.
type belief struct {
	// space is the one that the model was fitted in.
	space activeSpace
	model *kriging.Model
	// caution widens the model's standard deviations, by how far it has been wrong.
	caution float64
	// sound and failed are the places of the runs in the plain space.
	plain         activeSpace
	sound, failed [][]float64
}

// A view is the belief at one point.
type view struct {
	// mean and sd are those of the margin, as it was fitted.
	mean, sd float64
	// chance is the probability, under the process, that the point is in the event.
	chance float64
	// crash is the distance to the nearest failed run over that to the nearest sound one.
	crash float64
}

func (b *belief) views(points [][]float64) []view {
	places := b.space.places(points)
	views, means, sds := make([]view, len(points)), make([]float64, len(points)), make([]float64, len(points))
	b.model.Predict(places, means, sds)
	if len(b.failed) > 0 {
		places = b.plain.places(points)
	}
	freedom := float64(min(b.model.Freedom(), 30))
	for i := range views {
		v := view{mean: means[i], sd: max(b.caution*sds[i], math.SmallestNonzeroFloat64), crash: math.Inf(1)}
		// The variance is estimated, so the error is Student's, by Wallace's (1959) formula.
		t := v.mean / v.sd
		z := math.Copysign(math.Sqrt(freedom*math.Log1p(t*t/freedom))*(8*freedom+1)/(8*freedom+3), t)
		if v.chance = math.Erfc(z/math.Sqrt2) / 2; len(b.failed) > 0 {
			v.crash = math.Sqrt(nearest(places[i], b.failed) / (nearest(places[i], b.sound) + 1e-300))
		}
		views[i] = v
	}
	return views
}

// inEvent is the surrogate's own answer, as 0 or 1.
func (v view) inEvent() float64 { return indicator(v.mean < 0) }

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// atMost is the mean of the point's indicator over the worst outcomes that together
// have the chance given. That mean is subadditive and above the quantile (Rockafellar
// and Uryasev 2002), so its integral bounds the probability however the errors at
// different points go together, and with no simulation of the process.
func (v view) atMost(chance float64) float64 { return min(v.chance/chance, 1) }

// atLeast is the same over the best outcomes.
func (v view) atLeast(chance float64) float64 { return max(1-(1-v.chance)/chance, 0) }

func (v view) suspect() bool { return v.crash < suspectRatio }

// upper counts as unsafe a point whose run may fail, and lower counts it as safe.
func (v view) upper(chance float64) float64 { return max(v.atMost(chance), indicator(v.suspect())) }
func (v view) lower(chance float64) float64 { return v.atLeast(chance) * indicator(!v.suspect()) }

// doubt is the part of the gap between them that more runs could close.
func (v view) doubt(chance float64) float64 {
	return (v.upper(chance) - v.lower(chance)) * indicator(v.crash > 1/suspectRatio)
}

// centres finds where the upper limit has its mass, by subset simulation and then
// so many passes of importance sampling, whose wide part finds what the levels lose.
func (b *belief) centres(chance float64, size, passes int, key random.Key) [][]float64 {
	const clusters, pessimism = 12, 2.5
	cloud := limitstate.Descend(func(points [][]float64, scores, shares []float64) {
		for i, v := range b.views(points) {
			scores[i], shares[i] = min(v.mean-pessimism*v.sd, (v.crash-suspectRatio)*(math.Abs(v.mean)+v.sd)), v.upper(chance)
		}
	}, b.space.dimension(), size, leastActiveProbability, key.Derive(0))
	for pass := 0; ; pass++ {
		if cloud.Mass() > 0.2 {
			return nil
		}
		centres := cloud.Centres(clusters, key.Derive(1).Derive(pass))
		if pass == passes || centres == nil {
			return centres
		}
		cloud = limitstate.Around(centres, b.space.dimension()).Sample(4*size, b.space.dimension(), key.Derive(2).Derive(pass))
		for i, v := range b.views(cloud.Points) {
			cloud.Weights[i] *= v.upper(chance)
		}
	}
}
