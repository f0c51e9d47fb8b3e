package estimators

import "alea/internal/plan"

// Expansion is a Taylor polynomial, less its constant, in the inputs less their
// means and over their sds.
type Expansion struct {
	Gradient []float64
	// Hessian is nil at first order.
	Hessian [][]float64
}

// At is the polynomial's value where the inputs of some dimensions are z, and the
// others at their means.
func (e Expansion) At(dimensions []int, z []float64) (value float64) {
	for k, i := range dimensions {
		slope := e.Gradient[i]
		if e.Hessian != nil {
			for l, j := range dimensions {
				slope += e.Hessian[i][j] * z[l] / 2
			}
		}
		value += slope * z[k]
	}
	return value
}

// Linear returns the tangent plane's variance, gᵀCg, and each input's part of it,
// g[i] (Cg)[i]. Under dependence a part may be negative.
func (e Expansion) Linear(blocks []plan.MomentBlock) (variance float64, parts []float64) {
	parts = make([]float64, len(e.Gradient))
	for _, block := range blocks {
		for k, i := range block.Dimensions {
			for l, j := range block.Dimensions {
				parts[i] += e.Gradient[i] * block.Correlation[k][l] * e.Gradient[j]
			}
			variance += parts[i]
		}
	}
	return variance, parts
}

// Moments returns the polynomial's mean and variance. The terms within a block, and
// those across each pair of blocks, are uncorrelated (Hoeffding 1948).
func (e Expansion) Moments(blocks []plan.MomentBlock) (mean, variance float64) {
	if e.Hessian == nil {
		variance, _ = e.Linear(blocks)
		return 0, variance
	}
	for b, block := range blocks {
		var sum, squares float64
		z := make([]float64, len(block.Dimensions))
		for row, weight := range block.Weights {
			for k := range z {
				z[k] = block.Nodes[k][row]
			}
			value := e.At(block.Dimensions, z)
			sum, squares = sum+weight*value, squares+weight*value*value
		}
		mean, variance = mean+sum, variance+squares-sum*sum
		for _, other := range blocks[:b] {
			variance += e.across(block, other)
		}
	}
	return mean, variance
}

// across is the variance of the products of an input of a with one of b.
func (e Expansion) across(a, b plan.MomentBlock) (variance float64) {
	for k, i := range a.Dimensions {
		for l, j := range b.Dimensions {
			var left, right float64
			for m, other := range a.Dimensions {
				left += a.Correlation[k][m] * e.Hessian[other][j]
			}
			for m, other := range b.Dimensions {
				right += e.Hessian[i][other] * b.Correlation[m][l]
			}
			variance += left * right
		}
	}
	return variance
}
