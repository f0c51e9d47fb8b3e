package surrogate

import (
	"cmp"
	"math"
	"slices"

	"alea/internal/orthogonal"
)

// MaxSize is where the count of a truncation's terms stops.
const MaxSize = math.MaxInt32

// Truncation is the set of the terms whose degrees α have (Σ α^Norm)^(1/Norm) at
// most Degree. A Norm of 1 bounds the total degree; a lower one is hyperbolic, and
// drops the high interactions first (Blatman and Sudret 2011).
type Truncation struct {
	Degree int
	Norm   float64
	// Limits has the highest degree of each variable.
	Limits []int
}

// Truncate limits each variable to the degrees that its family supports.
func Truncate(families []*orthogonal.Family, degree int, norm float64) Truncation {
	t := Truncation{Degree: degree, Norm: norm}
	for _, family := range families {
		t.Limits = append(t.Limits, family.Degree())
	}
	return t
}

// costs returns what each degree takes of the budget of a term.
func (t Truncation) costs() (costs []float64, budget float64) {
	for degree := range t.Degree + 1 {
		costs = append(costs, math.Pow(float64(degree), t.Norm))
	}
	return costs, costs[t.Degree] * (1 + 1e-12)
}

// Size counts the terms, up to MaxSize, without building them.
func (t Truncation) Size() int {
	costs, budget := t.costs()
	able := make([]int, t.Degree+1) // how many variables reach each degree
	for _, limit := range t.Limits {
		for degree := range min(limit, t.Degree) + 1 {
			able[degree]++
		}
	}
	// It visits each falling list of degrees, with the ways of giving them to variables.
	var size float64
	var visit func(last, repeats, length int, left, ways float64)
	visit = func(last, repeats, length int, left, ways float64) {
		size += ways
		for degree := 1; degree <= last && costs[degree] <= left && able[degree] > length && size < MaxSize; degree++ {
			same := 1
			if degree == last {
				same += repeats
			}
			visit(degree, same, length+1, left-costs[degree], ways*float64(able[degree]-length)/float64(same))
		}
	}
	visit(t.Degree, 0, 0, budget, 1)
	return int(min(math.Round(size), MaxSize))
}

// Terms lists the terms by rising total degree, the constant first. Ask Size before.
func (t Truncation) Terms() []Term {
	costs, budget := t.costs()
	terms := make([]Term, 0, t.Size())
	var visit func(term Term, from int, left float64)
	visit = func(term Term, from int, left float64) {
		terms = append(terms, slices.Clone(term))
		for variable := from; variable < len(t.Limits) && left >= 1; variable++ {
			for degree := min(t.Limits[variable], t.Degree); degree > 0; degree-- {
				if costs[degree] <= left {
					visit(append(term, Power{variable, degree}), variable+1, left-costs[degree])
				}
			}
		}
	}
	visit(nil, 0, budget)
	slices.SortStableFunc(terms, func(a, b Term) int { return cmp.Compare(a.Degree(), b.Degree()) })
	return terms
}
