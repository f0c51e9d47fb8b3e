package law

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

const eulerGamma = 0.57721566490153286060651209008240

// Exponential is the exponential law.
type Exponential struct{ Rate float64 }

// Quantile implements Marginal.
func (e Exponential) Quantile(p Probability) float64 { return p.complement().minusLog() / e.Rate }

// CDF implements Marginal.
func (e Exponential) CDF(x float64) Probability { return fromMinusLog(e.Rate * max(x, 0)).complement() }

// LogDensity implements Marginal.
func (e Exponential) LogDensity(x float64) float64 {
	if x < 0 {
		return math.Inf(-1)
	}
	return math.Log(e.Rate) - e.Rate*x
}

func (e Exponential) moments() (mean, sd float64) { return 1 / e.Rate, 1 / e.Rate }

// Weibull is the Weibull law of minima.
type Weibull struct{ Shape, Scale float64 }

// Quantile implements Marginal.
func (w Weibull) Quantile(p Probability) float64 {
	return w.Scale * math.Pow(p.complement().minusLog(), 1/w.Shape)
}

// CDF implements Marginal.
func (w Weibull) CDF(x float64) Probability {
	return fromMinusLog(math.Pow(max(x, 0)/w.Scale, w.Shape)).complement()
}

// LogDensity implements Marginal.
func (w Weibull) LogDensity(x float64) float64 {
	if x < 0 {
		return math.Inf(-1)
	}
	return math.Log(w.Shape/w.Scale) + logPower(x/w.Scale, w.Shape-1) - math.Pow(x/w.Scale, w.Shape)
}

func (w Weibull) moments() (mean, sd float64) {
	mean = w.Scale * math.Exp(logGamma(1+1/w.Shape))
	return mean, mean * math.Sqrt(math.Expm1(WeibullSpread(1/w.Shape)))
}

// WeibullSpread returns log(1 + (sd/mean)²) for the shape 1/t.
func WeibullSpread(t float64) float64 {
	if t < 1e-3 { // its series, where the difference cancels
		return t * t * (mathext.Zeta(2, 1) - t*(2*mathext.Zeta(3, 1)-t*3.5*mathext.Zeta(4, 1)))
	}
	return logGamma(1+2*t) - 2*logGamma(1+t)
}

// Gumbel is the Gumbel law of maxima.
type Gumbel struct{ Location, Scale float64 }

// GumbelFromMoments returns the Gumbel law with this mean and sd.
func GumbelFromMoments(mean, sd float64) Gumbel {
	scale := sd * math.Sqrt(6) / math.Pi
	return Gumbel{mean - eulerGamma*scale, scale}
}

// Quantile implements Marginal.
func (g Gumbel) Quantile(p Probability) float64 { return g.Location - g.Scale*math.Log(p.minusLog()) }

// CDF implements Marginal.
func (g Gumbel) CDF(x float64) Probability { return fromMinusLog(math.Exp((g.Location - x) / g.Scale)) }

// LogDensity implements Marginal.
func (g Gumbel) LogDensity(x float64) float64 {
	z := (g.Location - x) / g.Scale
	return z - math.Exp(z) - math.Log(g.Scale)
}

func (g Gumbel) moments() (mean, sd float64) {
	return g.Location + eulerGamma*g.Scale, g.Scale * math.Pi / math.Sqrt(6)
}
