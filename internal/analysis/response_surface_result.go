package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"alea/internal/result"
	"alea/internal/surrogate"
)

const (
	// The result keeps this many coefficients, and pairs of runs and predictions for some outputs.
	maxRegressors, maxSurfacePairs, maxPairedOutputs = 20_000, 200, 20
	// Below exactFit of the total, a sum of squares is rounding, and nothing is tested against it.
	exactFit = 1e-24
)

func (f *surfaceFit) report(found *result.Analysis, names []string) {
	inputs := f.problem.Inputs.Inputs()
	found.Polynomial = &result.Polynomial{Degree: f.degree, Terms: len(f.regression.Kept)}
	for _, position := range f.problem.Inputs.Varying() {
		if input := inputs[position]; !isSeed(input) && len(input.Labels) == 0 {
			found.Polynomial.Coding.Add(input.Name, f.coding[position])
		}
	}
	inflations, twins := f.regression.Inflations(), f.twins()
	for i, surface := range f.surfaces {
		output := f.validate(surface)
		if surface.Unit > 0 {
			output.ANOVA = f.anova(surface, f.responses[i], twins)
		}
		if (i+1)*len(inflations) <= maxRegressors {
			output.Regressors = f.regressors(surface, inflations)
		}
		for row := 0; i < maxPairedOutputs && output.Q2.Defined() && row < f.points.Rows; row += 1 + (f.points.Rows-1)/maxSurfacePairs {
			y := f.responses[i][row]
			output.AddPair(y, y-surface.Unit*surface.LeftOut[row])
		}
		found.Outputs.Add(names[i], output)
	}
	f.warn(found, names)
}

func (f *surfaceFit) warn(found *result.Analysis, names []string) {
	var dropped []string
	for number, term := range f.terms {
		if _, kept := slices.BinarySearch(f.regression.Kept, number); !kept {
			dropped = append(dropped, term.name(f.problem.Inputs.Inputs()))
		}
	}
	warnOf(found, f.flat, "the table has too few values of %s for the degree, so their higher powers are left out, and Q² cannot show what that costs between those values")
	warnOf(found, dropped, "the runs cannot tell %s from the terms before them, which take their effects")
	warnOf(found, poorAmong(qualities(found, names)), "the surface is poor for %s; change degree, raise samples, or use method: chaos or kriging")
	if listed := maxRegressors / len(f.regression.Kept); len(names) > listed {
		found.Warnf("the coefficients of %s are left out for their number; select those outputs to have them", listSome(names[listed:]))
	}
}

func (f *surfaceFit) validate(s surrogate.Surface) *result.Output {
	output := new(result.Output)
	if s.Unit == 0 {
		none := new(result.Undefined(reasonConstant))
		output.R2, output.AdjustedR2, output.Q2 = none, none, none
		return output
	}
	press := s.PRESS()
	output.R2 = new(result.Value(1 - s.Residual/s.Total))
	output.AdjustedR2 = new(result.Value(1 - s.Residual/s.Total*float64(f.points.Rows-1)/float64(f.freedom())))
	output.Q2, output.PRESS = new(result.Value(1-press/s.Total)), new(result.Value(press*s.Unit*s.Unit))
	if math.IsNaN(press) {
		output.Q2 = new(result.Undefined("a term rests on a single run, which the others cannot predict; add runs, or lower degree"))
		output.PRESS = output.Q2
	}
	return output
}

// twins lists the sets of rows that have the same point, seeds aside.
func (f *surfaceFit) twins() (sets [][]int) {
	places := map[string]int{}
	for row := range f.points.Rows {
		point := slices.Clone(f.points.Row(row))
		for i, input := range f.problem.Inputs.Inputs() {
			if point[i] += 0; isSeed(input) { // adding 0 turns -0 into 0
				point[i] = 0
			}
		}
		key := digestNumbers(point)
		if _, seen := places[key]; !seen {
			places[key], sets = len(sets), append(sets, nil)
		}
		sets[places[key]] = append(sets[places[key]], row)
	}
	return slices.DeleteFunc(sets, func(rows []int) bool { return len(rows) < 2 })
}

// squares is a sum of squares and its degrees of freedom.
type squares struct {
	sum     float64
	freedom int
}

// test returns the ratio of the mean squares, and the chance of a larger one under Fisher's law.
func (s squares) test(noise squares, total float64) (f, p *result.Estimate) {
	if s.freedom == 0 || noise.freedom == 0 || noise.sum <= exactFit*total {
		return nil, nil
	}
	a, b := float64(s.freedom), float64(noise.freedom)
	return new(result.Value(s.sum / a / (noise.sum / b))), new(result.Value(mathext.RegIncBeta(b/2, a/2, noise.sum/(noise.sum+s.sum))))
}

// anova is the sequential analysis of variance. Repeated points split the
// residual into lack of fit and pure error.
func (f *surfaceFit) anova(s surrogate.Surface, response []float64, twins [][]int) (table result.Map[result.VarianceSource]) {
	add := func(name string, source, noise squares) {
		row := result.VarianceSource{DF: source.freedom, SumOfSquares: result.Value(source.sum * s.Unit * s.Unit)}
		row.F, row.PValue = source.test(noise, s.Total)
		table.Add(name, row)
	}
	residual, kept := squares{s.Residual, f.freedom()}, f.regression.Kept
	add("model", squares{s.Total - s.Residual, len(kept) - 1}, residual)
	var source, pure squares
	for j := 1; j < len(kept); j++ {
		source = squares{source.sum + s.Squares[j], source.freedom + 1}
		if name := f.terms[kept[j]].source(); j+1 == len(kept) || f.terms[kept[j+1]].source() != name {
			add(name, source, residual)
			source = squares{}
		}
	}
	add("residual", residual, squares{})
	for _, rows := range twins {
		var mean float64
		for k, row := range rows {
			y := (response[row] - s.Offset) / s.Unit
			step := y - mean
			mean += step / float64(k+1)
			pure.sum += step * (y - mean)
		}
		pure.freedom += len(rows) - 1
	}
	if pure.freedom > 0 && pure.freedom < residual.freedom {
		add("lack_of_fit", squares{max(residual.sum-pure.sum, 0), residual.freedom - pure.freedom}, pure)
		add("pure_error", pure, squares{})
	}
	add("total", squares{s.Total, f.points.Rows - 1}, squares{})
	return table
}

func (f *surfaceFit) regressors(s surrogate.Surface, inflations []float64) (all result.Map[result.Regressor]) {
	residual := squares{s.Residual, f.freedom()}
	t := distuv.StudentsT{Sigma: 1, Nu: float64(residual.freedom)}.Quantile((1 + f.confidence) / 2)
	for j, number := range f.regression.Kept {
		var regressor result.Regressor
		value, stderr := s.Unit*s.Coefficients[j], s.Unit*math.Sqrt(s.Residual/float64(residual.freedom)*inflations[j])
		if j == 0 {
			value += s.Offset
		} else {
			_, regressor.PValue = squares{s.Coefficients[j] * s.Coefficients[j] / inflations[j], 1}.test(residual, s.Total)
		}
		regressor.Coefficient = result.Interval(value, value-t*stderr, value+t*stderr, stderr)
		all.Add(f.terms[number].name(f.problem.Inputs.Inputs()), regressor)
	}
	return all
}
