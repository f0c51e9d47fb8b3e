package estimators

import (
	"math"
	"slices"

	"alea/internal/result"
)

const (
	// perturbationFolds cuts the sample so that each part is reweighted by the worst
	// case that the others show. Otherwise the noise of every idle input would count.
	perturbationFolds = 4
	// MaxSolvedDelta is the largest perturbation tried for doubling a probability.
	MaxSolvedDelta = 0.9
	ascentSteps    = 16
)

// Perturbed is the worst case among the laws that, in standard space, move each
// mean by up to Delta and scale each sd by up to 1 ± Delta (Perrin 2018).
type Perturbed struct {
	Delta result.Estimate
	// Factor multiplies the probability, and FactorBound is its one-sided upper limit.
	Factor      result.Estimate
	FactorBound float64
	// Individual and Total are, by dimension, the indices ζ and τ.
	Individual, Total []result.Estimate
	// Points is the effective number of points after reweighting.
	Points float64
}

// tilt is a normal law in place of the standard one.
type tilt struct {
	mean, sd float64
	// The log of the density ratio is this polynomial.
	constant, linear, square float64
}

func newTilt(mean, sd float64) tilt {
	precision := 1 / (sd * sd)
	return tilt{mean, sd, -math.Log(sd) - mean*mean*precision/2, mean * precision, (1 - precision) / 2}
}

func (t *tilt) logRatio(u float64) float64 { return t.constant + u*(t.linear+u*t.square) }

func densityRatio(tilts []tilt, u []float64) float64 {
	var sum float64
	for i := range tilts {
		sum += tilts[i].logRatio(u[i])
	}
	return math.Exp(sum)
}

// worstCase is the search for the tilts that raise the probability most. With one
// fold, the tilts are fitted to the very points that they reweight.
type worstCase struct {
	*FailureRegion
	delta float64
	folds [][]tilt
	// leans has, like folds, the side to which the sample plainly draws the mean and
	// the sd before any reweighting: −1, 1, or 0 for none.
	leans [][][2]float64
	steps int
}

func (r *FailureRegion) newWorstCase(delta float64, folds int) *worstCase {
	w := &worstCase{FailureRegion: r, delta: delta}
	for range folds {
		w.folds = append(w.folds, slices.Repeat([]tilt{newTilt(0, 1)}, len(r.axes)))
		w.leans = append(w.leans, make([][2]float64, len(r.axes)))
	}
	return w
}

func (w *worstCase) fold(j int) int { return w.groups[j] % len(w.folds) }

// ascend gives each tilt the moments of the reweighted sample, as far as delta
// allows: an EM step (Dempster, Laird and Rubin 1977).
func (w *worstCase) ascend() {
	for fold, tilts := range w.folds {
		var total, totalSquares float64
		sums, squares := make([]float64, len(tilts)), make([]float64, len(tilts))
		for j, weight := range w.weights {
			if len(w.folds) > 1 && w.fold(j) == fold {
				continue
			}
			weight *= densityRatio(tilts, w.point(j))
			total, totalSquares = total+weight, totalSquares+weight*weight
			for i, u := range w.point(j) {
				sums[i] += weight * u
				squares[i] += weight * u * u
			}
		}
		noise := math.Sqrt(totalSquares*w.Points/w.independent()) / total
		for i, axis := range w.axes {
			if !axis.Discrete {
				mean := w.move(tilts[i].mean, sums[i]/total, noise, &w.leans[fold][i][0])
				variance := max((squares[i]-2*mean*sums[i])/total+mean*mean, 0)
				tilts[i] = newTilt(mean, 1+w.move(tilts[i].sd-1, math.Sqrt(variance)-1, noise, &w.leans[fold][i][1]))
			}
		}
	}
	w.steps++
}

// move takes a parameter towards its EM value, within delta. EM alone would creep
// where an input is weak, and drift with the noise of the reweighted moments. So a
// parameter that leans stays at its limit until the sample plainly draws it back.
func (w *worstCase) move(from, to, noise float64, lean *float64) float64 {
	const plain = 2.5
	step := (to - from) / noise
	if w.steps == 0 && math.Abs(step) > plain {
		*lean = math.Copysign(1, step)
	}
	if step**lean < -plain {
		*lean = 0
	}
	switch {
	case *lean != 0:
		return *lean * w.delta
	case math.Abs(step) < 1 && len(w.folds) > 1:
		// It would add more noise than probability to the other fold.
		return from
	}
	return min(max(to, -w.delta), w.delta)
}

func (w *worstCase) fit() *worstCase {
	for range ascentSteps {
		w.ascend()
	}
	return w
}

func (w *worstCase) ratio(j int) float64 { return densityRatio(w.folds[w.fold(j)], w.point(j)) }

func (w *worstCase) factor() float64 { return w.mean(w.byGroup(w.ratio), noneLeftOut) }

// approachDoubling scales delta and the tilts. The log of the factor grows as a
// power of delta between 1 and 2, so this step gains a factor of 3 at least.
func (w *worstCase) approachDoubling() {
	step := math.Pow(math.Ln2/max(math.Log(w.factor()), math.Ln2/4), 2.0/3)
	step = min(max(step, 0.25), MaxSolvedDelta/w.delta)
	w.delta *= step
	for _, tilts := range w.folds {
		for i, t := range tilts {
			tilts[i] = newTilt(t.mean*step, 1+(t.sd-1)*step)
		}
	}
}

// Perturb returns the worst case for a given size of the perturbations.
func (r *FailureRegion) Perturb(delta float64) Perturbed {
	return r.newWorstCase(delta, perturbationFolds).fit().describe()
}

// WorstLaws returns the mean and the sd of each dimension, in standard space, in the
// worst case that the whole sample shows for a size of the perturbations.
func (r *FailureRegion) WorstLaws(delta float64) (means, sds []float64) {
	for _, t := range r.newWorstCase(delta, 1).fit().folds[0] {
		means, sds = append(means, t.mean), append(sds, t.sd)
	}
	return means, sds
}

// Double returns the perturbation whose worst case doubles the probability, and
// whether there is one.
func (r *FailureRegion) Double() (Perturbed, bool) {
	const start, finalSteps, tolerance = 0.02, 8, 1e-3
	w := r.newWorstCase(start, perturbationFolds)
	for step := range ascentSteps + finalSteps {
		if step < ascentSteps {
			w.ascend()
		}
		w.approachDoubling()
	}
	p := w.describe()
	if r.HasIntervals() {
		// The log of the factor is about proportional to delta.
		at := func(factor float64) float64 { return min(w.delta*math.Ln2/math.Log(max(factor, 1)), 1) }
		p.Delta = result.Interval(w.delta, at(p.Factor.High), at(p.Factor.Low), w.delta*p.Factor.Stderr/(2*math.Ln2))
	}
	return p, math.Abs(p.Factor.Value-2) < tolerance
}

// describe reports the cross-fitted worst case, which errs low. Its intervals
// also take in those of the worst case of the whole sample, which errs high.
func (w *worstCase) describe() Perturbed {
	p, whole := w.reweight(), w.newWorstCase(w.delta, 1).fit().reweight()
	widen := func(e *result.Estimate, other result.Estimate) {
		e.Low, e.High = min(e.Low, other.Low), max(e.High, other.High)
	}
	widen(&p.Factor, whole.Factor)
	p.FactorBound = max(p.FactorBound, whole.FactorBound)
	for i := range w.axes {
		widen(&p.Individual[i], whole.Individual[i])
		widen(&p.Total[i], whole.Total[i])
	}
	return p
}

func (w *worstCase) reweight() Perturbed {
	ratios, reweighted := make([]float64, len(w.weights)), make([]float64, len(w.weights))
	for j, weight := range w.weights {
		ratios[j] = w.ratio(j)
		reweighted[j] = weight * ratios[j]
	}
	all := w.byGroup(func(j int) float64 { return ratios[j] })
	logFactor, logError := w.jackknife(func(without int) float64 { return math.Log(w.mean(all, without)) })
	factor, spread := math.Exp(logFactor), math.Exp(w.reach()*logError)
	p := Perturbed{
		Delta: result.Value(w.delta), Factor: result.Interval(factor, factor/spread, factor*spread, factor*logError),
		FactorBound: factor * math.Exp(student(max(2*w.confidence-1, 0), w.freedom)*logError), Points: effectiveCount(reweighted),
	}
	shareOfRise := func(rise func(without int) float64) result.Estimate {
		value, stderr := w.jackknife(func(without int) float64 { return rise(without) / (w.mean(all, without) - 1) })
		return w.share(value, value-w.reach()*stderr, value+w.reach()*stderr, stderr)
	}
	for i := range w.axes {
		own := w.column(i)
		for j, u := range own {
			own[j] = math.Exp(w.folds[w.fold(j)][i].logRatio(u))
		}
		alone := w.byGroup(func(j int) float64 { return own[j] })
		others := w.byGroup(func(j int) float64 { return ratios[j] / own[j] })
		p.Individual = append(p.Individual, shareOfRise(func(without int) float64 { return w.mean(alone, without) - 1 }))
		p.Total = append(p.Total, shareOfRise(func(without int) float64 { return w.mean(all, without) - w.mean(others, without) }))
	}
	return p
}
