package estimators

import (
	"math"

	"alea/internal/plan"
	"alea/internal/result"
	"alea/internal/run"
)

// Decomposition is what a grid says of one output.
type Decomposition struct {
	// SD is kept because the variance of values near 1e200 or 1e-200 is out of range.
	Mean, Variance, SD float64
	// Pure holds the share of the variance due to exactly a set of inputs, and Total
	// that of all the sets that hold an input.
	Pure  map[InputSet]float64
	Total []float64
}

// InputSet holds up to three dimensions in rising order, each plus 1, and then zeros.
type InputSet [3]int

// centreColumns returns outputs less their first row, in units of their largest
// deviation. That unit is 0 for an output that varies by no more than rounding.
func centreColumns(outputs run.Matrix) (centred run.Matrix, units []float64) {
	centred, units = run.NewMatrix(outputs.Rows, outputs.Columns), make([]float64, outputs.Columns)
	for column, shift := range outputs.Row(0) {
		scale := Scale{Shift: shift}
		for row := range outputs.Rows {
			scale.Reach = max(scale.Reach, math.Abs(outputs.Row(row)[column]-shift))
		}
		if scale.constant() {
			continue
		}
		units[column] = scale.Reach
		for row := range outputs.Rows {
			centred.Row(row)[column] = (outputs.Row(row)[column] - shift) / scale.Reach
		}
	}
	return centred, units
}

// Decompose reads the variance and Sobol' indices off the grid's expansion of each
// output, where they are sums of squares (Sudret 2008). So a sparse grid's negative
// weights never make one negative. Pure holds the sets up to that order.
func Decompose(grid *plan.Grid, level int, outputs run.Matrix, dimensions, order int) []Decomposition {
	centred, units := centreColumns(outputs.Slice(0, int(grid.Count(level))))
	coefficients, terms := grid.Expand(level, centred)
	found := make([]Decomposition, outputs.Columns)
	sums := make([]float64, outputs.Columns)
	for term := 1; term < coefficients.Rows; term++ {
		for i, coefficient := range coefficients.Row(term) {
			sums[i] += coefficient * coefficient
		}
	}
	for i, unit := range units {
		found[i] = Decomposition{
			Mean: outputs.Row(0)[i] + unit*coefficients.Row(0)[i], Variance: unit * unit * sums[i], SD: unit * math.Sqrt(sums[i]),
			Pure: map[InputSet]float64{}, Total: make([]float64, dimensions),
		}
	}
	items := make([]int, dimensions)
	var axes []int
	for term := 1; term < coefficients.Rows && order > 0; term++ {
		terms.Items(items, term)
		var set InputSet
		axes = axes[:0]
		for axis, item := range items {
			if item > 0 {
				if axes = append(axes, axis); len(axes) <= order {
					set[len(axes)-1] = axis + 1
				}
			}
		}
		for i, coefficient := range coefficients.Row(term) {
			if sums[i] == 0 {
				continue
			}
			share := coefficient * coefficient / sums[i]
			for _, axis := range axes {
				found[i].Total[axis] += share
			}
			if len(axes) <= order {
				found[i].Pure[set] += share
			}
		}
	}
	return found
}

// Aggregate weighs the shares of each output by its variance.
func Aggregate(outputs []Decomposition) Decomposition {
	all := Decomposition{Pure: map[InputSet]float64{}, Total: make([]float64, len(outputs[0].Total))}
	for _, output := range outputs {
		all.SD = math.Hypot(all.SD, output.SD)
	}
	for _, output := range outputs {
		if output.SD == 0 {
			continue
		}
		weight := output.SD / all.SD * (output.SD / all.SD)
		for set, share := range output.Pure {
			all.Pure[set] += weight * share
		}
		for axis, share := range output.Total {
			all.Total[axis] += weight * share
		}
	}
	return all
}

// ReplicatedMoments estimates an output's mean and variance from independent
// unbiased rules with the same weights. values has a column for each rule.
func ReplicatedMoments(weights []float64, values run.Matrix, confidence float64) (mean, variance result.Estimate) {
	centred, units := centreColumns(run.Matrix{Rows: len(weights) * values.Columns, Columns: 1, Values: values.Values[:len(weights)*values.Columns]})
	replicates := func(term func(y float64) float64) []float64 {
		sums := make([]float64, values.Columns)
		for i, y := range centred.Values {
			sums[i%len(sums)] += weights[i/len(sums)] * term(y)
		}
		return sums
	}
	m := skewedMean(replicates(func(y float64) float64 { return y }), confidence)
	v := skewedMean(replicates(func(y float64) float64 { return (y - m.Value) * (y - m.Value) }), confidence)
	// A small variance comes with a small error, so the upper end is taken on the scale
	// of the logarithm, as long as the estimate is clear of 0.
	if reach := v.High - v.Value; reach > 0 {
		ratio := reach / max(v.Value, reach)
		v.High = v.Value + reach*math.Expm1(ratio)/ratio
	}
	restore := func(e result.Estimate, shift, unit float64) result.Estimate {
		return result.Interval(shift+unit*e.Value, shift+unit*e.Low, shift+unit*e.High, unit*e.Stderr)
	}
	// Squares about an estimated mean fall short by that mean's variance.
	mean = restore(m, values.Values[0], units[0])
	return mean, restore(v, mean.Stderr*mean.Stderr, units[0]*units[0])
}

// skewedMean is Student's interval, lengthened on the side of the longer tail by
// the first term of its Cornish-Fisher expansion (Johnson 1978).
func skewedMean(values []float64, confidence float64) result.Estimate {
	var mean, squares, cubes float64
	n := float64(len(values))
	for _, value := range values {
		mean += value / n
	}
	for _, value := range values {
		squares += (value - mean) * (value - mean) / (n - 1)
		cubes += (value - mean) * (value - mean) * (value - mean) / (n - 1)
	}
	t := student(confidence, n-1)
	e := symmetric(mean, math.Sqrt(squares/n), t)
	if squares > 0 {
		lean := cubes / squares * (2*t*t + 1) / (6 * n)
		e.Low, e.High = e.Low+min(lean, 0), e.High+max(lean, 0)
	}
	return e
}
