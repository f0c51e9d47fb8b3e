package estimators

import (
	"cmp"
	"math"
	"slices"

	"alea/internal/result"
)

// Grouping deals the rows of a sample to independent groups, for a jackknife that
// leaves out one group at a time.
type Grouping struct {
	Count int
	// Of has each row's group.
	Of []int
}

// noneLeftOut stands for the whole sample, where a group to leave out is expected.
const noneLeftOut = -1

// A rescaling is a scale on which a statistic's error is nearer to normal.
type rescaling struct{ to, from func(float64) float64 }

var unscaled = rescaling{func(x float64) float64 { return x }, func(x float64) float64 { return x }}

// jackknifed returns an estimate from its value on the whole sample, followed by
// its values without each group (Tukey 1958). The interval is stretched to hold
// that of Quenouille's (1956) unbiased estimate too, and for skewness. The quantile
// is Student's, on one degree of freedom less than the groups.
func jackknifed(values []float64, scale rescaling, quantile float64) result.Estimate {
	value, groups := scale.to(values[0]), float64(len(values)-1)
	terms, mean := make([]float64, len(values)-1), 0.0
	for g, replica := range values[1:] {
		terms[g] = value - scale.to(replica)
		mean += terms[g] / groups
	}
	for g := range terms {
		terms[g] -= mean
	}
	norm, skewness := sumSkewness(terms)
	stderr, correction := norm*math.Sqrt((groups-1)/groups), (groups-1)*mean
	below, above := skewedQuantiles(quantile, skewness)
	low, high := scale.from(value+min(correction, 0)-below*stderr), scale.from(value+max(correction, 0)+above*stderr)
	if math.IsNaN(high - low) {
		return result.Value(values[0])
	}
	return result.Interval(values[0], min(low, values[0]), max(high, values[0]), jackknifeError(values[1:]))
}

// jackknifeError is Tukey's (1958) standard error.
func jackknifeError(replicas []float64) float64 {
	return math.Sqrt(float64(len(replicas)-1) * spread(replicas))
}

// placed is a row with its value.
type placed struct {
	value float64
	row   int
}

// risingOrder lists the rows by rising value, ties in no particular order.
func risingOrder(values []float64) []placed {
	order := make([]placed, len(values))
	for row, value := range values {
		order[row] = placed{value, row}
	}
	slices.SortFunc(order, func(a, b placed) int { return cmp.Compare(a.value, b.value) })
	return order
}

// pooled is the count, the sum and the sum of squares of some values.
type pooled struct{ count, sum, squares float64 }

func (p *pooled) add(value float64) {
	p.count, p.sum, p.squares = p.count+1, p.sum+value, p.squares+value*value
}

// scatter is the sum of squares about the mean.
func (p pooled) scatter() float64 { return p.squares - p.sum*p.sum/p.count }

// pooledWithout joins all the groups but one.
func pooledWithout(groups []pooled, left int) (all pooled) {
	for g, group := range groups {
		if g != left {
			all = pooled{all.count + group.count, all.sum + group.sum, all.squares + group.squares}
		}
	}
	return all
}
