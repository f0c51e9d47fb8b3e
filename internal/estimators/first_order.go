package estimators

import (
	"cmp"
	"math"
	"slices"

	"alea/internal/random"
	"alea/internal/result"
)

// Neighbours estimates first-order Sobol' indices from a plain sample: runs that
// are next to each other along an input differ only by what the others do (Gamboa,
// Gremaud, Klein and Lagnoux 2022). Taking several neighbours lowers the variance.
type Neighbours struct {
	Groups Grouping
	// Sets, if not nil, has each row's replicate. The points of one replicate avoid
	// each other, so they are not compared.
	Sets []int
	// Key orders tied values.
	Key random.Key
}

// Indices returns an input's index for each output.
func (n Neighbours) Indices(input []float64, outputs [][]float64, confidence float64) []result.Estimate {
	order := risingOrder(input)
	slices.SortFunc(order, func(a, b placed) int {
		if a.value != b.value {
			return cmp.Compare(a.value, b.value)
		}
		return cmp.Compare(n.Key.Bits(a.row), n.Key.Bits(b.row))
	})
	lags, quantile := min(max(int(math.Cbrt(float64(len(order)))/2), 1), 16), student(confidence, float64(n.Groups.Count-1))
	indices, values := make([]result.Estimate, len(outputs)), make([]float64, n.Groups.Count+1)
	var kept []float64
	var sets []int
	for output, y := range outputs {
		for left := noneLeftOut; left < n.Groups.Count; left++ {
			kept, sets = kept[:0], sets[:0]
			for _, entry := range order {
				if n.Groups.Of[entry.row] == left {
					continue
				}
				if kept = append(kept, y[entry.row]); n.Sets != nil {
					sets = append(sets, n.Sets[entry.row])
				}
			}
			values[left+1] = neighbourIndex(kept, sets, lags)
		}
		indices[output] = jackknifed(values, unscaled, quantile)
	}
	return indices
}

func neighbourIndex(y []float64, sets []int, lags int) float64 {
	var all pooled
	var squares, pairs float64
	for i, value := range y {
		all.add(value)
		// The first and last runs lack some neighbours. Theirs count for more, so
		// that the tails, where an output often spreads most, keep their weight.
		var own, count float64
		for j := max(i-lags, 0); j < min(i+lags+1, len(y)); j++ {
			if j != i && (sets == nil || sets[i] != sets[j]) {
				own, count = own+(value-y[j])*(value-y[j]), count+1
			}
		}
		if count > 0 {
			squares, pairs = squares+own/count, pairs+1
		}
	}
	return 1 - squares/(2*pairs)/(all.scatter()/(all.count-1))
}

// CorrelationRatio is McKay's (1995) first-order index, in its unbiased form: one
// less the share of the variance that is left among runs with the same value of an
// input. Each row has one of so many levels, within its group.
func CorrelationRatio(y []float64, level []int, levels int, groups Grouping, confidence float64) result.Estimate {
	cells, totals := make([]pooled, groups.Count*levels), make([]pooled, groups.Count)
	for row, group := range groups.Of {
		cells[group*levels+level[row]].add(y[row])
		totals[group].add(y[row])
	}
	within := make([]pooled, groups.Count)
	for k, cell := range cells {
		if cell.count > 1 {
			within[k/levels].count += cell.count - 1
			within[k/levels].squares += cell.scatter()
		}
	}
	values := make([]float64, groups.Count+1)
	for left := noneLeftOut; left < groups.Count; left++ {
		residual, all := pooledWithout(within, left), pooledWithout(totals, left)
		values[left+1] = 1 - residual.squares/residual.count/(all.scatter()/all.count)
	}
	return jackknifed(values, unscaled, student(confidence, float64(groups.Count-1)))
}
