package surrogate

import (
	"slices"

	"alea/internal/law"
	"alea/internal/orthogonal"
	"alea/internal/plan"
	"alea/internal/run"
)

// Project returns each output's expansion from its values on a Gauss grid of the inputs.
// The families are those of the varying ones.
func Project(grid *plan.Grid, inputs *law.Joint, families []*orthogonal.Family, search Search, outputs run.Matrix) []Expansion {
	centred := run.NewMatrix(outputs.Rows, outputs.Columns)
	for i, value := range outputs.Values {
		centred.Values[i] = value - outputs.Values[i%outputs.Columns]
	}
	coefficients, numbering := grid.Expand(search.Degree, centred)
	axes, items := make([]int, len(families)), make([]int, len(families))
	for axis := range axes {
		axes[axis] = axis
	}
	for axis := range axes {
		if change := choicePolynomials(inputs.Inputs()[inputs.Varying()[axis]], families[axis]); change.Rows > 0 {
			changed := run.NewMatrix(coefficients.Rows, coefficients.Columns)
			for index := range coefficients.Rows {
				numbering.Items(items, index)
				for degree, weight := range change.Row(items[axis]) {
					items[axis] = degree
					sums := changed.Row(numbering.Index(axes, items))
					for output, coefficient := range coefficients.Row(index) {
						sums[output] += weight * coefficient
					}
				}
			}
			coefficients = changed
		}
	}
	terms := Truncate(families, search.Degree, search.Norm).Terms()
	expansions := slices.Repeat([]Expansion{{Terms: terms}}, outputs.Columns)
	for _, term := range terms {
		clear(items)
		for _, power := range term {
			items[power.Variable] = power.Degree
		}
		for output, coefficient := range coefficients.Row(numbering.Index(axes, items)) {
			expansions[output].Coefficients = append(expansions[output].Coefficients, coefficient)
		}
	}
	for output, first := range outputs.Row(0) {
		expansions[output].Coefficients[0] += first
	}
	return expansions
}

// choicePolynomials serves the axis of a choice, which a grid expands on contrasts.
// Its row for a contrast has that contrast's coefficients on the polynomials.
func choicePolynomials(input law.Input, family *orthogonal.Family) run.Matrix {
	if !law.IsDiscrete(input.Law) {
		return run.Matrix{}
	}
	line, _ := plan.NewGrid(law.Independent(input), plan.Gauss, 0, false) // the whole grid has this axis
	nodes := run.NewMatrix(int(line.Count(0)), 1)
	line.Fill(0, nodes)
	polynomials := run.NewMatrix(nodes.Rows, family.Degree()+1)
	for i, node := range nodes.Values {
		family.Evaluate(polynomials.Row(i), node)
	}
	change, _ := line.Expand(0, polynomials)
	return change
}
