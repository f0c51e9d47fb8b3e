package reference

import (
	"math"

	"alea/internal/law"
)

// MorrisCase is a sum of products of functions of one input each. An elementary
// effect is then a difference quotient times independent factors, so its moments
// are products of integrals in one or two dimensions.
type MorrisCase struct {
	Model
	// tail is what the screening leaves out at each end of the inputs' law.
	tail    float64
	factors []productFactor
}

type productFactor struct {
	term int // of the sum
	of   func(x float64) float64
}

func newMorrisCase(name string, marginal law.Marginal, tail float64, factors ...productFactor) MorrisCase {
	return MorrisCase{Model{name, Alike(len(factors), marginal), scalarY, func(y, x []float64) {
		terms := [2]float64{1, 1}
		for i, factor := range factors {
			terms[factor.term] *= factor.of(x[i])
		}
		y[0] = terms[0] + terms[1]
	}}, tail, factors}
}

// MorrisCases lists the cases on which elementary effects are checked.
func MorrisCases() []MorrisCase {
	unit := law.Uniform{Max: 1}
	var g []productFactor
	for _, a := range []float64{0, 1, 4.5, 9, 99, 99, 99, 99} {
		g = append(g, productFactor{0, func(x float64) float64 { return (math.Abs(4*x-2) + a) / (1 + a) }})
	}
	power := func(p float64) productFactor {
		return productFactor{0, func(x float64) float64 { return math.Pow(x, p) }}
	}
	return []MorrisCase{
		newMorrisCase("Ishigami", law.Uniform{Min: -math.Pi, Max: math.Pi}, 0, productFactor{0, math.Sin},
			productFactor{1, func(x float64) float64 { return 7 * math.Sin(x) * math.Sin(x) }},
			productFactor{0, func(x float64) float64 { return 1 + 0.1*x*x*x*x }}),
		newMorrisCase("G function", unit, 0, g...),
		newMorrisCase("F L³ / E I, lognormal", law.LogNormal{LogSD: 0.1}, 0.05, power(1), power(3), power(-1), power(-1)),
		newMorrisCase("a kink and a jump", unit, 0, productFactor{0, func(x float64) float64 { return math.Abs(x - 0.5) }},
			productFactor{1, func(x float64) float64 { return math.Floor(x + 0.5) }}),
	}
}

// Elementary returns mu, mu* and sigma of an input, for trajectories on so many
// levels, or with none for the radial design.
func (c MorrisCase) Elementary(input, levels int) [3]float64 {
	at := func(factor productFactor, u float64) float64 {
		p := c.tail + u*(1-2*c.tail)
		return factor.of(c.Inputs.Inputs()[0].Law.Quantile(law.Below(p)))
	}
	// Only the unbounded laws lose a tail, and their steps are measured in normal scores.
	position := func(u float64) float64 {
		if c.tail == 0 {
			return u
		}
		return math.Erfinv((2*u-1)*(1-2*c.tail)) / (2 * math.Erfinv(1-2*c.tail))
	}
	moments := [3]float64{1, 1, 1}
	for i, factor := range c.factors {
		if factor.term != c.factors[input].term {
			continue
		}
		var sums [3]float64
		moves := morrisMoves(levels)
		for _, move := range moves {
			x := at(factor, move[0])
			if i == input {
				x = (at(factor, move[1]) - x) / (position(move[1]) - position(move[0]))
			}
			sums[0], sums[1], sums[2] = sums[0]+x, sums[1]+math.Abs(x), sums[2]+x*x
		}
		for k, sum := range sums {
			moments[k] *= sum / float64(len(moves))
		}
	}
	return [3]float64{moments[0], moments[1], math.Sqrt(max(0, moments[2]-moments[0]*moments[0]))}
}

// morrisMoves lists equally likely moves: all of a grid's, or the nodes of a
// midpoint rule over the radial ones.
func morrisMoves(levels int) (moves [][2]float64) {
	for level := range levels {
		moves = append(moves, [2]float64{float64(level) / float64(levels-1), float64((level+levels/2)%levels) / float64(levels-1)})
	}
	const starts, steps = 400, 67
	for i := 0; levels == 0 && i < starts*steps; i++ {
		from := (float64(i/steps) + 0.5) / starts
		moves = append(moves, [2]float64{from, math.Mod(from+0.25+(float64(i%steps)+0.5)/steps/2, 1)})
	}
	return moves
}
