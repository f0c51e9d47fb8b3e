package page

import (
	"fmt"
	"html/template"
	"slices"
	"strings"

	"alea/internal/chart"
	"alea/internal/report"
	"alea/internal/result"
)

// indices draws Sobol' indices. pick finds the same ones in the result of a smaller sample.
func (s *section) indices(indices result.Indices, higher estimates, pick func(*result.Analysis) *result.Indices) []*figure {
	title, caption := "Sobol' indices", "The first-order index is the share of the variance that an input explains alone. The total index adds its interactions with the others."
	if len(indices.Total) == 0 {
		title, caption = "First-order Sobol' indices", "The share of the variance that an input explains alone. This method gives no total index, so a small value does not show that an input is idle."
	}
	return []*figure{
		shareBars(title, caption, series{"total", indices.Total}, series{"first order", indices.First}),
		s.convergence(indices, pick),
		pairMap(indices),
		interactions(report.Ranked(slices.Concat(indices.Second, indices.Third, higher))),
	}
}

func interactions(ranked estimates) *figure {
	const most = 8
	caption := "The share of the variance that these inputs explain only together."
	if len(ranked) > most {
		caption += fmt.Sprintf(" The result file also has %s.", report.Smaller(ranked[most:]))
	}
	return shareBars("Interactions", caption, series{values: ranked[:min(len(ranked), most)]})
}

// appendEstimate extends a curve, with its band.
func appendEstimate(l *chart.Layer, x float64, e result.Estimate) {
	l.X, l.Y, l.Low, l.High = append(l.X, x), append(l.Y, e.Value), append(l.Low, e.Low), append(l.High, e.High)
}

// clampBand keeps the wide intervals of a small sample from flattening a plot of shares.
func clampBand(l chart.Layer) chart.Layer {
	for i := range l.Y {
		l.Low[i], l.High[i] = max(l.Low[i], min(l.Y[i], 0)), min(l.High[i], max(l.Y[i], 1))
	}
	return l
}

func (s *section) convergence(final result.Indices, pick func(*result.Analysis) *result.Indices) *figure {
	if len(s.exhibit.Convergence) == 0 || !report.AnyDefined(final.Total) {
		return nil
	}
	runs, unit := s.found.Runs, "runs"
	if fit := s.found.Surrogate; fit != nil {
		runs, unit = fit.Evaluations, "predictions"
	}
	p := &chart.Plot{X: chart.Axis{Label: unit, Log: true}, Y: chart.Axis{Label: totalIndex, Include: []float64{0}}}
	order := report.BySize(final.Total)
	for i, entry := range order[:min(len(order), chart.Styles)] {
		l := chart.Layer{Kind: chart.MarkedLine, Style: chart.Style(i), Name: entry.Name}
		for _, earlier := range s.exhibit.Convergence {
			if indices := pick(earlier); indices != nil {
				appendEstimate(&l, float64(earlier.Runs), lookUp(indices.Total, entry.Name))
			}
		}
		appendEstimate(&l, float64(runs), entry.Value)
		p.Add(clampBand(l))
	}
	caption := "Each mark uses the start of the same sample, and the last uses all of it. The bands are the intervals, cut at 0 and 1."
	if s.found.Assist != "" {
		caption += " Only the last mark is assisted by " + s.found.Assist + "."
	}
	if len(order) > chart.Styles {
		caption += fmt.Sprintf(" These are the %d largest of %d.", chart.Styles, len(order))
	}
	return plotFigure("Convergence", caption, p)
}

// pairMap keeps to the inputs of the strongest pairs.
func pairMap(indices result.Indices) *figure {
	const mostInputs = 8
	if !report.AnyDefined(indices.Second) || len(indices.First) < 3 {
		return nil
	}
	pairs, strongest := map[string]result.Estimate{}, report.Ranked(indices.Second)
	kept := map[string]bool{}
	for _, entry := range strongest {
		pairs[entry.Name] = entry.Value
		for name := range strings.SplitSeq(entry.Name, ",") {
			if len(kept) < mostInputs {
				kept[name] = true
			}
		}
	}
	var names []string
	for _, entry := range indices.First {
		if kept[entry.Name] || len(indices.First) <= mostInputs {
			names = append(names, entry.Name)
		}
	}
	if len(names) < 2 {
		return nil
	}
	// A floor keeps noise from looking dark where no pair matters.
	darkest, write := max(strongest[0].Value.Value, 0.1), shareText(indices.Second)
	f := &figure{Title: "Second-order indices", Caption: "The share of the variance that each pair explains only together; darker is larger."}
	doubtful := false
	f.Plots = []template.HTML{chart.Pairs(names, func(row, column int) chart.Cell {
		name := names[column] + "," + names[row]
		e, found := pairs[name]
		if !found || !e.Defined() {
			return chart.Cell{Text: "–", Detail: name + ": undefined"}
		}
		cell := chart.Cell{Shade: e.Value / darkest, Text: write(e.Value), Detail: name + ": " + report.WithInterval(e)}
		if e.Low <= 0 {
			cell.Shade, cell.Text, doubtful = 0, "("+cell.Text+")", true
		}
		return cell
	})}
	if doubtful {
		f.Caption += " An index in round brackets has an interval that reaches 0."
	}
	if len(names) < len(indices.First) {
		f.Caption += fmt.Sprintf(" These are the %d of %d inputs in the strongest pairs.", len(names), len(indices.First))
	}
	if len(names) > mostInputs-2 {
		f.Class = "wide"
	}
	return f
}
