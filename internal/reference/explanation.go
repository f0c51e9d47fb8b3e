package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"alea/internal/result"
)

// ExplainedCase is a probability whose explanation is known.
type ExplainedCase struct {
	ProbabilityCase
	// Truths has, for some of ExplainedKinds, a value for each input; "delta" has one.
	Truths map[string][]float64
}

// ExplainedKinds names the parts of an explanation.
var ExplainedKinds = []string{"first", "total", "importance", "delta", "robustness.individual", "robustness.total"}

// Explained returns one of those parts of a result.
func Explained(found *result.Analysis, kind string) (estimates []result.Estimate) {
	if found.Robustness == nil {
		return nil
	}
	for _, entry := range map[string]result.Map[result.Estimate]{
		"first": found.First, "total": found.Total, "importance": found.Importance,
		"delta":                 {{Value: found.Robustness.Delta}},
		"robustness.individual": found.Robustness.Individual, "robustness.total": found.Robustness.Total,
	}[kind] {
		estimates = append(estimates, entry.Value)
	}
	return estimates
}

// ExplainedProduct is the example of Perrin (2018), with its indices by quadrature.
func ExplainedProduct() ExplainedCase {
	return ExplainedCase{Product(), map[string][]float64{
		"first": {0.1273, 0.0050, 0.0010}, "total": {0.9905, 0.7994, 0.5177}, "delta": {0.0478},
		"robustness.individual": {0.587, 0.193, 0.082}, "robustness.total": {0.714, 0.294, 0.134},
	}}
}

// ExplainedPlane is the event that lies beyond a plane at the distance beta > 0,
// whose normal has that direction.
func ExplainedPlane(name string, beta float64, direction ...float64) ExplainedCase {
	var length float64
	for _, a := range direction {
		length = math.Hypot(length, a)
	}
	model := LimitState(name, len(direction), func(u []float64) float64 {
		y := beta
		for i, a := range direction {
			y -= a / length * u[i]
		}
		return y
	})
	p := tail(beta)
	// The worst case moves each input that it may towards the plane, and widens it.
	worst := func(delta float64, moves func(i int) bool) float64 {
		shift, variance := 0.0, 1.0
		for i, a := range direction {
			if moves(i) {
				shift += delta * math.Abs(a) / length
				variance += delta * (2 + delta) * a * a / (length * length)
			}
		}
		return tail((beta - shift) / math.Sqrt(variance))
	}
	delta := 0.0
	for step := 0.5; step > 1e-12; step /= 2 {
		if worst(delta+step, func(int) bool { return true }) < 2*p {
			delta += step
		}
	}
	truths := map[string][]float64{"delta": {delta}}
	for i, a := range direction {
		share := a * a / (length * length)
		for kind, truth := range map[string]float64{
			"first": planeClosedIndex(beta, share), "total": 1 - planeClosedIndex(beta, 1-share), "importance": share,
			"robustness.individual": worst(delta, func(k int) bool { return k == i })/p - 1,
			"robustness.total":      2 - worst(delta, func(k int) bool { return k != i })/p,
		} {
			truths[kind] = append(truths[kind], truth)
		}
	}
	return ExplainedCase{ProbabilityCase{model, "y < 0", p}, truths}
}

// planeClosedIndex is the indicator's closed index for inputs that have that share
// of the variance. The covariance of two exceedances is the integral, over their
// correlation sin θ, of the normal density at (beta, beta) (Plackett 1954).
func planeClosedIndex(beta, share float64) float64 {
	covariance := quad.Fixed(func(theta float64) float64 {
		return math.Exp(-beta*beta/(1+math.Sin(theta))) / (2 * math.Pi)
	}, 0, math.Asin(share), 64, nil, 0)
	return covariance / (tail(beta) * (1 - tail(beta)))
}

// ExplainedSaddle has two opposite failure regions, so its inputs act both ways.
func ExplainedSaddle() ExplainedCase {
	c := Saddle()
	square := 2 * quad.Fixed(func(u float64) float64 { return distuv.UnitNormal.Prob(u) * tail(3/u) * tail(3/u) }, 0, 10, 200, nil, 0)
	first := (square/c.Probability - c.Probability) / (1 - c.Probability)
	return ExplainedCase{c, map[string][]float64{"first": {first, first}, "total": {1 - first, 1 - first}}}
}

// ExplainedCases lists the cases on which explanations are measured.
func ExplainedCases() []ExplainedCase {
	return []ExplainedCase{
		ExplainedProduct(),
		ExplainedPlane("slanted plane", 3, 4, -2, 1, 0),
		ExplainedPlane("plane", 5, slices.Repeat([]float64{1}, 10)...),
		ExplainedPlane("3 inputs of 100", 3, slices.Concat([]float64{4, -2, 1}, make([]float64, 97))...),
		ExplainedSaddle(),
	}
}
