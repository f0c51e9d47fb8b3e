package orthogonal

import (
	"fmt"
	"math"
	"slices"
)

// Rule takes the mean of a function as a weighted sum of its values.
type Rule struct {
	// Nodes are values of the input, in rising order. Weights sum to 1.
	Nodes, Weights []float64
}

// MaxNodes is the size of the largest Gauss rule, which needs the moment of order
// 2 MaxNodes - 1. For a choice it is the number of its values.
func (f *Family) MaxNodes() int { return max(len(f.A), len(f.atoms.Nodes)) }

// Gauss returns the rule of n nodes that is exact to degree 2n - 1. For a choice
// the rule of MaxNodes is the law itself, and smaller ones fall between its values.
func (f *Family) Gauss(n int) (Rule, error) {
	switch {
	case n > 0 && n == len(f.atoms.Nodes):
		return Rule{slices.Clone(f.atoms.Nodes), slices.Clone(f.atoms.Weights)}, nil
	case n < 1 || n > len(f.A):
		return Rule{}, fmt.Errorf("its law has Gauss rules of at most %d nodes, not %d", len(f.A), n)
	case n == 1:
		return Rule{[]float64{f.Mean}, []float64{1}}, nil
	}
	// The nodes are the eigenvalues of the Jacobi matrix (Golub and Welsch 1969).
	// Christoffel's sum gives even the smallest weight all its digits.
	rule, p := Rule{make([]float64, n), make([]float64, n)}, make([]float64, n)
	symmetric := !slices.ContainsFunc(f.A[:n], func(a float64) bool { return a != 0 })
	for i := range n {
		var z, sum float64
		if !symmetric || 2*i+1 != n {
			z = f.eigenvalue(n, i)
		}
		f.standard(p, z)
		for _, value := range p {
			sum += value * value
		}
		rule.Nodes[i], rule.Weights[i] = min(max(f.Mean+f.SD*z, f.low), f.high), 1/sum
	}
	return rule, nil
}

// eigenvalue bisects for the eigenvalue of that rank in the Jacobi matrix of size
// n. Unlike QR, this keeps the small ones of a long-tailed law's graded matrix
// accurate (Barth, Martin and Wilkinson 1967).
func (f *Family) eigenvalue(n, rank int) float64 {
	var high float64
	for k := range n {
		high = max(high, 2*math.Abs(f.A[k]), 4*f.B[k])
	}
	for low := -high; ; {
		middle := low/2 + high/2
		if middle <= low || middle >= high {
			return middle
		}
		below, pivot := 0, 1.0
		for k := range n {
			if pivot = f.A[k] - middle - f.B[k]*(f.B[k]/pivot); pivot < 0 {
				below++
			}
		}
		if below > rank {
			high = middle
		} else {
			low = middle
		}
	}
}
