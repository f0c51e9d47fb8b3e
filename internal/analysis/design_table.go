package analysis

import (
	"fmt"
	"math"
	"slices"

	"alea/internal/document"
	"alea/internal/law"
	"alea/internal/run"
)

const maxTableRows = 100_000

// planTable names each run for the values in its row, and not for the row's place,
// so that rows may be added, edited, removed and sorted at no cost to the others.
func (d *design) planTable(options *document.Node) {
	option, inputs := options.Require("table"), d.problem.Inputs
	partial := options.Get("others").OneOf("", "median") != ""
	if !option.Present() {
		return
	}
	table := d.problem.ReadPoints(option, partial)
	if table == nil {
		return
	}
	points := table.Runs.Inputs
	if points.Rows == 0 || points.Rows > maxTableRows {
		option.Errorf("%s has %d points, and a design takes from 1 to %d", table.Name, points.Rows, maxTableRows)
		return
	}
	medians := make([]float64, points.Columns)
	inputs.Median(medians)
	var rows []int // of each run
	seen := map[string]bool{}
	for row := range points.Rows {
		point, stream := tablePoint(inputs, points.Row(row), medians)
		d.about.Rows = append(d.about.Rows, run.ID{Stream: stream}.String())
		if !seen[stream] {
			seen[stream], rows = true, append(rows, row)
			d.addParts(lonePoint(stream, point))
		}
	}
	d.about.Table, d.detail = table.Name, "the rows of "+table.Name
	d.place = func(number int) string { return table.Place(rows[number]) }
	if repeats := points.Rows - len(rows); repeats > 0 {
		d.notes = append(d.notes, fmt.Sprintf("%d of the %d rows of %s repeat another, and share its run; to repeat a random simulator, give it a seed input",
			repeats, points.Rows, table.Name))
	}
	d.noteOddColumns(table)
}

// tablePoint completes a row, and names its stream. A median is computed, and so is
// kept out of the name.
func tablePoint(inputs *law.Joint, row, medians []float64) (point []float64, stream string) {
	point = slices.Clone(medians)
	var given []float64
	for _, input := range inputs.Varying() {
		value := row[input] + 0 // turns -0 into 0
		if math.IsNaN(value) {
			value = math.Inf(1)
		} else {
			point[input] = value
		}
		given = append(given, value)
	}
	return point, "row-" + digestNumbers(given)
}

// noteOddColumns names the inputs that have no column, or a value that their law
// does not allow. That may be meant, or be a wrong unit.
func (d *design) noteOddColumns(table *Data) {
	var held, outside []string
	points := table.Runs.Inputs
	for _, position := range d.problem.Inputs.Varying() {
		input := d.problem.Inputs.Inputs()[position]
		if math.IsNaN(points.Row(0)[position]) {
			held = append(held, input.Name)
			continue
		}
		if input.Hierarchical() {
			continue
		}
		low, high := input.Law.Quantile(law.Probability{Q: 1}), input.Law.Quantile(law.Probability{P: 1})
		for row := range points.Rows {
			x := points.Row(row)[position]
			if slack := 1e-12 * math.Abs(x); x+slack < low || x-slack > high || law.IsDiscrete(input.Law) && math.IsInf(input.Law.LogDensity(x), -1) {
				outside = append(outside, fmt.Sprintf("%s = %g at %s", input.Name, x, table.Place(row)))
				break
			}
		}
	}
	if len(held) > 0 {
		d.notes = append(d.notes, fmt.Sprintf("held at the median, for want of a column in %s: %s", table.Name, listSome(held)))
	}
	if len(outside) > 0 {
		d.notes = append(d.notes, fmt.Sprintf("%s has values outside the inputs' laws, which are run as they are: %s", table.Name, listSome(outside)))
	}
}
