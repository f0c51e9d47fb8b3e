package galerkin

import (
	"context"
	"fmt"
	"math"
	"slices"

	"alea/internal/orthogonal"
	"alea/internal/surrogate"
	"alea/internal/vector"
)

const (
	// A Gauss rule has up to spareNodes more than the degree, as far as maxWork allows.
	// One more is exact for a factor that is linear in each variable.
	spareNodes = 20
	maxWork    = 2e9
	// maxNodes keeps a rule that is larger than it must be from taking seconds.
	maxNodes = 200_000
)

// A Factor is a θ or a φ, integrated against the basis by a Gauss rule in the few
// variables that it depends on.
type Factor struct {
	// Variables are those of the basis that Value reads, in rising order.
	Variables []int
	// Value takes a number for every variable of the basis.
	Value func(x []float64) float64
}

// NotFiniteError says that a factor has no value at a point.
type NotFiniteError struct{ At []float64 }

func (e *NotFiniteError) Error() string { return "a factor is not a finite number" }

// A split sorts the terms by their part in a factor's variables, and by the rest.
// Two terms whose rests differ are orthogonal whatever the factor.
type split struct {
	own surrogate.Basis
	// part gives each term's place in own. groups lists the terms of each rest, the empty rest first.
	part   []int
	groups [][]int
}

func (f Factor) split(basis surrogate.Basis) split {
	s := split{own: surrogate.Basis{Families: basis.Families}}
	parts, rests := map[string]int{}, map[string]int{}
	for i, term := range basis.Terms {
		var part, rest surrogate.Term
		for _, power := range term {
			if slices.Contains(f.Variables, power.Variable) {
				part = append(part, power)
			} else {
				rest = append(rest, power)
			}
		}
		partKey, restKey := fmt.Sprint(part), fmt.Sprint(rest)
		if _, seen := parts[partKey]; !seen {
			parts[partKey], s.own.Terms = len(parts), append(s.own.Terms, part)
		}
		if _, seen := rests[restKey]; !seen {
			rests[restKey], s.groups = len(rests), append(s.groups, nil)
		}
		s.part, s.groups[rests[restKey]] = append(s.part, parts[partKey]), append(s.groups[rests[restKey]], i)
	}
	return s
}

// nodes gives the size of the rule in each variable, or nil if the least is too much work.
func (s split) nodes(variables []int, products bool) []int {
	degrees, work := s.own.Degrees(), float64(len(s.own.Terms))
	if products {
		work *= work / 2
	}
	for spare := spareNodes; spare > 0; spare-- {
		sizes, count := make([]int, len(variables)), 1.0
		for i, v := range variables {
			sizes[i] = min(degrees[v]+spare, s.own.Families[v].MaxNodes())
			count *= float64(sizes[i])
		}
		if count*(work+100) <= maxWork && (count <= maxNodes || spare <= 2) {
			return sizes
		}
	}
	return nil
}

// Affordable reports whether Products, or else Projection, can be had.
func (f Factor) Affordable(basis surrogate.Basis, products bool) bool {
	return f.split(basis).nodes(f.Variables, products) != nil
}

// integrate calls add at each node of the tensor rule, with the weighted factor and the values of own.
func (f Factor) integrate(ctx context.Context, s split, products bool, add func(weight float64, values []float64)) (err error) {
	rules := make([]orthogonal.Rule, len(f.Variables))
	for i, size := range s.nodes(f.Variables, products) {
		if rules[i], err = s.own.Families[f.Variables[i]].Gauss(size); err != nil {
			return err
		}
	}
	x, values, evaluate := make([]float64, len(s.own.Families)), make([]float64, len(s.own.Terms)), s.own.Evaluator()
	var visit func(depth int, weight float64) error
	visit = func(depth int, weight float64) error {
		if depth == len(rules) {
			value := f.Value(x)
			if math.IsNaN(value - value) {
				return &NotFiniteError{x}
			}
			evaluate(values, x)
			add(weight*value, values)
			return context.Cause(ctx)
		}
		for i, node := range rules[depth].Nodes {
			x[f.Variables[depth]] = node
			if err := visit(depth+1, weight*rules[depth].Weights[i]); err != nil {
				return err
			}
		}
		return nil
	}
	return visit(0, 1)
}

// Products returns the mean of the factor times each pair of terms.
func (f Factor) Products(ctx context.Context, basis surrogate.Basis) (*Sparse, error) {
	const rounding = 1e-14
	s := f.split(basis)
	means, sizes := make([][]float64, len(s.own.Terms)), make([]float64, len(s.own.Terms))
	for i := range means {
		means[i] = make([]float64, i+1)
	}
	err := f.integrate(ctx, s, true, func(weight float64, values []float64) {
		for i, value := range values {
			vector.AddScaled(means[i], weight*value, values[:i+1])
			sizes[i] += math.Abs(weight) * value * value
		}
	})
	var entries []Entry
	for _, group := range s.groups {
		for _, i := range group {
			for _, j := range group {
				a, b := max(s.part[i], s.part[j]), min(s.part[i], s.part[j])
				if math.Abs(means[a][b]) > rounding*math.Sqrt(sizes[a])*math.Sqrt(sizes[b]) {
					entries = append(entries, Entry{i, j, means[a][b]})
				}
			}
		}
	}
	return NewSparse(len(basis.Terms), len(basis.Terms), entries), err
}

// Projection returns the mean of the factor times each term.
func (f Factor) Projection(ctx context.Context, basis surrogate.Basis) ([]float64, error) {
	s := f.split(basis)
	means := make([]float64, len(s.own.Terms))
	err := f.integrate(ctx, s, false, func(weight float64, values []float64) { vector.AddScaled(means, weight, values) })
	projection := make([]float64, len(basis.Terms))
	for _, i := range s.groups[0] {
		projection[i] = means[s.part[i]]
	}
	return projection, err
}
