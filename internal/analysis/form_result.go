package analysis

import (
	"errors"
	"math"

	"alea/internal/law"
	"alea/internal/limitstate"
	"alea/internal/result"
)

// formView turns what a search found into the event's numbers. With the origin in
// the event the search has described the complement, and sign is -1.
type formView struct {
	inputs *law.Joint
	space  law.Space
	sign   float64
}

// describe writes the numbers of a search that found these design points.
func (f *form) describe(found *result.Analysis, points []formPoint, inside bool) {
	v := formView{f.problem.Inputs, f.problem.Inputs.Spherical(), 1}
	if inside {
		v.sign = -1
	}
	var planes []limitstate.DesignPoint
	for _, point := range points {
		planes = append(planes, point.DesignPoint)
		found.DesignPoints = append(found.DesignPoints, v.designPoint(point))
	}
	own, exposed := limitstate.Overlaps(v.space.Axis, planes)
	nearest, probability, sorm := found.DesignPoints[0], v.firstOrder(points, own), v.secondOrder(points, own)
	found.Beta, found.Probability, found.Sorm = &nearest.Beta, &probability, &sorm
	found.DesignPoint, found.Importance = nearest.Point, nearest.Importance
	found.MarginalImportance = v.byDimension(limitstate.MarginalImportance(v.inputs, planes[0]))
	found.Sensitivity = v.sensitivity(planes, exposed)
}

func (v formView) designPoint(point formPoint) result.DesignPoint {
	alone, whole := []formPoint{point}, []float64{1}
	squares, x := make([]float64, len(point.Alpha)), make([]float64, len(v.inputs.Inputs()))
	for i, alpha := range point.Alpha {
		squares[i] = alpha * alpha
	}
	described := result.DesignPoint{
		Beta: result.Value(v.sign * point.Beta), Probability: v.firstOrder(alone, whole), Sorm: v.secondOrder(alone, whole),
		Standard: v.byDimension(point.U()), Importance: v.byDimension(squares), Curvatures: point.curvatures,
	}
	v.space.From(x, point.U())
	for i, input := range v.inputs.Inputs() {
		if input.Labels == nil {
			described.Point.Add(input.Name, result.Value(x[i]))
		}
	}
	return described
}

func (v formView) byDimension(values []float64) (named result.Map[result.Estimate]) {
	for dimension, input := range v.inputs.Varying() {
		named.Add(v.inputs.Inputs()[input].Name, result.Value(values[dimension]))
	}
	return named
}

// ofEvent takes the probability of the side away from the origin.
func (v formView) ofEvent(beyond float64) result.Estimate {
	if v.sign < 0 {
		return result.Value(1 - beyond)
	}
	return result.Value(beyond)
}

func (v formView) firstOrder(points []formPoint, own []float64) result.Estimate {
	union := 0.0
	for k, point := range points {
		union += own[k] * v.space.Axis.CDF(-point.Beta).P
	}
	return v.ofEvent(min(union, 1))
}

// secondOrder takes the regions to overlap as their half-spaces do.
func (v formView) secondOrder(points []formPoint, own []float64) result.Sorm {
	axis := v.space.Axis
	union := func(formula func(law.Marginal, float64, []float64) float64) result.Estimate {
		sum := 0.0
		for k, point := range points {
			switch {
			case k > 0 && errors.Is(point.flaw, errRemote):
				sum += own[k] * axis.CDF(-point.Beta).P
			case point.flaw != nil:
				return result.Undefined(point.flaw.Error())
			default:
				sum += own[k] * formula(axis, point.Beta, point.curvatures)
			}
		}
		if !(0 <= sum && sum <= 1) {
			return result.Undefined("the limit state curves too much for this formula")
		}
		return v.ofEvent(sum)
	}
	sorm := result.Sorm{
		Breitung: union(limitstate.Breitung), Hohenbichler: union(limitstate.Hohenbichler),
		Tvedt: result.Undefined("Tvedt's formula needs a normal space, and that of a Student copula is not"),
	}
	if _, normal := axis.(law.Normal); normal {
		sorm.Tvedt = union(func(_ law.Marginal, beta float64, curvatures []float64) float64 {
			return limitstate.Tvedt(beta, curvatures)
		})
	}
	return sorm
}

// sensitivity differentiates the nearest point's β, and the probability of the union.
func (v formView) sensitivity(points []limitstate.DesignPoint, exposed []float64) *result.Sensitivity {
	derivative := func(x float64) result.Estimate {
		if math.IsNaN(x) {
			return result.Undefined("the law is not valid on both sides of this parameter")
		}
		return result.Value(v.sign * x)
	}
	var sensitivity result.Sensitivity
	for _, input := range v.inputs.Varying() {
		var betas, probabilities result.Map[result.Estimate]
		for _, parameter := range v.inputs.Parameters(input) {
			slopes, union := make([]float64, len(points)), 0.0
			for k, point := range points {
				slopes[k] = limitstate.BetaDerivative(v.inputs, point, input, parameter)
				union -= exposed[k] * math.Exp(v.space.Axis.LogDensity(point.Beta)) * slopes[k]
			}
			betas.Add(parameter.Name, derivative(slopes[0]))
			probabilities.Add(parameter.Name, derivative(union))
		}
		if name := v.inputs.Inputs()[input].Name; len(betas) > 0 {
			sensitivity.Beta.Add(name, betas)
			sensitivity.Probability.Add(name, probabilities)
		}
	}
	return &sensitivity
}
