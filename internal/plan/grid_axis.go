package plan

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"alea/internal/law"
	"alea/internal/orthogonal"
	"alea/internal/vector"
)

const (
	// MaxGridLevel is the highest level of any rule.
	MaxGridLevel = orthogonal.MaxDegree
	// maxAxisNodes bounds the rules whose tables are quadratic in their nodes.
	maxAxisNodes = 257
)

// A gridAxis is one input's rules, level by level.
type gridAxis struct {
	// fresh counts the nodes that each level adds.
	fresh   []float64
	highest int
	// standard says that the nodes are in standard space, as a dependent input's are.
	standard bool
	tables   func() axisTables
}

type axisTables struct {
	// nodes are in the order in which the levels add them.
	nodes  []float64
	levels []axisRule
}

type axisRule struct {
	members []int // among the axis's nodes
	// projection has a row for each orthonormal function, which gives its coefficient
	// from the values at the members. The first row is the rule's weights.
	projection [][]float64
}

// project applies the projection along the middle index of values[outer][member][rest].
func (r axisRule) project(values []float64, outer int) []float64 {
	rest := len(values) / outer / len(r.members)
	projected := make([]float64, outer*len(r.projection)*rest)
	for block := range outer {
		for k, row := range r.projection {
			sums := projected[(block*len(r.projection)+k)*rest:][:rest]
			for j, weight := range row {
				vector.AddScaled(sums, weight, values[(block*len(row)+j)*rest:][:rest])
			}
		}
	}
	return projected
}

// gridRules makes the axes of one grid.
type gridRules struct {
	rule          string
	lowest, level int
	// uniform is the nested rule on [-1, 1], which most axes share.
	uniform func() axisTables
}

// axis returns an error that goes on from the input's name.
func (r *gridRules) axis(marginal law.Marginal, dependent bool) (gridAxis, error) {
	const instead = "; use rule: randomised, or method: moments"
	choice, isChoice := marginal.(law.Choice)
	switch {
	case dependent && law.IsDiscrete(marginal):
		return gridAxis{}, errors.New("is a choice that is tied to other inputs, and this rule assumes a smooth dependence" + instead)
	case isChoice:
		if values, _ := choice.Atoms(); len(values) > maxAxisNodes {
			return gridAxis{}, fmt.Errorf("has %d values, and a grid takes at most %d%s", len(values), maxAxisNodes, instead)
		}
		return choiceAxis(choice), nil
	case law.IsDiscrete(marginal):
		return gridAxis{}, errors.New("is a seed, and this rule assumes outputs that are smooth in every input" + instead)
	case dependent:
		marginal = law.Normal{SD: 1}
	}
	build := r.nestedAxis
	if r.rule == Gauss {
		build = r.gaussAxis
	}
	axis, err := build(marginal)
	if axis.standard = dependent; dependent && err != nil {
		err = fmt.Errorf("is tied to other inputs, which makes its axis unbounded, and rule %s has nodes at the ends; use rule: gauss or gauss-patterson", r.rule)
	}
	return axis, err
}

// choiceAxis takes every value at every level, which is exact.
func choiceAxis(choice law.Choice) gridAxis {
	values, weights := choice.Atoms()
	return gridAxis{fresh: []float64{float64(len(values))}, highest: MaxGridLevel, tables: sync.OnceValue(func() axisTables {
		// Helmert's contrasts set each value against those before it.
		projection, before := [][]float64{weights}, weights[0]
		for k := 1; k < len(weights); k++ {
			row, size := make([]float64, len(weights)), math.Sqrt(weights[k]*before/(before+weights[k]))
			for j := range k {
				row[j] = size * weights[j] / before
			}
			row[k] = -size
			projection, before = append(projection, row), before+weights[k]
		}
		return axisTables{values, []axisRule{{firstItems(len(values)), projection}}}
	})}
}

// gaussAxis has l + 1 nodes at level l. A symmetric law's odd rules share their centre.
func (r *gridRules) gaussAxis(marginal law.Marginal) (gridAxis, error) {
	family, err := orthogonal.UpTo(marginal, r.level)
	if err != nil {
		return gridAxis{}, err
	}
	if family.MaxNodes() < min(2, r.level+1) {
		return gridAxis{}, errors.New("has tails so heavy that its law has no Gauss rule; truncate it, or use rule: gauss-patterson")
	}
	sharesCentre := func(level int) bool {
		return level > r.lowest && level%2 == 0 && level < len(family.A) &&
			!slices.ContainsFunc(family.A[:level+1], func(a float64) bool { return math.Abs(a) > 1e-10 })
	}
	axis := gridAxis{highest: family.MaxNodes() - 1}
	for level := r.lowest; level <= r.level; level++ {
		if axis.fresh = append(axis.fresh, float64(level+1)); sharesCentre(level) {
			axis.fresh[level]--
		}
	}
	axis.tables = sync.OnceValue(func() (t axisTables) {
		for level := r.lowest; level <= r.level; level++ {
			rule, _ := family.Gauss(level + 1) // no level is above the highest
			members := make([]int, level+1)
			for j, node := range rule.Nodes {
				if 2*j != level || !sharesCentre(level) {
					members[j], t.nodes = len(t.nodes), append(t.nodes, node)
				}
			}
			t.levels = append(t.levels, axisRule{members, weightedBasis(family, rule, level+1)})
		}
		return t
	})
	return axis, nil
}

// weightedBasis is a rule's projection on the first polynomials of a family.
func weightedBasis(family *orthogonal.Family, rule orthogonal.Rule, count int) [][]float64 {
	rows, values := make([][]float64, count), make([]float64, count)
	for j, node := range rule.Nodes {
		family.Evaluate(values, node)
		for k, value := range values {
			rows[k] = append(rows[k], rule.Weights[j]*value)
		}
	}
	return rows
}
