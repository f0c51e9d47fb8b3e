package law

import "math"

// betaPrime is the law of the odds x/(1 - x) of a beta variable x. Working with
// odds keeps the digits of both x and 1 - x, which gonum's incomplete beta
// function does not.
type betaPrime struct{ a, b, peak float64 }

func newBetaPrime(a, b float64) betaPrime {
	return betaPrime{a, b, logPeak(min(a, b)) + (logPeak(max(a, b)) - logPeak(a+b))}
}

func fromOdds(odds float64) Probability {
	if math.IsInf(odds, 1) {
		return always
	}
	return Probability{odds / (1 + odds), 1 / (1 + odds)}
}

// logKernel returns log(x^a (1 - x)^b / B(a, b)), the log density of the log odds.
func (l betaPrime) logKernel(x Probability) float64 {
	return l.peak - deviance(l.a, (l.a+l.b)*x.P) - deviance(l.b, (l.a+l.b)*x.Q)
}

// logBeta returns log B(a, b).
func (l betaPrime) logBeta() float64 {
	return -l.peak - l.a*math.Log1p(l.b/l.a) - l.b*math.Log1p(l.a/l.b)
}

// at returns the beta law's CDF at x, and the density of the log odds there.
func (l betaPrime) at(x Probability) (cdf Probability, density float64) {
	density = math.Exp(l.logKernel(x))
	if x.P*(l.b+1) < x.Q*(l.a+1) {
		return Below(density / betaFraction(l.a, l.b, x)), density
	}
	return Above(density / betaFraction(l.b, l.a, x.complement())), density
}

// betaFraction evaluates the continued fraction of DiDonato and Morris (1992) by
// the method of Lentz (1976).
func betaFraction(a, b float64, x Probability) float64 {
	const maxTerms = 1e6
	gap := a*x.Q - b*x.P + 1
	value := a * gap / (a + 1)
	c, d := value, 0.0
	for m := 1.0; m < maxTerms; m++ {
		ratio := x.P / (a + (2*m - 1))
		shared := m * (b - m) * ratio
		numerator := (a + (m - 1)) * (a + b + (m - 1)) * ratio * shared
		denominator := m + shared + (a+m)*(gap+m*(1+x.Q))/(a+2*m+1)
		c, d = denominator+numerator/c, 1/(denominator+numerator*d)
		value *= c * d
		if !(math.Abs(c*d-1) > 0x1p-52) {
			break
		}
	}
	return value
}

// quantile returns odds. The guess may be NaN.
func (l betaPrime) quantile(p Probability, guess float64) float64 {
	if math.IsNaN(guess) { // the log odds are roughly normal
		guess = l.a / l.b * math.Exp(PhiInverse(p)*math.Sqrt(1/l.a+1/l.b))
	}
	return invertCDF(p, guess, func(odds float64) (Probability, float64, float64) {
		x := fromOdds(odds)
		cdf, density := l.at(x)
		return cdf, density, l.a*x.Q - l.b*x.P
	})
}
