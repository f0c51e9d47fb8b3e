package estimators

import (
	"math"
	"slices"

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
	// heavier has the statistics as they would be with the tail of the residuals that
	// a sample tends to lack.
	heavier := make([][]float64, len(outputs))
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
			values := fit.statistics(y, 0)
			for i, value := range values {
				replicas[output][i][left+1] = value
			}
			if left == noneLeftOut {
				if heavier[output] = values; !onRanks {
					heavier[output] = fit.statistics(y, fit.unseenResidual(y, values[d:2*d]))
				}
			}
		}
	}
	fits, quantile := make([]LinearFit, len(outputs)), student(confidence, float64(groups.Count-1))
	for output, values := range replicas {
		fit := &fits[output]
		estimate := func(i int, scale rescaling) result.Estimate {
			return stretched(jackknifed(values[i], scale, quantile), heavier[output][i])
		}
		for i := range d {
			fit.Correlation = append(fit.Correlation, estimate(i, fisherScale))
			fit.Standardised = append(fit.Standardised, estimate(d+i, unscaled))
			fit.Partial = append(fit.Partial, estimate(2*d+i, fisherScale))
		}
		fit.R2 = estimate(3*d, r2Scale)
	}
	return fits
}

// stretched lengthens an interval by the way from its value to one nearer 0, and
// at most to 0.
func stretched(e result.Estimate, other float64) result.Estimate {
	if other < e.Value {
		e.Low = max(e.Low+other-e.Value, min(e.Low, 0))
	} else if other > e.Value {
		e.High = min(e.High+other-e.Value, max(e.High, 0))
	}
	return e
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
