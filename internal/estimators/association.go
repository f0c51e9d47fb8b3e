package estimators

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"alea/internal/result"
)

// LinearFit says how an output goes with each input, on their values or on their
// ranks (Saltelli and Marivoet 1990). What the sample cannot give is not Defined.
type LinearFit struct {
	Correlation, Standardised, Partial []result.Estimate
	R2                                 result.Estimate
}

// almostOne keeps the scales below finite for an exact fit.
const almostOne = 1 - 0x1p-50

var (
	fisherScale = rescaling{func(r float64) float64 { return math.Atanh(min(max(r, -almostOne), almostOne)) }, math.Tanh}
	r2Scale     = rescaling{
		func(r2 float64) float64 { return -math.Log1p(-min(r2, almostOne)) },
		func(x float64) float64 { return max(-math.Expm1(-x), 0) },
	}
)

// FitLinear regresses each output on the inputs, all given as columns of moderate
// size. The intervals come from fitting, and ranking, again without each group, so
// they assume neither a linear model nor a normal law.
func FitLinear(inputs, outputs [][]float64, onRanks bool, groups Grouping, confidence float64) []LinearFit {
	d, columns := len(inputs), slices.Concat(inputs, outputs)
	kept, orders := make([][]float64, len(columns)), make([][]placed, len(columns))
	for j, column := range columns {
		kept[j] = make([]float64, len(column))
		if onRanks {
			orders[j] = risingOrder(column)
		}
	}
	// replicas has, by output and by statistic, the values for jackknifed.
	replicas := make([][][]float64, len(outputs))
	for output := range replicas {
		replicas[output] = slices.Collect(slices.Chunk(make([]float64, (3*d+1)*(groups.Count+1)), groups.Count+1))
	}
	places := make([]int32, len(groups.Of))
	for left := noneLeftOut; left < groups.Count; left++ {
		size := placeRows(places, groups, left)
		for j, column := range columns {
			if kept[j] = kept[j][:size]; onRanks {
				keepRanks(kept[j], orders[j], places)
			} else {
				keepValues(kept[j], column, places)
			}
			toUnitLength(kept[j])
		}
		fit := newLeastSquares(kept[:d])
		for output, y := range kept[d:] {
			for i, value := range fit.statistics(y) {
				replicas[output][i][left+1] = value
			}
		}
	}
	fits, quantile := make([]LinearFit, len(outputs)), student(confidence, float64(groups.Count-1))
	for output, values := range replicas {
		fit := &fits[output]
		for i := range d {
			fit.Correlation = append(fit.Correlation, jackknifed(values[i], fisherScale, quantile))
			fit.Standardised = append(fit.Standardised, jackknifed(values[d+i], unscaled, quantile))
			fit.Partial = append(fit.Partial, jackknifed(values[2*d+i], fisherScale, quantile))
		}
		fit.R2 = jackknifed(values[3*d], r2Scale, quantile)
	}
	return fits
}

// placeRows numbers the rows that are kept, and gives -1 to the others.
func placeRows(places []int32, groups Grouping, left int) (size int) {
	for row, group := range groups.Of {
		if places[row] = -1; group != left {
			places[row] = int32(size)
			size++
		}
	}
	return size
}

func keepValues(dst, values []float64, places []int32) {
	for row, place := range places {
		if place >= 0 {
			dst[place] = values[row]
		}
	}
}

// keepRanks gives tied values the mean of their ranks.
func keepRanks(dst []float64, order []placed, places []int32) {
	for first, end, below := 0, 0, 0; first < len(order); first = end {
		tied := 0
		for ; end < len(order) && order[end].value == order[first].value; end++ {
			if places[order[end].row] >= 0 {
				tied++
			}
		}
		for _, entry := range order[first:end] {
			if place := places[entry.row]; place >= 0 {
				dst[place] = float64(2*below + tied)
			}
		}
		below += tied
	}
}

// toUnitLength centres values and scales them, or makes them 0 if they are all equal.
func toUnitLength(values []float64) {
	var sum, squares float64
	for _, value := range values {
		sum += value - values[0]
	}
	mean := values[0] + sum/float64(len(values))
	for _, value := range values {
		squares += (value - mean) * (value - mean)
	}
	factor := 0.0
	if squares > 0 {
		factor = 1 / math.Sqrt(squares)
	}
	for i, value := range values {
		values[i] = (value - mean) * factor
	}
}

// leastSquares regresses on columns of unit length.
type leastSquares struct {
	inputs [][]float64
	varies []bool
	// inverse is that of their correlations, or nil if they are collinear.
	inverse *mat.Dense
}

func newLeastSquares(inputs [][]float64) leastSquares {
	const collinear = 1e-10
	d := len(inputs)
	f, m := leastSquares{inputs: inputs, varies: make([]bool, d)}, mat.NewDense(d, d, nil)
	for i, x := range inputs {
		for j := range i {
			m.Set(i, j, innerProduct(x, inputs[j]))
			m.Set(j, i, m.At(i, j))
		}
		m.Set(i, i, 1)
		f.varies[i] = slices.ContainsFunc(x, func(value float64) bool { return value != 0 })
	}
	// Gauss-Jordan elimination in place, whose rounding is the same at every call.
	for k := range d {
		line := m.RawRowView(k)
		pivot := line[k]
		if pivot < collinear {
			return f
		}
		line[k] = 1
		for j := range line {
			line[j] /= pivot
		}
		for i := range d {
			if other := m.RawRowView(i); i != k {
				factor := other[k]
				other[k] = 0
				for j, value := range line {
					other[j] -= factor * value
				}
			}
		}
	}
	f.inverse = m
	return f
}

// statistics lists the correlations, the standardised coefficients, the partial
// correlations, and R².
func (f leastSquares) statistics(y []float64) []float64 {
	const rounding = 1e-12
	d := len(f.inputs)
	values := slices.Repeat([]float64{math.NaN()}, 3*d+1)
	if innerProduct(y, y) == 0 {
		return values
	}
	correlations, coefficients := make([]float64, d), make([]float64, d)
	for i, x := range f.inputs {
		if correlations[i] = min(max(innerProduct(x, y), -1), 1); f.varies[i] {
			values[i] = correlations[i]
		}
	}
	if f.inverse == nil {
		return values
	}
	for i := range coefficients {
		coefficients[i] = innerProduct(f.inverse.RawRowView(i), correlations)
	}
	residual := 1 - innerProduct(coefficients, correlations)
	if residual < rounding {
		residual = 0
	}
	for i, coefficient := range coefficients {
		if residual == 0 && math.Abs(coefficient) < rounding {
			coefficient = 0 // and its partial correlation is 0/0
		}
		if f.varies[i] {
			values[d+i] = coefficient
			values[2*d+i] = coefficient / math.Sqrt(coefficient*coefficient+residual*f.inverse.At(i, i))
		}
	}
	values[3*d] = 1 - residual
	return values
}
