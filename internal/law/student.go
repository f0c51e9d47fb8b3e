package law

import "math"

// Student is Student's t law. The square of its standard form, over DF, follows
// the beta prime law with shapes 1/2 and DF/2.
type Student struct{ DF, Location, Scale float64 }

// Past these log odds a tail is a power law to rounding, and the odds may overflow.
const powerTail = 50

// Quantile implements Marginal.
func (s Student) Quantile(p Probability) float64 {
	square, outside := newBetaPrime(0.5, s.DF/2), min(2*min(p.P, p.Q), 1)
	var root float64
	if logOdds := -(math.Log(outside) + math.Log(square.b) + square.logBeta()) / square.b; logOdds > powerTail {
		root = math.Exp(logOdds / 2)
	} else {
		u := PhiInverse(p)
		guess := math.Expm1(u * u / s.DF * (1 + 0.5/s.DF))
		root = math.Sqrt(square.quantile(Above(outside), guess))
	}
	return s.Location + s.Scale*math.Copysign(root*math.Sqrt(s.DF), p.P-p.Q)
}

// CDF implements Marginal.
func (s Student) CDF(x float64) Probability {
	square, root := newBetaPrime(0.5, s.DF/2), s.rootOdds(x)
	if logOdds := 2 * math.Log(root); logOdds > powerTail {
		return fromTail(math.Exp(-square.b*logOdds-square.logBeta())/s.DF, x > s.Location)
	}
	within, _ := square.at(fromOdds(root * root))
	return fromTail(within.Q/2, x > s.Location)
}

// LogDensity implements Marginal.
func (s Student) LogDensity(x float64) float64 {
	return -(s.DF+1)/2*softplus(2*math.Log(s.rootOdds(x))) -
		newBetaPrime(0.5, s.DF/2).logBeta() - math.Log(s.Scale*math.Sqrt(s.DF))
}

func (s Student) rootOdds(x float64) float64 {
	return math.Abs(x-s.Location) / s.Scale / math.Sqrt(s.DF)
}

func (s Student) moments() (mean, sd float64) {
	mean, sd = math.NaN(), math.NaN()
	if s.DF > 1 {
		mean = s.Location
	}
	if s.DF > 2 {
		sd = s.Scale * math.Sqrt(s.DF/(s.DF-2))
	}
	return mean, sd
}
