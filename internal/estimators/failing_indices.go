package estimators

import (
	"cmp"
	"math"
	"slices"

	"alea/internal/law"
	"alea/internal/result"
	"alea/internal/vector"
)

// IndicatorIndices are the Sobol' indices of an event's indicator for one input.
type IndicatorIndices struct {
	First, Total result.Estimate
	// OneWay says that the sample fits an event that the input only ever makes more
	// likely, or only ever less. Otherwise Total may be too low.
	OneWay bool
}

// Indices returns those of every dimension, for an event of that probability.
//
// With P that probability, the indicator's closed index for a set S of inputs is
// (E[P(event | S) | event] − P) / (1 − P), a mean over the failing points
// (Perrin 2018).
func (r *FailureRegion) Indices(probability result.Estimate) []IndicatorIndices {
	directions := r.directions()
	indices := make([]IndicatorIndices, len(r.axes))
	for i, axis := range r.axes {
		column := r.column(i)
		h := r.histogram(column, axis)
		indices[i].First = r.firstOrder(h, probability)
		indices[i].Total, indices[i].OneWay = r.total(h, probability, func(j int) float64 {
			if axis.Cuts != nil {
				cell := h.bins[h.binOf[j]]
				return law.Phi(cell.low).P - law.Phi(cell.high).Q
			}
			return math.Erf(column[j] / math.Sqrt2)
		}, func(j int) bool { return directions[j*len(r.axes)+i] })
	}
	return indices
}

// failingHistogram is the density of one input given the event. Its kernels are
// boxes that hold equal shares of the sample, and so follow a sharp edge.
type failingHistogram struct {
	bins  []stretch
	binOf []int
	// weights is by bin, then by group.
	weights [][]float64
}

func (r *FailureRegion) histogram(column []float64, axis Axis) failingHistogram {
	h := failingHistogram{binOf: make([]int, len(column))}
	if axis.Cuts == nil {
		h.bins = r.equalBins(column, h.binOf)
	} else {
		for index := range len(axis.Cuts) + 1 {
			h.bins = append(h.bins, axis.cell(index))
		}
		for j, u := range column {
			h.binOf[j] = axis.cellOf(u)
		}
	}
	for range h.bins {
		h.weights = append(h.weights, make([]float64, len(r.shares)))
	}
	for j, bin := range h.binOf {
		h.weights[bin][r.groups[j]] += r.weights[j]
	}
	return h
}

// equalBins cuts a coordinate into bins of about equal weight, and notes each
// point's. A stretch that the sample plainly avoids is in no bin.
func (r *FailureRegion) equalBins(column []float64, binOf []int) []stretch {
	sorted := make([]placed, len(column))
	for j, u := range column {
		sorted[j] = placed{u, j}
	}
	slices.SortFunc(sorted, func(a, b placed) int { return cmp.Or(cmp.Compare(a.value, b.value), a.row-b.row) })

	independent := r.independent()
	count := min(math.Ceil(1.5*math.Sqrt(independent)), 128)
	avoided := func(gap stretch) bool { return gap.high-gap.low > 0.5 && gap.mass()*independent > 6 }
	var bins []stretch
	var filled float64
	last, low := math.Inf(-1), math.Inf(-1)
	for _, p := range sorted {
		switch gap := (stretch{last, p.value}); {
		case avoided(gap):
			if filled > 0 {
				bins = append(bins, stretch{low, last})
			}
			low, filled = p.value, 0
		case filled*count >= 1 && p.value > last:
			bins = append(bins, stretch{low, (last + p.value) / 2})
			low, filled = (last+p.value)/2, 0
		}
		binOf[p.row], last, filled = len(bins), p.value, filled+r.weights[p.row]
	}
	if !avoided(stretch{last, math.Inf(1)}) {
		last = math.Inf(1)
	}
	return append(bins, stretch{low, last})
}

// firstOrder uses P(event | u) = P f(u | event) / φ(u), so that the index is the
// odds of the event times the mean of that density ratio, less 1.
func (r *FailureRegion) firstOrder(h failingHistogram, probability result.Estimate) result.Estimate {
	// A conditional probability above 1 is noise. Cutting it there would bias the
	// mean, so only a bin far too narrow for its points is widened.
	const mostConditional = 2
	p := probability.Value
	masses := make([]float64, len(h.bins))
	for b, bin := range h.bins {
		masses[b] = max(bin.mass(), p*vector.Sum(h.weights[b])/mostConditional)
	}
	ratio, stderr := r.jackknife(func(without int) (ratio float64) {
		for b, mass := range masses {
			if mass > 0 {
				ratio += r.meanSquared(h.weights[b], without) / mass
			}
		}
		return ratio
	})
	odds := func(p float64) float64 { return p / (1 - min(p, 1)) }
	excess, spread := max(ratio-1, 0), r.reach()*stderr
	value := odds(p) * excess
	// The errors of the ratio and of the probability combine on a log scale.
	above := math.Hypot(spread/max(ratio, 1), math.Log(odds(probability.High)/odds(p)))
	below := math.Hypot(spread/max(ratio, 1), math.Log(odds(p)/odds(probability.Low)))
	high := odds(p) * (max(ratio, 1)*math.Exp(above) - 1)
	low := min(value*math.Exp(-below), odds(p)*(ratio-1-spread))
	return r.share(value, low, high, math.Hypot(odds(p)*stderr, excess*probability.Stderr))
}

// total needs no density in many dimensions. Fix the other inputs, and let the
// event take a share q of this input's law. Rank its values in any order, and score
// them uniformly from −1 to 1: the mean score of the failing ones is at most 1 − q,
// and just that if they are the top ones. So the mean score of the sample is at
// most E[1 − q | event], which is (1 − P) times the total index.
//
// The rising or the falling order is exact if the input acts one way. Two others
// replace it where they do plainly better: the order of the density ratio, and a
// direction that depends on the other inputs.
func (r *FailureRegion) total(h failingHistogram, probability result.Estimate, rising func(j int) float64, upwards func(j int) bool) (index result.Estimate, oneWay bool) {
	scores := make([]float64, len(r.weights))
	for j := range scores {
		scores[j] = rising(j)
	}
	plain := r.byGroup(func(j int) float64 { return scores[j] })
	turned := r.byGroup(func(j int) float64 {
		if upwards(j) {
			return scores[j]
		}
		return -scores[j]
	})
	sign := math.Copysign(1, r.mean(plain, noneLeftOut))
	value, stderr := r.jackknife(func(without int) float64 { return sign * r.mean(plain, without) })
	oneWay = true
	for _, other := range [][]float64{r.scoresByRatio(h), turned} {
		gain, noise := r.jackknife(func(without int) float64 { return r.mean(other, without) - sign*r.mean(plain, without) })
		if gain > r.plainly()*noise+1e-9 && r.mean(other, noneLeftOut) > value {
			value, stderr = r.jackknife(func(without int) float64 { return r.mean(other, without) })
			oneWay = false
		}
	}
	// A mean of scores is skewed near 1, and nearer to normal on Fisher's (1921) scale.
	centre, spread := math.Atanh(min(value, 1-1e-15)), r.reach()*stderr/max(1-value*value, 1e-15)
	low, high := math.Tanh(centre-spread)/(1-probability.Low), math.Tanh(centre+spread)/(1-min(probability.High, 1))
	if oneWay {
		// Noise has a sign too, which would raise the index of an idle input.
		value = math.Sqrt(max(r.meanSquared(plain, noneLeftOut), 0))
	}
	safe := 1 - probability.Value
	index = r.share(value/safe, low, high, math.Hypot(stderr, value*probability.Stderr/safe)/safe)
	if !oneWay && r.HasIntervals() {
		index.High = 1
	}
	return index, oneWay
}

// plainly is how many standard errors chance seldom gives to any of the inputs.
func (r *FailureRegion) plainly() float64 {
	return student(1-0.02/float64(len(r.axes)), effectiveCount(r.shares)-1)
}

// scoresByRatio sums, by group, the scores in the order of the density ratio that
// the other groups show.
func (r *FailureRegion) scoresByRatio(h failingHistogram) []float64 {
	totals, masses, order := make([]float64, len(h.bins)), make([]float64, len(h.bins)), make([]int, len(h.bins))
	for b, bin := range h.bins {
		totals[b], masses[b], order[b] = vector.Sum(h.weights[b]), bin.mass(), b
	}
	sums := make([]float64, len(r.shares))
	for g := range sums {
		ratio := func(b int) float64 { return (totals[b] - h.weights[b][g]) / masses[b] }
		slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(ratio(b), ratio(a)), a-b) })
		above := 0.0
		for _, b := range order {
			sums[g] += h.weights[b][g] * (1 - 2*above - masses[b])
			above += masses[b]
		}
	}
	return sums
}

// directions guesses, for each coordinate of each point and from its other
// coordinates alone, whether the event lies upwards. The guess is the sign of a
// linear form, whose coefficients are the second moments of the other half of
// the sample. It tells two opposite failure regions apart.
func (r *FailureRegion) directions() []bool {
	// More points than this would not sharpen a sign.
	const learnFrom = 4096
	d := len(r.axes)
	moments := [2][]float64{make([]float64, d*d), make([]float64, d*d)}
	for j, weight := range r.weights[:min(len(r.weights), learnFrom)] {
		u := r.point(j)
		for i := range u {
			row := moments[r.groups[j]%2][i*d:][:d]
			vector.AddScaled(row, weight*u[i], u)
			row[i] = 0
		}
	}
	upwards := make([]bool, len(r.coordinates))
	for j := range r.weights {
		u := r.point(j)
		for i := range u {
			upwards[j*d+i] = vector.Dot(u, moments[1-r.groups[j]%2][i*d:]) > 0
		}
	}
	return upwards
}
