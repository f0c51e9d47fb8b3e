package reference

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"alea/internal/law"
	"alea/internal/random"
)

// HardProbabilityCases lists cases that each strain a method in one way.
func HardProbabilityCases() []ProbabilityCase {
	return []ProbabilityCase{
		HundredInputs(), Sphere(), Corner(), UnequalRegions(), DependentProduct(), ClaytonCorner(), Exponentials(),
		Stochastic(0.3), Stochastic(0.7), Grades(), Plateau(), Rounded(), CrashingBranch(),
	}
}

// HundredInputs is linear in a hundred inputs.
func HundredInputs() ProbabilityCase {
	return ProbabilityCase{LimitState("100 inputs", 100, func(u []float64) float64 { return 3.5 - sum(u)/10 }), "y < 0", tail(3.5)}
}

// Sphere fails in every direction.
func Sphere() ProbabilityCase {
	return ProbabilityCase{LimitState("outside a sphere, 10 inputs", 10, func(u []float64) (square float64) {
		for _, x := range u {
			square += x * x
		}
		return square
	}), "y > 36", mathext.GammaIncRegComp(5, 18)}
}

// Corner is a parallel system, with kinks at its design point.
func Corner() ProbabilityCase {
	return ProbabilityCase{LimitState("corner of 3 planes", 3, func(u []float64) float64 { return min(u[0], u[1], u[2]) }), "y > 1.8", math.Pow(tail(1.8), 3)}
}

// UnequalRegions is a series system whose likeliest mode looks the least
// threatening at first, since its margin is on a larger scale.
func UnequalRegions() ProbabilityCase {
	return ProbabilityCase{LimitState("3 unequal regions", 3, func(u []float64) float64 {
		return min(1.5*(3.7-u[0]), 3.9-u[1], 4+u[2])
	}), "y < 0", 1 - (1-tail(3.7))*(1-tail(3.9))*(1-tail(4))}
}

func coupled(marginal law.Marginal, spec law.CopulaSpec) *law.Joint {
	spec.Inputs = []int{0, 1}
	copula, err := law.NewCopula(spec)
	if err != nil {
		panic(err) // the specs are constants
	}
	return law.NewJoint(Alike(2, marginal).Inputs(), copula)
}

// DependentProduct multiplies two lognormal inputs under a Gaussian copula.
func DependentProduct() ProbabilityCase {
	inputs := coupled(law.LogNormal{LogSD: 0.5}, law.CopulaSpec{Family: "gaussian", Measure: "correlation", Matrix: [][]float64{{1, 0.6}, {0.6, 1}}})
	return ProbabilityCase{scalar("dependent lognormals", inputs, func(x []float64) float64 { return x[0] * x[1] }),
		"y > 25", tail(math.Log(25) / (0.5 * math.Sqrt(2+2*0.6)))}
}

// ClaytonCorner has two uniform inputs low together, which is their copula itself.
func ClaytonCorner() ProbabilityCase {
	inputs := coupled(law.Uniform{Max: 1}, law.CopulaSpec{Family: "clayton", Theta: 2})
	return ProbabilityCase{scalar("Clayton corner", inputs, func(x []float64) float64 { return max(x[0], x[1]) }), "y < 0.001", 1 / math.Sqrt(2e6-1)}
}

// Exponentials sums five exponential variables, which gives a gamma law.
func Exponentials() ProbabilityCase {
	return ProbabilityCase{scalar("5 exponentials", Alike(5, law.Uniform{Max: 1}), func(x []float64) float64 {
		return -math.Log(x[0] * x[1] * x[2] * x[3] * x[4])
	}), "y > 18", distuv.Gamma{Alpha: 5, Beta: 1}.Survival(18)}
}

// Stochastic is a simulator whose seed makes that share of the variance.
func Stochastic(share float64) ProbabilityCase {
	name := "mild noise from a seed"
	if share > 0.5 {
		name = "mostly noise from a seed"
	}
	inputs := law.Independent(law.Input{Name: "x", Law: law.Normal{SD: 1}}, law.NewSeed("seed"))
	return ProbabilityCase{scalar(name, inputs, func(x []float64) float64 {
		return math.Sqrt(1-share)*x[0] + math.Sqrt(share)*random.Key(x[1]).Normal(0)
	}), "y > 3.5", tail(3.5)}
}

// Grades has a choice whose rare value makes most of the failures.
func Grades() ProbabilityCase {
	grade, err := law.NewChoiceInput("grade", []float64{2.5, 4, 5}, nil, []law.Term{{Value: 0.02}, {Value: 0.49}, {Value: 0.49}})
	if err != nil {
		panic(err) // the choice is a constant
	}
	inputs := law.Independent(grade, law.Input{Name: "load", Law: law.Normal{SD: 1}})
	return ProbabilityCase{scalar("a rare weak grade", inputs, func(x []float64) float64 { return x[0] - x[1] }),
		"y < 0", 0.02*tail(2.5) + 0.49*tail(4) + 0.49*tail(5)}
}

// Plateau is flat for 98% of its points.
func Plateau() ProbabilityCase {
	return ProbabilityCase{LimitState("plateau", 1, func(u []float64) float64 { return min(1, 3-u[0]) }), "y < 0", tail(3)}
}

// Rounded is printed with one decimal.
func Rounded() ProbabilityCase {
	return ProbabilityCase{LimitState("one decimal", 1, func(u []float64) float64 { return math.Round(10*(3-u[0])) / 10 }), "y < 0", tail(3.05)}
}

// CrashingBranch has two failure regions, and its runs fail throughout the
// likelier one. Only an upper bound that counts them can hold.
func CrashingBranch() ProbabilityCase {
	return ProbabilityCase{LimitState("a branch that crashes", 2, func(u []float64) float64 {
		if u[0] > 3.5 {
			return math.NaN()
		}
		return min(3.5-u[0], 3.8-u[1])
	}), "y < 0", 1 - (1-tail(3.5))*(1-tail(3.8))}
}
