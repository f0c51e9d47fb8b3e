package reference

import (
	"math"

	"alea/internal/law"
	"alea/internal/run"
)

// LevelCase is a model with a constant n that sets its fidelity.
type LevelCase struct {
	Model
	// Levels is the option of that name, and Mean that of the last level.
	Levels string
	Mean   float64
}

// LevelCases have corrections that are smooth, heavy-tailed, and nearly always 0.
func LevelCases() []LevelCase {
	withFidelity := func(name string, marginal law.Marginal, f func(x, n float64) float64) Model {
		return Model{
			Name: name, Inputs: law.Independent(law.Input{Name: "x", Law: marginal}, law.NewConstant("n", 64)), Outputs: run.Layout{{Name: "y"}},
			Function: func(y, x []float64) { y[0] = f(x[0], x[1]) },
		}
	}
	const levels = "[{cost: 1, constants: {n: 1}}, {cost: 4, constants: {n: 4}}, {cost: 16, constants: {n: 16}}, {cost: 64}]"
	euler := func(x, n float64) float64 { return math.Pow(1+x/n, n) }
	return []LevelCase{
		{withFidelity("Euler's scheme for exp(x)", law.Uniform{Max: 1}, euler), levels, 64.0 / 65 * (math.Pow(1+1.0/64, 65) - 1)},
		{withFidelity("lognormal", law.Normal{SD: 1}, func(u, n float64) float64 { return math.Exp(u * (0.6 - 0.2/n)) }),
			levels, math.Exp((0.6 - 0.2/64) * (0.6 - 0.2/64) / 2)},
		{withFidelity("kink", law.Normal{SD: 1}, func(u, n float64) float64 { return max(u-1+0.3/n, 0) }),
			levels, partialExpectation(1 - 0.3/64)},
	}
}

// partialExpectation is the mean of max(u - a, 0).
func partialExpectation(a float64) float64 {
	return math.Exp(-a*a/2)/math.Sqrt(2*math.Pi) - a*math.Erfc(a/math.Sqrt2)/2
}
