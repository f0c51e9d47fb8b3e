package plan

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"alea/internal/law"
	"alea/internal/orthogonal"
	"alea/internal/vector"
)

// The highest levels of the nested rules.
const (
	dyadicLevels    = 8
	pattersonLevels = 7
	// weightedLevels has as many nodes as a law's largest Gauss rule.
	weightedLevels = 6
)

// nestedAxis lays a rule for the uniform law on the input's quantiles. Where it
// can, it gives Clenshaw and Curtis's nodes the weights of the input's own law.
func (r *gridRules) nestedAxis(marginal law.Marginal) (gridAxis, error) {
	low, high := law.Support(marginal)
	if r.rule != GaussPatterson && math.IsInf(high-low, 0) {
		return gridAxis{}, fmt.Errorf("is unbounded, and rule %s has nodes at the ends of its range; truncate it, or use rule: gauss or gauss-patterson", r.rule)
	}
	if r.uniform == nil {
		r.uniform = sync.OnceValue(r.uniformTables)
	}
	axis, tables := gridAxis{fresh: []float64{1}, highest: dyadicLevels}, r.uniform
	for level := 1; level <= r.level; level++ {
		if r.rule == GaussPatterson {
			axis.fresh, axis.highest = append(axis.fresh, math.Ldexp(1, level)), pattersonLevels
		} else {
			axis.fresh = append(axis.fresh, max(2, math.Ldexp(1, level-1)))
		}
	}
	if r.rule == ClenshawCurtis && fillsRange(marginal, high-low) {
		family, err := orthogonal.UpTo(marginal, 1<<min(r.level, weightedLevels))
		if err != nil {
			return gridAxis{}, err
		}
		axis.highest, marginal = int(math.Log2(float64(family.MaxNodes()-1))), law.Uniform{Min: low, Max: high}
		tables = func() axisTables { return clenshawCurtis(r.level, family, low, high) }
	}
	axis.tables = sync.OnceValue(func() axisTables {
		t := tables()
		t.nodes = slices.Clone(t.nodes)
		for i, node := range t.nodes {
			t.nodes[i] = marginal.Quantile(law.Probability{P: (1 + node) / 2, Q: (1 - node) / 2})
		}
		return t
	})
	return axis, nil
}

// fillsRange reports whether nodes spread over a law's range serve better than its
// quantiles, which are steep where the density falls to 0.
func fillsRange(marginal law.Marginal, width float64) bool {
	switch marginal.(type) {
	case law.Uniform, law.LogUniform:
		return false
	}
	return marginal.Quantile(law.Phi(1))-marginal.Quantile(law.Phi(-1)) > width/8
}

func (r *gridRules) uniformTables() axisTables {
	switch r.rule {
	case Trapezoid:
		return trapezoid(r.level)
	case ClenshawCurtis:
		return clenshawCurtis(r.level, orthogonal.Legendre(1<<r.level), -1, 1)
	}
	var t axisTables
	for level, rule := range pattersonRules(r.level) {
		// The rule is exact to degree 3·2^level - 1, so for products of these.
		count := max(1, 3<<level/2)
		t.nodes = rule.Nodes
		t.levels = append(t.levels, axisRule{firstItems(len(rule.Nodes)), weightedBasis(orthogonal.Legendre(count), rule, count)})
	}
	return t
}

// dyadicNodes lists the centre of [-1, 1], its ends, and then the midpoints that
// each level adds. sizes counts the nodes up to each level.
func dyadicNodes(levels int) (nodes []float64, sizes []int) {
	nodes, sizes = []float64{0, -1, 1}, []int{1, 3}
	for level := 2; level <= levels; level++ {
		for j := 1; j < 1<<level; j += 2 {
			nodes = append(nodes, math.Ldexp(float64(j), 1-level)-1)
		}
		sizes = append(sizes, len(nodes))
	}
	return nodes[:sizes[levels]], sizes[:levels+1]
}

// clenshawCurtis expands the polynomial through the extrema of Chebyshev's (Clenshaw
// and Curtis 1960), for a law on [low, high]. A Gauss rule does so exactly.
func clenshawCurtis(levels int, family *orthogonal.Family, low, high float64) axisTables {
	nodes, sizes := dyadicNodes(levels)
	for i, node := range nodes {
		nodes[i] = math.Sin(node * math.Pi / 2)
	}
	t := axisTables{nodes: nodes}
	for _, size := range sizes {
		gauss, _ := family.Gauss(size) // no level is above the highest
		t.levels = append(t.levels, interpolatory(weightedBasis(family, gauss, size), func(j, g int) float64 {
			x, lagrange := 2*(gauss.Nodes[g]-low)/(high-low)-1, 1.0
			for i, other := range nodes[:size] {
				if i != j {
					lagrange *= (x - other) / (nodes[j] - other)
				}
			}
			return lagrange
		}))
	}
	return t
}

// trapezoid expands the broken line through even nodes, on hat functions made
// orthonormal in the order of the nodes. Two Gauss nodes in each cell do so exactly.
func trapezoid(levels int) axisTables {
	nodes, sizes := dyadicNodes(levels)
	var places []float64
	for cell := range 1 << levels {
		for _, side := range []float64{-1, 1} {
			places = append(places, math.Ldexp(float64(2*cell+1)+side/math.Sqrt(3), -levels)-1)
		}
	}
	t, root := axisTables{nodes: nodes}, 1/math.Sqrt(float64(len(places)))
	var basis [][]float64 // times the root of the places' weight
	for level, size := range sizes {
		hat := func(j, g int) float64 {
			if level == 0 {
				return root
			}
			return root * max(0, 1-math.Ldexp(math.Abs(places[g]-nodes[j]), level-1))
		}
		for j := len(basis); j < size; j++ {
			function := make([]float64, len(places))
			for g := range function {
				function[g] = hat(j, g)
			}
			basis = append(basis, orthonormalised(function, basis))
		}
		t.levels = append(t.levels, interpolatory(basis, hat))
	}
	return t
}

// interpolatory projects the function that is 1 at node j and 0 at the others, whose
// value at a finer rule's place g is cardinal(j, g), on that rule's weighted basis.
func interpolatory(basis [][]float64, cardinal func(j, g int) float64) axisRule {
	rule, values := axisRule{firstItems(len(basis)), make([][]float64, len(basis))}, make([]float64, len(basis[0]))
	for j := range basis {
		for g := range values {
			values[g] = cardinal(j, g)
		}
		for k, function := range basis {
			rule.projection[k] = append(rule.projection[k], vector.Dot(function, values))
		}
	}
	return rule
}

// orthonormalised is a step of the modified Gram-Schmidt process, in place.
func orthonormalised(x []float64, basis [][]float64) []float64 {
	for _, other := range basis {
		vector.AddScaled(x, -vector.Dot(x, other), other)
	}
	vector.Normalise(x)
	return x
}
