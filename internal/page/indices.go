package page

import (
	"fmt"
	"html/template"
	"math"
	"slices"
	"strconv"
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
		shareBars("Interactions", "The share of the variance that these inputs explain only together.", series{values: slices.Concat(indices.Second, indices.Third, higher)}),
	}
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
	if len(s.exhibit.Convergence) == 0 || !anyDefined(final.Total) {
		return nil
	}
	p := &chart.Plot{X: chart.Axis{Label: "runs", Log: true}, Y: chart.Axis{Label: "total index", Include: []float64{0}}}
	order := bySize(final.Total)
	for i, entry := range order[:min(len(order), chart.Styles)] {
		l := chart.Layer{Kind: chart.MarkedLine, Style: chart.Style(i), Name: entry.Name}
		for _, earlier := range s.exhibit.Convergence {
			if indices := pick(earlier); indices != nil {
				appendEstimate(&l, float64(earlier.Runs), lookUp(indices.Total, entry.Name))
			}
		}
		appendEstimate(&l, float64(s.found.Runs), entry.Value)
		p.Add(clampBand(l))
	}
	caption := "Each mark uses the first runs of the same sample, and the last uses all. The bands are the intervals, cut at 0 and 1."
	if len(order) > chart.Styles {
		caption += fmt.Sprintf(" These are the %d largest of %d.", chart.Styles, len(order))
	}
	return plotFigure("Convergence", caption, p)
}

// pairMap keeps to the inputs of the strongest pairs.
func pairMap(indices result.Indices) *figure {
	const mostInputs = 8
	if !anyDefined(indices.Second) || len(indices.First) < 3 {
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

// along plots what was found for each component of a vector.
func (s *section) along(v vector) group {
	const mostComponents = 400
	g := group{Heading: v.name, Text: s.vectorFindings(v)}
	if stride := 1 + (len(v.components)-1)/mostComponents; stride > 1 {
		g.Text = append(g.Text, fmt.Sprintf("The plots show one component in %d, and may miss a narrow peak. The result file has them all.", stride))
		var kept result.Map[*result.Output]
		for i := 0; i < len(v.components); i += stride {
			kept = append(kept, v.components[i])
		}
		v.components = kept
	}
	first := v.components[0].Value
	g.add(v.inputsAlong(rankingOf(first).name, func(o *result.Output) estimates { return rankingOf(o).values }))
	if len(first.Total) > 0 {
		g.add(v.inputsAlong("first-order index", func(o *result.Output) estimates { return o.First }))
	}
	g.add(
		v.estimatesAlong("Mean", curve{"mean", func(o *result.Output) *result.Estimate { return o.Mean }}),
		v.estimatesAlong("Standard deviation", curve{"standard deviation", deviation}),
		v.estimatesAlong("Quantile",
			curve{report.Percent(first.Level) + " quantile", func(o *result.Output) *result.Estimate { return o.Quantile }},
			curve{"bound", func(o *result.Output) *result.Estimate { return o.Bound }},
			curve{"lower bound", func(o *result.Output) *result.Estimate { return o.LowerBound }}),
		v.estimatesAlong("Q²", curve{"Q²", func(o *result.Output) *result.Estimate { return o.Q2 }}),
	)
	return g
}

func deviation(o *result.Output) *result.Estimate {
	if o.SD != nil || o.Variance == nil {
		return o.SD
	}
	return new(result.Interval(math.Sqrt(o.Variance.Value), math.Sqrt(max(o.Variance.Low, 0)), math.Sqrt(o.Variance.High), math.NaN()))
}

// A curve is one estimate of each component.
type curve struct {
	name string
	of   func(*result.Output) *result.Estimate
}

func (v vector) layer(style int, c curve) chart.Layer {
	const mostMarks = 30
	l := chart.Layer{Kind: chart.Line, Style: chart.Style(style), Name: c.name}
	if len(v.components) <= mostMarks {
		l.Kind = chart.MarkedLine
	}
	for _, component := range v.components {
		index, _ := strconv.Atoi(strings.Trim(strings.TrimPrefix(component.Name, v.name), "[]")) // a component is named y[index]
		e := result.Undefined("")
		if found := c.of(component.Value); found != nil {
			e = *found
		}
		appendEstimate(&l, float64(index), e)
	}
	return l
}

func (v vector) plot(label string) *chart.Plot {
	return &chart.Plot{X: chart.Axis{Label: "component of " + v.name, Whole: true}, Y: chart.Axis{Label: label}}
}

const bandCaption = "A band joins the intervals of the components, each of which holds on its own."

func (v vector) estimatesAlong(title string, curves ...curve) *figure {
	p, caption := v.plot(""), ""
	for i, c := range curves {
		if l := v.layer(i, c); slices.ContainsFunc(l.Y, isFinite) {
			if p.Add(l); slices.ContainsFunc(l.Low, isFinite) {
				caption = bandCaption
			}
		}
	}
	if len(p.Layers) == 0 {
		return nil
	}
	if len(curves) == 1 {
		p.Y.Label, p.Layers[0].Name = p.Layers[0].Name, ""
	}
	return plotFigure(title+" along "+v.name, caption, p)
}

// inputsAlong keeps to the inputs that are the largest somewhere, and gives each the
// same style in every plot of the vector.
func (v vector) inputsAlong(measure string, of func(*result.Output) estimates) *figure {
	peaks := map[string]float64{}
	for _, component := range v.components {
		for _, entry := range rankingOf(component.Value).values {
			if entry.Value.Defined() {
				peaks[entry.Name] = max(peaks[entry.Name], math.Abs(entry.Value.Value))
			}
		}
	}
	if len(peaks) == 0 {
		return nil
	}
	p := v.plot(measure)
	p.Y.Include = []float64{0}
	order := sortedBy(of(v.components[0].Value), func(e result.Entry[result.Estimate]) float64 { return peaks[e.Name] })
	caption := "There is a gap where a component has no value, as when it does not vary."
	for i, entry := range order[:min(len(order), chart.Styles)] {
		p.Add(v.layer(i, curve{entry.Name, func(o *result.Output) *result.Estimate { return new(lookUp(of(o), entry.Name)) }}))
	}
	if slices.ContainsFunc(p.Layers[0].Low, isFinite) {
		caption = bandCaption + " " + caption
	}
	if len(order) > chart.Styles {
		caption += fmt.Sprintf(" These are the %d of %d inputs that reach highest.", chart.Styles, len(order))
	}
	return plotFigure(fmt.Sprintf("Each input's %s along %s", measure, v.name), caption, p)
}

func isFinite(x float64) bool { return !math.IsNaN(x - x) }
