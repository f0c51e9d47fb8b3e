package surrogate

import (
	"fmt"
	"math"
	"slices"

	"alea/internal/law"
	"alea/internal/orthogonal"
	"alea/internal/run"
)

// A reading is how an input becomes a variable of the polynomials.
type reading int

const (
	asValue reading = iota
	// asScore is the input's coordinate in standard space, by Rosenblatt's map.
	asScore
	// asRank is the probability below that score.
	asRank
)

// Variables are independent functions of a point, one for each varying input.
type Variables struct {
	Families []*orthogonal.Family
	inputs   *law.Joint
	readings []reading
}

// NewVariables returns the sets of variables that are worth a fit, with families up
// to a degree. The first takes each independent input as it is. A second, if it
// differs, takes scores or ranks for the skewed and long-tailed ones, whose own
// polynomials may converge slowly or not at all (Ernst et al. 2012).
func NewVariables(inputs *law.Joint, degree int) ([]*Variables, error) {
	plain, mapped := &Variables{inputs: inputs}, &Variables{inputs: inputs}
	tied := slices.Concat(inputs.DependentBlocks()...)
	degree = max(degree, 3)
	for _, position := range inputs.Varying() {
		input := inputs.Inputs()[position]
		discrete := law.IsDiscrete(input.Law)
		if discrete && (input.Hierarchical() || inputs.Coupled(position)) {
			return nil, fmt.Errorf("input %s takes separate values and depends on other inputs, and an expansion assumes a smooth dependence", input.Name)
		}
		first, second := asScore, asScore
		if input.Hierarchical() || law.Bounded(input.Law) {
			second = asRank
		}
		var own *orthogonal.Family
		if discrete || !slices.Contains(tied, position) {
			own, _ = orthogonal.UpTo(input.Law, degree) // it is not hierarchical
			if discrete || own.Degree() > 0 {
				first = asValue
			} else {
				second = asRank // with no variance of its own, it suits bounded outputs
			}
			if skewness, kurtosis := own.Shape(); discrete || math.Abs(skewness) < 0.5 && kurtosis < 4 {
				second = asValue
			}
		}
		plain.add(first, own, degree)
		mapped.add(second, own, degree)
	}
	if slices.Equal(plain.readings, mapped.readings) {
		return []*Variables{plain}, nil
	}
	return []*Variables{plain, mapped}, nil
}

func (v *Variables) add(how reading, family *orthogonal.Family, degree int) {
	switch how {
	case asScore:
		family, _ = orthogonal.UpTo(law.Normal{SD: 1}, degree) // it is not hierarchical
	case asRank:
		family = orthogonal.Legendre(degree)
	}
	v.Families, v.readings = append(v.Families, family), append(v.readings, how)
}

// At returns the variables at each point.
func (v *Variables) At(points run.Matrix) run.Matrix {
	values := run.NewMatrix(points.Rows, len(v.Families))
	scored := slices.Max(v.readings) > asValue
	for i := range points.Rows {
		point, x := points.Row(i), values.Row(i)
		if scored {
			v.inputs.ToStandard(x, point)
		}
		for k, how := range v.readings {
			switch how {
			case asValue:
				x[k] = point[v.inputs.Varying()[k]]
			case asRank:
				x[k] = math.Erf(x[k] / math.Sqrt2)
			}
		}
	}
	return values
}

// Predict returns an expansion's value at each row of values, which come from At.
func (v *Variables) Predict(e Expansion, values run.Matrix) []float64 {
	evaluate := Basis{v.Families, e.Terms}.Evaluator()
	terms, predicted := make([]float64, len(e.Terms)), make([]float64, values.Rows)
	for i := range predicted {
		evaluate(terms, values.Row(i))
		predicted[i] = e.Mean() + innerProduct(terms[1:], e.Coefficients[1:])
	}
	return predicted
}
