package law

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Gamma is the gamma law.
type Gamma struct{ Shape, Scale float64 }

// Quantile implements Marginal.
func (g Gamma) Quantile(p Probability) float64 {
	a, peak := g.Shape, logPeak(g.Shape)
	// Wilson and Hilferty (1931), or the lower tail's asymptote, which is never too high.
	root := 1 - 1/(9*a) + PhiInverse(p)/(3*math.Sqrt(a))
	guess := max(a*root*root*root, math.Exp((logGamma(a+1)-p.minusLog())/a))
	return g.Scale * invertCDF(p, guess, func(x float64) (Probability, float64, float64) {
		return incompleteGamma(a, x), math.Exp(peak - deviance(a, x)), a - x
	})
}

// CDF implements Marginal.
func (g Gamma) CDF(x float64) Probability { return incompleteGamma(g.Shape, max(x, 0)/g.Scale) }

// LogDensity implements Marginal.
func (g Gamma) LogDensity(x float64) float64 {
	switch {
	case x < 0:
		return math.Inf(-1)
	case x == 0:
		return logPower(0, g.Shape-1) - math.Log(g.Scale)
	}
	return logPeak(g.Shape) - deviance(g.Shape, x/g.Scale) - math.Log(x)
}

func (g Gamma) moments() (mean, sd float64) { return g.Shape * g.Scale, math.Sqrt(g.Shape) * g.Scale }

// incompleteGamma is the CDF of the gamma law of scale 1.
func incompleteGamma(a, x float64) Probability {
	// The beta prime law with a vast second shape is the gamma law, to rounding.
	const vast = 0x1p200
	switch {
	case math.IsNaN(x):
		return Probability{x, x}
	case x > vast:
		return always
	case a > 1e4: // gonum cuts its series short
		cdf, _ := newBetaPrime(a, vast).at(fromOdds(x / vast))
		return cdf
	case x < a:
		if lower := mathext.GammaIncReg(a, x); lower < 0.9 {
			return Below(lower)
		}
	}
	return Above(mathext.GammaIncRegComp(a, x))
}

func logGamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}

// logPeak and deviance split log(x^a e^-x / Γ(a)) into logPeak(a) - deviance(a, x),
// neither of which loses digits when a is large (Loader 2000).
func logPeak(a float64) float64 {
	if a < 12 {
		return a*math.Log(a) - a - logGamma(a)
	}
	s := 1 / (a * a)
	stirling := (1.0/12 - s*(1.0/360-s*(1.0/1260-s*(1.0/1680-s*(1.0/1188-s*691/360360))))) / a
	return math.Log(a)/2 - logSqrt2Pi - stirling
}

func deviance(a, x float64) float64 { return x - a - a*logRatio(x, a) }
