package law

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
)

// MaxEntropyNames are what may be known of a law of maximum entropy.
var MaxEntropyNames = []string{"min", "max", "mean", "sd"}

// MaxEntropy returns the form of the law with the most entropy (Jaynes 1957),
// given some of MaxEntropyNames. The error is a *ParameterError.
func MaxEntropy(names []string) (Form, error) {
	has := func(name string) bool { return slices.Contains(names, name) }
	if (!has("min") || !has("max")) && (!has("mean") || len(names) < 2) {
		return Form{}, invalid("", "maxent needs min and max, or mean with one of min, max and sd: with less, no law has the most entropy")
	}
	known := func(values []float64) knowledge {
		k := knowledge{math.Inf(-1), math.Inf(1), math.NaN(), math.NaN()}
		fields := map[string]*float64{"min": &k.low, "max": &k.high, "mean": &k.mean, "sd": &k.sd}
		for i, name := range names {
			*fields[name] = values[i]
		}
		if !has("mean") {
			k.mean = k.low/2 + k.high/2
		}
		return k
	}
	return Form{
		Family: "maxent", Names: names, positive: []string{"sd"},
		check: func(values []float64) error { return known(values).check() },
		build: func(values []float64) Marginal { return known(values).law() },
	}, nil
}

// knowledge has infinite open sides, and an sd of NaN if that is not known.
type knowledge struct{ low, high, mean, sd float64 }

// remote is the lopsidedness from which the farther bound counts as open: the sliver
// of probability that it might hold would be lost in rounding.
const remote = 1e7

// lopsidedness is how many times farther from the mean one bound is than the other.
func (k knowledge) lopsidedness() float64 {
	below, above := k.mean-k.low, k.high-k.mean
	return max(below, above) / min(below, above)
}

func (k knowledge) open() bool { return k.lopsidedness() >= remote }

func (k knowledge) check() error {
	const rounding = 1e-12
	if err := checkRange([]float64{k.low, k.high}); err != nil {
		return err
	}
	below, above := k.mean-k.low, k.high-k.mean
	// This near to the largest sd, the law is all but two values, and cannot be solved for.
	margin := 1e-10 * min(k.lopsidedness(), remote)
	switch most := math.Sqrt(below) * math.Sqrt(above); {
	case !(below > 0 && above > 0):
		return invalid("mean", "mean must lie strictly between min and max, got %s for %s", number(k.mean), interval(k.low, k.high))
	case k.sd >= most*(1-margin):
		return invalid("sd", "sd must be below %.6g, the most that a law on %s with mean %s can have, got %s",
			most, interval(k.low, k.high), number(k.mean), number(k.sd))
	case math.IsInf(most, 0) && k.sd > min(below, above)*(1+rounding):
		return invalid("sd", "with one bound, no law has the most entropy if sd is above %.6g, the distance from the mean to that bound, got %s; give the other bound too, or use a gamma or lognormal law",
			min(below, above), number(k.sd))
	case k.open() && k.sd > min(below, above)*(1+rounding):
		return invalid("sd", "sd must be at most %.6g, the distance from the mean to the nearer bound, when the other is so far, got %s; bring that bound in, or use a gamma or lognormal law",
			min(below, above), number(k.sd))
	}
	return nil
}

func (k knowledge) law() Marginal {
	below, above := k.mean-k.low, k.high-k.mean
	switch {
	case math.IsInf(min(below, above), 0):
		return Normal{k.mean, k.sd}
	case math.IsNaN(k.sd) && below == above:
		return Uniform{k.low, k.high}
	}
	const steepest = 1e30
	e := expQuadratic{span: span{k.low, k.high, k.mean, k.sd}, open: k.open()}
	if math.IsNaN(k.sd) {
		e.width = min(below, above)
	}
	// The mean rises with the linear term, and with the mean held the variance
	// rises with the square one.
	holdMean := func() (variance float64) {
		e.linear = Root(func(linear float64) float64 {
			e.linear = linear
			mean, _ := e.normalise()
			return mean
		}, e.linear, 0.25, -steepest, steepest)
		_, variance = e.normalise()
		return variance
	}
	if !math.IsNaN(k.sd) {
		most := steepest
		if k.open() {
			most = 0
		}
		e.square = Root(func(square float64) float64 {
			e.square = square
			return math.Log(holdMean())
		}, -0.5, 0.125, -0.5, most)
	}
	e.sd = e.width * math.Sqrt(holdMean())
	return e
}

// expQuadratic has the log density linear z + square z², up to a constant, from
// low to high, where z is (x - centre) / width.
type expQuadratic struct {
	span
	open           bool
	linear, square float64
	peak, mass, sd float64 // mass is that of exp(exponent - peak) over z
}

func (e expQuadratic) exponent(z float64) float64 { return z * (e.linear + z*e.square) }

func (e expQuadratic) standard(x float64) float64 { return (x - e.centre) / e.width }

// ends replaces an open side by one beyond which the density underflows.
func (e expQuadratic) ends() (low, high float64) {
	const far = 800
	switch {
	case !e.open:
		return e.low, e.high
	case e.centre-e.low > e.high-e.centre:
		return e.centre - far*e.width, e.high
	}
	return e.low, e.centre + far*e.width
}

// turn returns the x from low to high that is nearest to the exponent's vertex.
func (e expQuadratic) turn(low, high float64) float64 {
	if e.square == 0 {
		return low
	}
	return min(max(e.centre-e.width*e.linear/(2*e.square), low), high)
}

// normalise sets peak and mass, and returns the means of z and z².
func (e *expQuadratic) normalise() (mean, meanSquare float64) {
	low, high := e.ends()
	e.peak = max(e.exponent(e.standard(low)), e.exponent(e.standard(high)), e.exponent(e.standard(e.turn(low, high))))
	sums := e.integrals(low, high)
	e.mass = sums[0]
	return sums[1] / e.mass, sums[2] / e.mass
}

var legendreNodes, legendreWeights = func() (nodes, weights [12]float64) {
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	return nodes, weights
}()

// integrals weighs 1, z and z² by the density, from x = low to high. Each
// monotonic stretch is followed downhill until the rest is below rounding, so a
// far tail keeps its digits.
func (e expQuadratic) integrals(low, high float64) (sums [3]float64) {
	const panelFall, fullFall = 5, 45
	turn := e.turn(low, high)
	for _, stretch := range [][2]float64{{low, turn}, {turn, high}} {
		top, bottom, direction := e.standard(stretch[0]), e.standard(stretch[1]), 1.0
		if e.linear+e.square*(top+bottom) > 0 {
			top, direction = bottom, -1
		}
		length, slope := (stretch[1]-stretch[0])/e.width, direction*(e.linear+2*e.square*top)
		height := math.Exp(e.exponent(top) - e.peak)
		for from := 0.0; from < length && height > 0 && from*(slope+from*e.square) > -fullFall; {
			step := min(length-from, panelFall/(math.Abs(slope+2*e.square*from)+3*math.Sqrt(math.Abs(e.square))))
			for i, node := range legendreNodes {
				t := from + step*node
				weight, z := height*step*legendreWeights[i]*math.Exp(t*(slope+t*e.square)), top+direction*t
				sums[0], sums[1], sums[2] = sums[0]+weight, sums[1]+weight*z, sums[2]+weight*z*z
			}
			from = max(from+step, math.Nextafter(from, length))
		}
	}
	return sums
}

func (e expQuadratic) Quantile(p Probability) float64 { return e.quantile(e.CDF, p) }

func (e expQuadratic) CDF(x float64) Probability {
	low, high := e.ends()
	x = min(max(x, low), high)
	below, above := e.integrals(low, x)[0], e.integrals(x, high)[0]
	return Probability{below / (below + above), above / (below + above)}
}

func (e expQuadratic) LogDensity(x float64) float64 {
	if x < e.low || x > e.high {
		return math.Inf(-1)
	}
	return e.exponent(e.standard(x)) - e.peak - math.Log(e.mass*e.width)
}

func (e expQuadratic) moments() (mean, sd float64) { return e.centre, e.sd }
