package law

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

const logSqrt2Pi = 0.91893853320467274178032973640562

// Phi is the standard normal law's CDF.
func Phi(u float64) Probability {
	return fromTail(math.Erfc(math.Abs(u)/math.Sqrt2)/2, u > 0)
}

// PhiInverse is the standard normal law's quantile (Wichura 1988).
func PhiInverse(p Probability) float64 {
	switch {
	case !(p.P >= 0 && p.Q >= 0):
		return math.NaN()
	case p.P <= p.Q:
		return mathext.NormalQuantile(p.P)
	}
	return -mathext.NormalQuantile(p.Q)
}

// Normal is the normal law.
type Normal struct{ Mean, SD float64 }

// Quantile implements Marginal.
func (n Normal) Quantile(p Probability) float64 { return n.fromStandard(PhiInverse(p)) }

// CDF implements Marginal.
func (n Normal) CDF(x float64) Probability { return Phi(n.toStandard(x)) }

// LogDensity implements Marginal.
func (n Normal) LogDensity(x float64) float64 {
	u := n.toStandard(x)
	return -u*u/2 - logSqrt2Pi - math.Log(n.SD)
}

func (n Normal) fromStandard(u float64) float64 { return n.Mean + n.SD*u }
func (n Normal) toStandard(x float64) float64   { return (x - n.Mean) / n.SD }
func (n Normal) moments() (mean, sd float64)    { return n.Mean, n.SD }

// LogNormal is the law of a variable whose logarithm is normal.
type LogNormal struct{ LogMean, LogSD float64 }

// LogNormalFromMoments returns the lognormal law with this mean and sd of the
// variable itself.
func LogNormalFromMoments(mean, sd float64) LogNormal {
	variance := math.Log1p(sd / mean * (sd / mean))
	return LogNormal{math.Log(mean) - variance/2, math.Sqrt(variance)}
}

// Quantile implements Marginal.
func (l LogNormal) Quantile(p Probability) float64 { return l.fromStandard(PhiInverse(p)) }

// CDF implements Marginal.
func (l LogNormal) CDF(x float64) Probability { return Phi(l.toStandard(x)) }

// LogDensity implements Marginal.
func (l LogNormal) LogDensity(x float64) float64 {
	if x <= 0 {
		return math.Inf(-1)
	}
	return Normal{l.LogMean, l.LogSD}.LogDensity(math.Log(x)) - math.Log(x)
}

func (l LogNormal) fromStandard(u float64) float64 { return math.Exp(l.LogMean + l.LogSD*u) }
func (l LogNormal) toStandard(x float64) float64   { return (math.Log(max(x, 0)) - l.LogMean) / l.LogSD }

func (l LogNormal) moments() (mean, sd float64) {
	mean = math.Exp(l.LogMean + l.LogSD*l.LogSD/2)
	return mean, mean * math.Sqrt(math.Expm1(l.LogSD*l.LogSD))
}
