package analysis

import (
	"fmt"
	"slices"

	"alea/internal/law"
)

// coarseLevels is the most values of an input for which a table counts as a coarse grid.
const coarseLevels = 4

// tableWarnings name the inputs whose laws reach where a table has no runs. There the
// expansion is a guess, and no run shows how good.
func (c *chaos) tableWarnings(runs *chaosRuns) (warnings []string) {
	inputs, table := c.problem.Inputs, c.problem.given.Name
	partial := uncovered(inputs, runs.points.Rows, func(position int) (low, high float64) {
		values := columnOf(runs.points, position)
		return slices.Min(values), slices.Max(values)
	})
	var coarse []string
	for _, position := range inputs.Varying() {
		input, values := inputs.Inputs()[position], columnOf(runs.points, position)
		if isSeed(input) {
			continue
		}
		slices.Sort(values)
		levels := len(slices.Compact(values))
		if choice, is := input.Law.(law.Choice); is {
			if atoms, _ := choice.Atoms(); levels < len(atoms) {
				coarse = append(coarse, input.Name)
			}
		} else if levels <= coarseLevels {
			coarse = append(coarse, input.Name)
		}
	}
	if partial != nil {
		warnings = append(warnings, fmt.Sprintf("%s covers only a part of the laws of %s; the moments and indices extrapolate the expansion to the rest, which q2 does not test",
			table, listSome(partial)))
	}
	if coarse != nil {
		warnings = append(warnings, fmt.Sprintf("%s has only a few of the values of %s; the expansion takes the lowest degree through them, which q2 does not test",
			table, listSome(coarse)))
	}
	return warnings
}
