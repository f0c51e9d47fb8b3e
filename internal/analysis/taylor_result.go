package analysis

import (
	"math"
	"slices"

	"alea/internal/estimators"
	"alea/internal/result"
	"alea/internal/run"
)

const (
	// greatestMisfit and greatestBlur are shares of an output's sd: what the expansion
	// may miss the check runs by, and what noise may do to it. The first lies below the
	// error of 0.1 that it is to catch, because a few runs measure a misfit only roughly.
	greatestMisfit = 0.08
	greatestBlur   = 0.03

	reasonNoSlope = "the output has no slope at the inputs' means"
)

// expansion takes central differences of one output. They are in units of the
// largest, which is 0 if there is none beyond rounding.
func (r *taylorRun) expansion(column int, moves [][]int) (e estimators.Expansion, unit float64) {
	centre := r.centre[column]
	for _, outputs := range r.differences {
		unit = max(unit, math.Abs(outputs[column]-centre))
	}
	significant := func(difference float64) float64 {
		if math.Abs(difference) <= 0x1p-51*(math.Abs(centre)+unit) {
			return 0
		}
		return difference / unit
	}
	step := func(dimension int) float64 { return r.steps[dimension] / r.moments.SD[dimension] }
	bends := make([]float64, len(moves))
	for m, move := range moves {
		up, down := r.differences[2*m][column]-centre, r.differences[2*m+1][column]-centre
		bends[m] = up + down
		if i := move[0]; len(move) == 2 {
			j := move[1]
			e.Hessian[i][j] = significant(bends[m]-bends[i]-bends[j]) / (2 * step(i) * step(j))
			e.Hessian[j][i] = e.Hessian[i][j]
		} else if e.Gradient = append(e.Gradient, significant(up-down)/(2*step(i))); r.order == 2 {
			e.Hessian = append(e.Hessian, make([]float64, r.dimensions()))
			e.Hessian[i][i] = significant(bends[m]) / (step(i) * step(i))
		}
	}
	return e, unit
}

// blur is about the error that a noise of 1 gives the sd or, at second order, the mean.
func (r *taylorRun) blur() (blur float64) {
	for dimension, step := range r.steps {
		blur = math.Hypot(blur, math.Pow(r.moments.SD[dimension]/step, float64(r.order)))
	}
	return blur
}

// misfit is the root mean square of what an expansion misses the check runs by, and
// NaN if there is none.
func (r *taylorRun) misfit(e estimators.Expansion, unit float64, column int, points run.Matrix, outputs [][]float64) float64 {
	var root, count float64
	z, all := make([]float64, r.dimensions()), make([]int, r.dimensions())
	for row, values := range outputs {
		if values == nil {
			continue
		}
		for dimension, position := range r.problem.Inputs.Varying() {
			z[dimension], all[dimension] = (points.Row(row)[position]-r.moments.Mean[dimension])/r.moments.SD[dimension], dimension
		}
		if miss := values[column] - r.centre[column] - unit*e.At(all, z); math.Abs(miss) > 0x1p-48*math.Abs(r.centre[column]) {
			root = math.Hypot(root, miss)
		}
		count++
	}
	return root / math.Sqrt(count)
}

func (r *taylorRun) report(found *result.Analysis, points run.Matrix, checks [][]float64) {
	for dimension, entry := range found.Taylor.Centre {
		found.Taylor.Steps.Add(entry.Name, r.steps[dimension])
	}
	var poor, noisy, flat []string
	moves := r.moves()
	for column, name := range r.reader.Shape.Components() {
		e, unit := r.expansion(column, moves)
		output := r.describe(e, r.centre[column], unit, found.Taylor.Centre)
		found.Outputs.Add(name, output)
		sd, miss := output.SD.Value, r.misfit(e, unit, column, points, checks)
		switch {
		case math.IsNaN(miss):
		case sd > 0:
			output.Misfit = new(result.Value(miss / sd))
		case miss > 0:
			reason := "the expansion is flat, but the check runs show that the output varies"
			output.Variance, output.SD = new(result.Undefined(reason)), new(result.Undefined(reason))
		}
		switch {
		case miss > greatestMisfit*sd:
			poor = append(poor, name)
		case sd == 0:
			flat = append(flat, name)
		}
		if sd > 0 && r.probes[column].noise*r.blur() > greatestBlur*sd {
			noisy = append(noisy, name)
		}
	}
	r.warn(found, poor, noisy, flat, slices.ContainsFunc(checks, func(outputs []float64) bool { return outputs != nil }))
}

func (r *taylorRun) describe(e estimators.Expansion, centre, unit float64, inputs result.Map[float64]) *result.Output {
	mean, variance := e.Moments(r.moments.Blocks)
	output := &result.Output{
		Mean: new(result.Value(centre + unit*mean)), Variance: new(result.Value(unit * unit * variance)), SD: new(result.Value(unit * math.Sqrt(variance))),
	}
	linear, parts := e.Linear(r.moments.Blocks)
	if r.order == 2 {
		output.LinearMean, output.LinearVariance = new(result.Value(centre)), new(result.Value(unit*unit*linear))
	}
	for dimension, input := range inputs {
		output.Gradient.Add(input.Name, result.Value(unit*e.Gradient[dimension]/r.moments.SD[dimension]))
		if linear > 0 {
			output.Importance.Add(input.Name, result.Value(parts[dimension]/linear))
		} else {
			output.Importance.Add(input.Name, result.Undefined(reasonNoSlope))
		}
	}
	return output
}

func (r *taylorRun) warn(found *result.Analysis, poor, noisy, flat []string, checked bool) {
	if len(poor) > 0 {
		shape, instead := "linear", "order: 2, or method: quadrature or moments"
		if r.order == 2 {
			shape, instead = "quadratic", "method: quadrature or moments"
		}
		found.Warnf("do not trust the expansion of %s: it misses the check runs by more than %g sd, so the output is not nearly %s over the inputs' spread; use %s",
			listSome(poor), greatestMisfit, shape, instead)
	}
	warnOf(found, noisy, "rounding or noise blurs the derivatives of %s by more than %g%% of the sd; print more digits, tighten the solver, or use method: moments", 100*greatestBlur)
	warnOf(found, flat, "the expansion of %s is flat; check that the inputs reach the model, through its template or command")
	if !checked {
		found.Warnf("no check run was made, so nothing shows that the expansion holds over the inputs' spread")
	}
	if r.reader.dropped() > 0 {
		found.Warnf("%s", r.reader.whyUnusable("the differences did not need them, but the expansion assumes a model that works everywhere"))
	}
}
