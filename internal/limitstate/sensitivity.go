package limitstate

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"alea/internal/law"
)

// MarginalImportance returns the importance factors that do not depend on the
// order of dependent inputs: the shares of |z|², where z is the design point with
// each input taken through its own marginal law alone (Lebrun and Dutfoy 2009).
func MarginalImportance(inputs *law.Joint, point DesignPoint) []float64 {
	space, x := inputs.Spherical(), make([]float64, len(inputs.Inputs()))
	// At the origin only the direction is left.
	space.From(x, scaled(max(point.Beta, 1e-3), point.Alpha))
	var shares []float64
	for _, input := range inputs.Varying() {
		z := space.Axis.Quantile(inputs.Inputs()[input].Law.CDF(x[input]))
		shares = append(shares, z*z)
	}
	return scaled(1/floats.Sum(shares), shares)
}

// BetaDerivative returns the derivative of a design point's distance by a
// parameter of an input's law: α·∂u/∂θ, with the point held in physical space
// (Hohenbichler and Rackwitz 1986). It makes no run, and is NaN if no step serves.
func BetaDerivative(inputs *law.Joint, point DesignPoint, input int, parameter law.Parameter) float64 {
	x := make([]float64, len(inputs.Inputs()))
	inputs.Spherical().From(x, point.U())
	placeAt := func(value float64) []float64 {
		u := make([]float64, len(point.Alpha))
		if changed, err := inputs.WithParameter(input, parameter.Name, value); err == nil {
			changed.Spherical().To(u, x)
		} else {
			u[0] = math.NaN()
		}
		return u
	}
	// A parameter's size says little of its effect, so the step is set by how far it moves u.
	derivative, step := math.NaN(), 1e-6*cmp.Or(math.Abs(parameter.Value), math.Abs(x[input]), 1)
	for attempt, shrunk := 0, false; attempt < 10; attempt++ {
		low, high := parameter.Value-step, parameter.Value+step
		shift := moved(placeAt(high), -1, placeAt(low))
		if !(norm(shift) < 1e-3) {
			step, shrunk = step/30, true
			continue
		}
		if derivative = floats.Dot(point.Alpha, shift) / (high - low); shrunk || norm(shift) > 1e-7 {
			break
		}
		step *= 30
	}
	return derivative
}
