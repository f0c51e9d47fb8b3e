package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"alea/internal/law"
	"alea/internal/random"
)

// AwkwardCases lists events that mislead a search in standard space: with kinks,
// many regions, noise or many inputs. Each truth is a closed form, or an
// integral in one dimension.
func AwkwardCases() []ProbabilityCase {
	squares := func(u []float64) (total float64) {
		for _, x := range u {
			total += x * x
		}
		return total
	}
	// mixed is the mean of f over a chi-square law.
	mixed := func(degrees float64, f func(float64) float64) float64 {
		return quad.Fixed(func(x float64) float64 { return distuv.ChiSquared{K: degrees}.Prob(x) * f(x) }, 0, 4*degrees+100, 400, nil, 0)
	}
	return []ProbabilityCase{
		below("ten in series", 10, 1-math.Pow(1-tail(4), 10), func(u []float64) float64 { return 4 - slices.Max(u) }),
		below("bowl", 20, mixed(19, func(x float64) float64 { return tail(5 - x/20) }),
			func(u []float64) float64 { return 5 - u[0] - squares(u[1:])/20 }),
		Noisy(),
		below("two planes, 100 inputs", 100, tail(4)+tail(4.2), func(u []float64) float64 { return min(4-sum(u)/10, 4.2+sum(u)/10) }),
		below("corner, 100 inputs", 100, tail(2.5)*tail(2.5), func(u []float64) float64 { return 2.5 - min(sum(u[:50]), sum(u[50:]))/math.Sqrt(50) }),
		// RP63 of TNO's Black-box Reliability Challenge.
		below("origin in the event, 100 inputs", 100, mixed(99, func(x float64) float64 { return tail(x/10 - 4.5) }),
			func(u []float64) float64 { return squares(u[1:])/10 - 4.5 - u[0] }),
	}
}

// Noisy is a stochastic simulator: its seed adds a normal error of sd 0.75.
func Noisy() ProbabilityCase {
	inputs := law.Independent(append(Alike(2, law.Normal{SD: 1}).Inputs(), law.NewSeed("seed"))...)
	return ProbabilityCase{scalar("seeded noise", inputs, func(x []float64) float64 {
		return 4.5 - (x[0]+x[1])/math.Sqrt2 + 0.75*random.Key(x[2]).Normal(0)
	}), "y < 0", tail(4.5 / 1.25)}
}

// DeceptiveCases lists series systems whose output leads away from their likeliest
// failure region, so that the levels of subset simulation lose it about half of the time.
func DeceptiveCases() []ProbabilityCase {
	either := func(name string, inputs int, near, far float64, g func(u []float64) float64) ProbabilityCase {
		return below(name, inputs, 1-(1-tail(near))*(1-tail(far)), g)
	}
	return []ProbabilityCase{
		either("margins on unlike scales", 2, 3.5, 4, func(u []float64) float64 { return min(10*(3.5-u[0]), 4-u[1]) }),
		either("unlike scales, 20 inputs", 20, 3.5, 4, func(u []float64) float64 {
			return min(30*(3.5-sum(u[:10])/math.Sqrt(10)), 4-sum(u[10:])/math.Sqrt(10))
		}),
		// RP110 of TNO's Black-box Reliability Challenge.
		either("slopes that change", 2, 4, 5, func(u []float64) float64 {
			return min(0.85-u[0]/10, 4-u[0], max(2.3-u[1], 0.5-u[1]/10))
		}),
	}
}
