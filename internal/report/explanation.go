package report

import (
	"fmt"

	"alea/internal/result"
)

// maxExplained is how many inputs the terminal shows. The result file has the rest.
const maxExplained = 15

// explanation ranks the inputs by their part in an event. The warnings say why a
// figure is missing.
func (p *printout) explanation(a *result.Analysis) {
	if a.Robustness == nil {
		return
	}
	var columns result.Map[result.Map[result.Estimate]]
	add := func(title string, shares result.Map[result.Estimate]) {
		if AnyDefined(shares) {
			columns.Add(title, shares)
		}
	}
	add("first", a.First)
	add("total", a.Total)
	add("importance", a.Importance)
	if len(columns) > 0 {
		p.linef("\n  what drives the event, from %s", Plural(a.FailingPoints, "failing point"))
		p.shares(columns)
	}

	r := a.Robustness
	if !r.Delta.Defined() {
		return
	}
	p.linef("")
	p.paragraph("  ", fmt.Sprintf("robustness: if each input's mean may be wrong by delta times its sd, and its sd by the share delta, then at delta %s the probability may rise to %s.",
		WithInterval(r.Delta), WorstCase(r, a.Confidence)))
	columns = nil
	add("share of the rise, alone", r.Individual)
	add("with the others", r.Total)
	if len(columns) > 0 {
		p.shares(columns)
	}
}

// WorstCase writes the probability under the worst laws, with its bound.
func WorstCase(r *result.Robustness, confidence float64) string {
	text := ProbabilityText(r.Probability.Value)
	if r.Bound != nil {
		text += fmt.Sprintf(", and to at most %s with %s confidence", Outwards(r.Bound.Value, 1), Percent(confidence))
	}
	return text
}

// shares writes a table of inputs, ranked by the sum of their shares.
func (p *printout) shares(columns result.Map[result.Map[result.Estimate]]) {
	var sums result.Map[result.Estimate]
	for i, input := range columns[0].Value {
		var sum float64
		for _, column := range columns {
			if share := column.Value[i].Value; share.Defined() {
				sum += share.Value
			}
		}
		sums.Add(input.Name, result.Value(sum))
	}
	rows, align := [][]string{{"input"}}, "l"
	for _, column := range columns {
		rows[0], align = append(rows[0], column.Name), align+"r"
	}
	for _, input := range Ranked(sums)[:min(len(sums), maxExplained)] {
		row := []string{input.Name}
		for _, column := range columns {
			share, _ := column.Value.Get(input.Name)
			row = append(row, shareCell(share))
		}
		rows = append(rows, row)
	}
	p.table(align, rows)
	if more := len(sums) - maxExplained; more > 0 {
		p.linef("  and %d smaller, in the result file", more)
	}
}

func shareCell(e result.Estimate) string {
	switch {
	case !e.Defined():
		return "undefined"
	case !e.HasInterval():
		return Fixed(e.Value, 3)
	}
	return Fixed(e.Value, 3) + " [" + Fixed(e.Low, 3) + ", " + Fixed(e.High, 3) + "]"
}
