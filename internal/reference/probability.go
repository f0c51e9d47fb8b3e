package reference

import (
	"math"

	"alea/internal/law"
)

// ProbabilityCase is a model with an event whose probability is known.
type ProbabilityCase struct {
	Model
	Event       string
	Probability float64
}

// Options returns the options of a method for the case's event.
func (c ProbabilityCase) Options(method string) string {
	return "method: " + method + ", event: " + c.Event
}

// ProbabilityCases lists the cases from the literature. The parabola, the saddle,
// the decoy and the plane are RP22, RP75, RP89 and RP107 of TNO's Black-box
// Reliability Challenge, as collected in otbenchmark.
func ProbabilityCases() []ProbabilityCase {
	return []ProbabilityCase{FourBranches(), Product(), Plane(), Parabola(), Saddle(), Decoy(), Bar(), FarTail()}
}

// LimitState is the model y = g(x1, x2, ...) on standard normal inputs.
func LimitState(name string, inputs int, g func(u []float64) float64) Model {
	return scalar(name, Alike(inputs, law.Normal{SD: 1}), g)
}

// below is the case of the event g < 0.
func below(name string, inputs int, probability float64, g func(u []float64) float64) ProbabilityCase {
	return ProbabilityCase{LimitState(name, inputs, g), "y < 0", probability}
}

func scalar(name string, inputs *law.Joint, g func(x []float64) float64) Model {
	return Model{name, inputs, scalarY, func(y, x []float64) { y[0] = g(x) }}
}

// tail is the probability that a standard normal number exceeds beta.
func tail(beta float64) float64 { return math.Erfc(beta/math.Sqrt2) / 2 }

func sum(x []float64) (total float64) {
	for _, term := range x {
		total += term
	}
	return total
}

// FourBranches is the series system of Waarts (2000).
func FourBranches() ProbabilityCase {
	return ProbabilityCase{LimitState("four branches", 2, func(u []float64) float64 {
		across := u[0] - u[1]
		return min(3+across*across/10-math.Abs(u[0]+u[1])/math.Sqrt2, 7/math.Sqrt2-math.Abs(across))
	}), "y < 0", 2.222795e-3}
}

// Product is the example of Perrin (2018).
func Product() ProbabilityCase {
	return ProbabilityCase{LimitState("product", 3, func(u []float64) float64 {
		return (1 + u[0]) * (5 + u[1]) * (10 + u[2])
	}), "y > 250", 8.50237e-4}
}

// Plane is linear in ten inputs, at a distance of 5.
func Plane() ProbabilityCase {
	return ProbabilityCase{LimitState("plane", 10, func(u []float64) float64 { return 5*math.Sqrt(10) - sum(u) }), "y < 0", tail(5)}
}

// Parabola curves away from the origin.
func Parabola() ProbabilityCase {
	return ProbabilityCase{LimitState("parabola", 2, func(u []float64) float64 {
		return 2.5 - (u[0]+u[1])/math.Sqrt2 + 0.1*(u[0]-u[1])*(u[0]-u[1])
	}), "y < 0", 4.207306e-3}
}

// Saddle has two design points, and no gradient at the origin.
func Saddle() ProbabilityCase {
	return ProbabilityCase{LimitState("saddle", 2, func(u []float64) float64 { return 3 - u[0]*u[1] }), "y < 0", 9.819299e-3}
}

// Decoy leads a search from the origin to a branch that hardly matters.
func Decoy() ProbabilityCase {
	return ProbabilityCase{LimitState("decoy", 2, func(u []float64) float64 {
		return min(8-u[0]*u[0]-u[1], 6-u[0]/5-u[1])
	}), "y < 0", 5.470e-3}
}

// Bar is a lognormal strength against a normal load.
func Bar() ProbabilityCase {
	inputs := law.Independent(
		law.Input{Name: "R", Law: law.LogNormalFromMoments(300, 30)},
		law.Input{Name: "F", Law: law.Normal{Mean: 75000, SD: 5000}})
	return ProbabilityCase{scalar("bar", inputs, func(x []float64) float64 { return x[0] - x[1]/(100*math.Pi) }), "y < 0", 2.919819e-2}
}

// FarTail is one normal input beyond 4.
func FarTail() ProbabilityCase {
	return ProbabilityCase{LimitState("far tail", 1, func(u []float64) float64 { return u[0] }), "y > 4", tail(4)}
}
