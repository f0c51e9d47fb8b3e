package page

import (
	"math"
	"strconv"
	"strings"

	"alea/internal/chart"
	"alea/internal/report"
	"alea/internal/result"
)

// validation plots a surrogate's predictions against what the model gave.
func (s *section) validation(name string, o *result.Output) *figure {
	sorted := finiteSorted(o.Observed)
	if len(sorted) < 2 || len(o.Predicted) != len(o.Observed) || sorted[0] == sorted[len(sorted)-1] {
		return nil
	}
	p := &chart.Plot{X: chart.Axis{Label: "observed " + name, Include: o.Predicted}, Y: chart.Axis{Label: "predicted", Include: o.Observed}}
	p.Add(chart.Layer{Kind: chart.Diagonal, Style: chart.Guide, Name: "a perfect prediction"})
	p.Add(chart.Layer{Kind: chart.Marks, X: o.Observed, Y: o.Predicted})
	caption := "Each of " + s.count(len(sorted)) + " is predicted by a fit that did not use it."
	if s.found.Galerkin != nil {
		caption = "The expansion against " + report.Plural(len(sorted), "deterministic solution") + "."
	}
	return plotFigure("Predicted against observed", caption, p)
}

// learning shows what a surrogate that chose its runs knew after each batch.
func (s *section) learning() *figure {
	lessons := s.found.Learning
	if len(lessons) < 2 {
		return nil
	}
	p := &chart.Plot{X: chart.Axis{Label: "runs", Whole: true}, Y: chart.Axis{Label: "1 − Q²", Log: true}}
	curve, caption := chart.Layer{Kind: chart.MarkedLine}, "The share of the variance that is not predicted, for the worst output."
	for _, lesson := range lessons {
		switch {
		case lesson.Probability != nil:
			appendEstimate(&curve, float64(lesson.Runs), *lesson.Probability)
			p.Y, caption = chart.Axis{Label: "probability", Log: true}, "A rough estimate after each batch. The band has only the surrogate's error, and not that of sampling on it."
		case lesson.Q2 != nil && s.found.Event == "":
			appendEstimate(&curve, float64(lesson.Runs), result.Value(1-lesson.Q2.Value))
		}
	}
	if len(finiteSorted(curve.Y)) < 2 {
		return nil
	}
	p.Add(curve)
	return plotFigure("As the surrogate learned", caption, p)
}

func lengths(o *result.Output) *figure {
	t := &table{align: "lr", Head: []string{"input", "length, in its sd"}}
	for _, entry := range sortedBy(o.Lengths, func(e result.Entry[result.Estimate]) float64 { return -e.Value.Value }) {
		t.add(entry.Name, report.Significant(entry.Value.Value, 3))
	}
	return tableFigure("Correlation lengths", "The output bends soonest along the input with the shortest length.", t)
}

func varianceSources(o *result.Output) *figure {
	t := &table{align: "lrrrr", Head: []string{"source", "df", "sum of squares", "F", "p"}}
	for _, entry := range o.ANOVA {
		source := entry.Value
		t.add(strings.ReplaceAll(entry.Name, "_", " "), strconv.Itoa(source.DF), report.Significant(source.SumOfSquares.Value, 4), report.Statistic(source.F), report.Statistic(source.PValue))
	}
	return tableFigure("Analysis of variance", "Each kind of term is counted after those above it.", t)
}

func regressors(o *result.Output) *figure {
	var coefficients estimates
	for _, entry := range o.Regressors {
		if coefficient := entry.Value.Coefficient; entry.Name != "1" {
			if entry.Value.PValue == nil { // the fit is exact, and the interval is rounding
				coefficient.Low, coefficient.High = math.NaN(), math.NaN()
			}
			coefficients.Add(entry.Name, coefficient)
		}
	}
	return effectBars("Coefficients", "Of the polynomial's terms, in inputs coded from -1 to 1, without the constant.", series{values: coefficients})
}
