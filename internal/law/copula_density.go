package law

import (
	"math"

	"alea/internal/vector"
)

// LogDensity returns the logarithm of the copula's density, at a level for each
// of its inputs in rising order. It is the Jacobian of Rosenblatt's map.
func (c *Copula) LogDensity(levels []Probability) float64 { return c.logDensity(levels) }

func (e elliptical) logDensity(levels []Probability) (sum float64) {
	spherical, length := make([]float64, len(levels)), 0.0
	e.toSpherical(spherical, levels)
	for k, w := range spherical {
		scale, row := e.scale(k, length), e.factor[k]
		sum += e.axis(k).LogDensity(w/scale) - math.Log(scale*row[k]) - e.axis(0).LogDensity(vector.Dot(row, spherical))
		length = math.Hypot(length, w)
	}
	return sum
}

func (c clayton) logDensity(levels []Probability) (sum float64) {
	logSum := 0.0
	for k, level := range levels {
		logSum += rescale(c.theta*level.minusLog(), -logSum)
		if math.IsInf(logSum, -1) { // outside the support, for a negative θ
			return logSum
		}
		sum += math.Log1p(float64(k)*c.theta) + (1+c.theta)*level.minusLog()
	}
	return sum - (float64(len(levels))+1/c.theta)*logSum
}

func (g gumbelCopula) logDensity(levels []Probability) (sum float64) {
	logX, weights := math.Log(levels[0].minusLog()), make([]float64, len(levels))
	for k := 1; k < len(levels); k++ {
		m := levels[k].minusLog()
		argument := (math.Log(m) - logX) / g.alpha
		sum += g.next(k, logX, weights).logDensity(argument) + m - math.Log(g.alpha*m)
		logX += g.alpha * softplus(argument)
	}
	return sum
}

func (f frank) logDensity(levels []Probability) (sum float64) {
	logOdds, weights := f.firstLogOdds(levels[0]), make([]float64, len(levels))
	for k := 1; k < len(levels); k++ {
		below, above := f.theta*levels[k].P, f.theta*levels[k].Q
		argument := math.Log(-math.Expm1(-above)) - logExpm1(below) + softplus(logOdds)
		sum += f.next(k, logOdds, weights).logDensity(argument) + math.Log(f.theta/math.Expm1(above)-f.theta/math.Expm1(-below))
		logOdds -= softplus(argument)
	}
	return sum
}

// logDensity is that of the argument, where y is softplus(argument).
func (d decay) logDensity(argument float64) float64 {
	h, derivative := d.at(softplus(argument))
	return math.Log(derivative) - h - softplus(-argument)
}
