package law

import (
	"math"
	"slices"
)

// A blend is a mixture of continuous laws that points can be drawn from.
type blend struct {
	Marginal
	mean, sd float64
}

func (b *blend) moments() (mean, sd float64) { return b.mean, b.sd }

// solvedMixture finds its quantiles in about ten evaluations of its CDF.
type solvedMixture struct {
	mixture
	span span
}

func (m solvedMixture) Quantile(p Probability) float64 { return m.span.quantile(m.CDF, p) }

// solved makes a mixture quick to draw from, given a typical one of its laws.
// Loguniform laws may span hundreds of decades, so they are mixed in logarithms.
func (m mixture) solved(typical Marginal) Marginal {
	if bulk, is := typical.(LogUniform); is {
		inLogs := func(l LogUniform) Marginal { return Uniform{logRatio(l.Min, bulk.Min), logRatio(l.Max, bulk.Min)} }
		var logs mixture
		for i, law := range m.laws {
			logs.add(inLogs(law.(LogUniform)), m.weights[i])
		}
		return exponentiated{logs.solved(inLogs(bulk)), bulk.Min, m.Quantile(never), m.Quantile(always)}
	}
	return Tabulate(solvedMixture{m, span{m.Quantile(never), m.Quantile(always), typical.Quantile(half), halfWidth(typical)}})
}

func halfWidth(law Marginal) float64 { return (law.Quantile(Phi(1)) - law.Quantile(Phi(-1))) / 2 }

// exponentiated is the law, from low to high, of an x such that log(x/unit) has the law of.
type exponentiated struct {
	of              Marginal
	unit, low, high float64
}

func (e exponentiated) Quantile(p Probability) float64 {
	root := math.Exp(e.of.Quantile(p) / 2) // whose square alone may be out of range
	return min(max(e.unit*root*root, e.low), e.high)
}

func (e exponentiated) CDF(x float64) Probability { return e.of.CDF(logRatio(max(x, 0), e.unit)) }

func (e exponentiated) LogDensity(x float64) float64 {
	if x <= 0 {
		return math.Inf(-1)
	}
	return e.of.LogDensity(logRatio(x, e.unit)) - math.Log(x)
}

// NewPredictive returns the mixture of continuous laws of one family, which with their
// weights are a quadrature rule over uncertain parameters. A moment that rests on the
// least likely of them is taken not to exist.
func NewPredictive(laws []Marginal, weights []float64) Marginal {
	const unlikely, agreement = 1e-7, 0.01
	var all, likely mixture
	top := slices.Max(weights)
	for i, law := range laws {
		if all.add(law, weights[i]); weights[i] > unlikely*top {
			likely.add(law, weights[i])
		}
	}
	typical := laws[slices.Index(weights, top)]
	b := &blend{Marginal: all.solved(typical)}
	b.mean, b.sd = all.moments()
	mean, sd := likely.moments()
	if !(math.Abs(b.sd-sd) < agreement*sd) {
		b.sd = math.NaN()
	}
	if !(math.Abs(b.mean-mean) < agreement*halfWidth(typical)) {
		b.mean, b.sd = math.NaN(), math.NaN()
	}
	return b
}

// NewKernel returns the Gaussian kernel estimate (Rosenblatt 1956; Parzen 1962)
// from weighted values in [low, high]. What spills over a finite bound is
// reflected back, once (Schuster 1985). The error is a *ParameterError.
func NewKernel(values, weights []float64, bandwidth, low, high float64) (Marginal, error) {
	const reach = 40 // bandwidths, past which a kernel underflows
	var kernels mixture
	for i, x := range values {
		kernels.add(Normal{x, bandwidth}, weights[i])
		for _, bound := range []float64{low, high} {
			if math.Abs(x-bound) < reach*bandwidth {
				kernels.add(Normal{bound + (bound - x), bandwidth}, weights[i])
			}
		}
	}
	mean, sd := kernels.moments()
	b := &blend{solvedMixture{kernels, span{math.Inf(-1), math.Inf(1), mean, sd}}, mean, sd}
	if !math.IsInf(low, 0) || !math.IsInf(high, 0) {
		var err error
		if b.Marginal, err = Truncate(b.Marginal, low, high); err != nil {
			return nil, invalid("bandwidth", "bandwidth is far too wide for the bounds %s", interval(low, high))
		}
		b.mean, b.sd = kernelMomentsWithin(kernels, low, high)
	}
	b.Marginal = Tabulate(b.Marginal)
	return b, nil
}

func kernelMomentsWithin(kernels mixture, low, high float64) (mean, sd float64) {
	const far = 40
	var sum spread
	for i, law := range kernels.laws {
		kernel := law.(Normal)
		a, b := max(kernel.toStandard(low), -far), min(kernel.toStandard(high), far)
		if mass := between(Phi(a), Phi(b)); mass > 1e-30 {
			atA, atB := math.Exp(-a*a/2-logSqrt2Pi)/mass, math.Exp(-b*b/2-logSqrt2Pi)/mass
			variance := 1 + a*atA - b*atB - (atA-atB)*(atA-atB)
			sum.add(kernels.weights[i]*mass, kernel.fromStandard(atA-atB), kernel.SD*math.Sqrt(max(variance, 0)))
		}
	}
	return sum.moments()
}
