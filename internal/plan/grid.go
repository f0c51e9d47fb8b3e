package plan

import (
	"fmt"
	"slices"

	"alea/internal/law"
	"alea/internal/run"
	"alea/internal/vector"
)

// The rules of a grid.
const (
	Gauss          = "gauss"
	Trapezoid      = "trapezoid"
	ClenshawCurtis = "clenshaw-curtis"
	GaussPatterson = "gauss-patterson"
)

// Grid is a tensor grid or a sparse one (Smolyak 1963), with an axis for each
// varying input. Up to any level from Lowest on, its points are a grid too.
type Grid struct {
	Stream        string
	Lowest, Level int

	inputs *law.Joint
	sparse bool
	axes   []gridAxis
	points *GridNumbering
}

// NewGrid counts a grid's points, and takes no memory for them. The error names
// an input whose law does not suit the rule.
func NewGrid(inputs *law.Joint, rule string, level int, sparse bool) (*Grid, error) {
	g := &Grid{Stream: "tensor." + rule, Level: level, inputs: inputs, sparse: sparse}
	if sparse {
		g.Stream = "smolyak." + rule
	} else if rule == Gauss { // its levels have no points in common
		g.Stream, g.Lowest = fmt.Sprint(g.Stream, level+1), level
	}
	dependent, rules := slices.Concat(inputs.DependentBlocks()...), gridRules{rule: rule, lowest: g.Lowest, level: level}
	var fresh [][]float64
	for _, position := range inputs.Varying() {
		input := inputs.Inputs()[position]
		axis, err := rules.axis(input.Law, slices.Contains(dependent, position))
		if err != nil {
			return nil, fmt.Errorf("input %s %w", input.Name, err)
		}
		g.axes, fresh = append(g.axes, axis), append(fresh, axis.fresh)
	}
	g.points = newGridNumbering(fresh, level-g.Lowest, sparse)
	return g, nil
}

// Count is the number of points up to a level. It may be far too large for an int.
func (g *Grid) Count(level int) float64 { return g.points.Count(level - g.Lowest) }

// Highest is the highest level that every input's rule has, and the input that has
// no more. A grid above it can only be counted.
func (g *Grid) Highest() (level int, input string) {
	level = MaxGridLevel
	for i, axis := range g.axes {
		if axis.highest < level {
			level, input = axis.highest, g.inputs.Inputs()[g.inputs.Varying()[i]].Name
		}
	}
	return level, input
}

// Fill writes the points from index first on.
func (g *Grid) Fill(first int, dst run.Matrix) {
	items, nodes := make([]int, len(g.axes)), make([]float64, len(g.axes))
	for i := range dst.Rows {
		g.points.Items(items, first+i)
		for k, axis := range g.axes {
			if nodes[k] = 0; axis.standard {
				nodes[k] = axis.tables().nodes[items[k]]
			}
		}
		point := dst.Row(i)
		g.inputs.FromStandard(point, nodes)
		for k, axis := range g.axes {
			if !axis.standard {
				point[g.inputs.Varying()[k]] = axis.tables().nodes[items[k]]
			}
		}
	}
}

// Expand turns the outputs at the points up to a level, a row each, into their
// coefficients on products of functions that are orthonormal for each input's law.
// Item 0 of an axis is the constant, so the first row holds the grid's weighted
// sums. Combining the tensor grids' expansions, as Smolyak combines their sums,
// keeps one term from passing for another (Conrad and Marzouk 2013).
func (g *Grid) Expand(level int, outputs run.Matrix) (coefficients run.Matrix, terms *GridNumbering) {
	level -= g.Lowest
	fresh := make([][]float64, len(g.axes))
	for k, axis := range g.axes {
		known := 0
		for _, rule := range axis.tables().levels {
			fresh[k], known = append(fresh[k], float64(len(rule.projection)-known)), len(rule.projection)
		}
	}
	terms = newGridNumbering(fresh, level, g.sparse)
	coefficients = run.NewMatrix(int(terms.Count(level)), outputs.Columns)
	g.eachTensor(level, func(factor float64, levels []int) {
		var axes []int
		var rules []axisRule
		var members, functions [][]int
		for k, axis := range g.axes {
			if rule := axis.tables().levels[levels[k]]; len(rule.members) > 1 {
				axes, rules = append(axes, k), append(rules, rule)
				members, functions = append(members, rule.members), append(functions, firstItems(len(rule.projection)))
			}
		}
		var values []float64
		eachCombination(members, func(items []int) { values = append(values, outputs.Row(g.points.Index(axes, items))...) })
		outer := 1
		for _, rule := range rules {
			values, outer = rule.project(values, outer), outer*len(rule.projection)
		}
		eachCombination(functions, func(items []int) {
			row := coefficients.Row(terms.Index(axes, items))
			vector.AddScaled(row, factor, values[:len(row)])
			values = values[len(row):]
		})
	})
	return coefficients, terms
}

// eachTensor visits the tensor grids whose combination is the grid of a level
// (Wasilkowski and Woźniakowski 1995). An axis with a single rule is whole in each.
func (g *Grid) eachTensor(level int, visit func(factor float64, levels []int)) {
	levels := make([]int, len(g.axes))
	var refined []int
	for k, axis := range g.axes {
		if len(axis.fresh) > 1 {
			refined = append(refined, k)
		}
	}
	if !g.sparse || len(refined) == 0 {
		for _, k := range refined {
			levels[k] = level
		}
		visit(1, levels)
		return
	}
	factors := []float64{1} // by the levels left over: binomials of alternating sign
	for left := range level {
		factors = append(factors, -factors[left]*float64(len(refined)-1-left)/float64(left+1))
	}
	var raise func(axes []int, left int)
	raise = func(axes []int, left int) {
		if factors[left] != 0 {
			visit(factors[left], levels)
		}
		for i, k := range axes {
			for levels[k] = left; levels[k] > 0; levels[k]-- {
				raise(axes[i+1:], left-levels[k])
			}
		}
	}
	raise(refined, level)
}

// eachCombination takes one item from each list, the last list turning fastest.
func eachCombination(lists [][]int, visit func(items []int)) {
	items := make([]int, len(lists))
	var fill func(k int)
	fill = func(k int) {
		if k == len(lists) {
			visit(items)
			return
		}
		for _, items[k] = range lists[k] {
			fill(k + 1)
		}
	}
	fill(0)
}

func firstItems(count int) []int {
	items := make([]int, count)
	for i := range items {
		items[i] = i
	}
	return items
}
