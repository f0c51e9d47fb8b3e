package reference

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"alea/internal/law"
	"alea/internal/random"
)

// LearningCases lists events that break what a smooth surrogate assumes. Each truth
// is a closed form, or an integral in one dimension.
func LearningCases() []ProbabilityCase {
	// jitter is uniform on (0, 1), and unrelated from one point to the next.
	jitter := func(u []float64) float64 { return random.Key(math.Float64bits(u[0] + math.Pi*u[1])).Uniform(0) }
	mean := func(f func(float64) float64) float64 {
		return quad.Fixed(func(x float64) float64 { return distuv.UnitNormal.Prob(x) * f(x) }, -9, 9, 600, nil, 0)
	}
	either := 1 - (1-tail(3.2))*(1-tail(3.4))
	return []ProbabilityCase{
		below("ripples", 2, mean(func(x float64) float64 { return tail(3.3 + 0.5*math.Sin(4*x)) }),
			func(u []float64) float64 { return 3.3 + 0.5*math.Sin(4*u[1]) - u[0] }),
		below("a jump", 2, tail(1)*tail(2.5)+tail(-1)*tail(3.5), func(u []float64) float64 {
			if u[1] > 1 {
				return 2.5 - u[0]
			}
			return 3.5 - u[0]
		}),
		below("a solver's noise", 2, tail(3/math.Sqrt(1.01)), func(u []float64) float64 {
			return 3 - (u[0]+u[1])/math.Sqrt2 + 0.1*distuv.UnitNormal.Quantile(jitter(u))
		}),
		below("3% of runs crash", 3, tail(3), func(u []float64) float64 {
			if jitter(u) < 0.03 {
				return math.NaN()
			}
			return 3 - sum(u)/math.Sqrt(3)
		}),
		below("pass or fail", 2, tail(2.5), func(u []float64) float64 { return math.Copysign(1, 2.5-(u[0]+u[1])/math.Sqrt2) }),
		below("a steep oblique mode, 3 inputs", 3, either, func(u []float64) float64 { return min(3.4-u[0], 10*(3.2-0.6*u[1]+0.8*u[2])) }),
		below("a steep oblique mode, 6 inputs", 6, either, func(u []float64) float64 {
			return min(3.4-u[0], 10*(3.2-(u[1]-u[2]+u[4])/math.Sqrt(3)))
		}),
		below("two modes, 6 inputs", 6, either, func(u []float64) float64 {
			return min(3.4-sum(u[:3])/math.Sqrt(3), 3.2-(u[3]-u[4]+u[5])/math.Sqrt(3))
		}),
		below("one in a billion, 3 inputs", 3, tail(6), func(u []float64) float64 { return math.Exp(2) - math.Exp(sum(u)/math.Sqrt(27)) }),
		{scalar("5 lognormal factors", Alike(5, law.LogNormal{LogSD: 0.2}), func(x []float64) float64 { return x[0] * x[1] * x[1] * x[1] / (x[2] * x[3] * x[4]) }),
			"y > 12", tail(math.Log(12) / (0.2 * math.Sqrt(13)))},
		{scalar("corner of a cube", Alike(3, law.Uniform{Max: 1}), sum), "y < 0.15", 0.15 * 0.15 * 0.15 / 6},
	}
}
