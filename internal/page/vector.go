package page

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"alea/internal/chart"
	"alea/internal/report"
	"alea/internal/result"
)

// vectorFindings says which input leads along a vector, or else where its mean lies.
func (s *section) vectorFindings(v vector) []string {
	var leads result.Map[float64]
	low, high, measure := math.Inf(1), math.Inf(-1), ""
	for _, component := range v.components {
		if ranking := rankingOf(component.Value); report.AnyDefined(ranking.values) {
			leader := report.BySize(ranking.values)[0].Name
			i := slices.IndexFunc(leads, func(e result.Entry[float64]) bool { return e.Name == leader })
			if i < 0 {
				i = len(leads)
				leads.Add(leader, 0)
			}
			leads[i].Value, measure = leads[i].Value+1, ranking.name
		}
		if centre := centreOf(component.Value); defined(centre) {
			low, high = min(low, centre.Value), max(high, centre.Value)
		}
	}
	opening := fmt.Sprintf("Along the %d components of %s", len(v.components), v.name)
	switch first := v.components[0].Value; {
	case len(leads) > 0:
		var words []string
		for _, lead := range sortedBy(leads, func(e result.Entry[float64]) float64 { return e.Value })[:min(len(leads), namedInputs)] {
			words = append(words, fmt.Sprintf("%s in %.0f", lead.Name, lead.Value))
		}
		return []string{fmt.Sprintf("%s, the leading input by %s is %s of them.", opening, measure, listOf(words))}
	case low > high:
		return nil
	case first.Quantile != nil:
		opening += fmt.Sprintf(", the %s quantile", report.Percent(first.Level))
	default:
		opening += ", the mean"
	}
	digits := report.DigitsFor(high, high-low) - 2
	return []string{fmt.Sprintf("%s is estimated between %s and %s.", opening, report.Significant(low, digits), report.Significant(high, digits))}
}

// centreOf returns the estimate that places an output, or nil.
func centreOf(o *result.Output) *result.Estimate {
	if o.Quantile != nil {
		return o.Quantile
	}
	return o.Mean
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
	g.add(s.inputsAlong(v, rankingOf(first).name, func(o *result.Output) estimates { return rankingOf(o).values }))
	if len(first.Total) > 0 {
		g.add(s.inputsAlong(v, firstIndex, func(o *result.Output) estimates { return o.First }))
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
func (s *section) inputsAlong(v vector, measure string, of func(*result.Output) estimates) *figure {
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
	shown, caption := order[:min(len(order), chart.Styles)], ""
	if all := s.found.Aggregated; all != nil {
		shown = sortedBy(shown, func(e result.Entry[result.Estimate]) float64 { return lookUp(all.Total, e.Name).Value })
	}
	for i, entry := range shown {
		p.Add(v.layer(i, curve{entry.Name, func(o *result.Output) *result.Estimate { return new(lookUp(of(o), entry.Name)) }}))
	}
	if len(p.Layers) == 0 {
		return nil
	}
	if slices.ContainsFunc(p.Layers[0].Low, isFinite) {
		caption = bandCaption
	}
	if slices.ContainsFunc(p.Layers[0].Y, math.IsNaN) {
		caption += " There is a gap where a component has no value, as when it does not vary."
	}
	if len(order) > chart.Styles {
		caption += fmt.Sprintf(" These are the %d of %d inputs that reach highest.", chart.Styles, len(order))
	}
	return plotFigure(fmt.Sprintf("Each input's %s along %s", measure, v.name), caption, p)
}

func isFinite(x float64) bool { return !math.IsNaN(x - x) }
