package page

import (
	"fmt"
	"math"
	"strconv"

	"alea/internal/chart"
	"alea/internal/report"
	"alea/internal/result"
)

// distribution draws an output's histogram and CDF, where its runs follow the inputs' laws.
func (s *section) distribution(name string, o *result.Output) []*figure {
	const mostBins = 40
	values, _ := s.exhibit.Outputs.Get(name)
	sorted := finiteSorted(values)
	if !s.exhibit.Drawn || len(sorted) < 2 {
		return []*figure{percentiles(name, o)}
	}
	if sorted[0] == sorted[len(sorted)-1] {
		return nil
	}
	source := "From " + s.count(len(sorted))
	if s.exhibit.Among > len(sorted) {
		source = fmt.Sprintf("From %d of the %s", len(sorted), s.count(s.exhibit.Among))
	}
	source += ", at points drawn from the inputs' laws."

	edges := binEdges(sorted[0], sorted[len(sorted)-1], len(sorted), mostBins)
	histogram := &chart.Plot{X: chart.Axis{Label: name}, Y: chart.Axis{Label: "share in each bin", Include: []float64{0}}}
	histogram.Add(chart.Layer{Kind: chart.Columns, X: edges, Y: shares(edges, sorted, nil)})
	s.markEstimates(histogram, o)

	steps, below := chart.Layer{Kind: chart.Line}, 0.0
	for _, rank := range thin(len(sorted)) {
		upTo := float64(rank+1) / float64(len(sorted))
		steps.X, steps.Y = append(steps.X, sorted[rank], sorted[rank]), append(steps.Y, below, upTo)
		below = upTo
	}
	cdf := cdfPlot(name, steps)
	s.markEstimates(cdf, o)
	if o.Level > 0 && o.Side != "both" {
		cdf.Add(chart.Layer{Kind: chart.Horizontal, Style: chart.Guide, Name: "level " + report.Percent(o.Level), Y: []float64{o.Level}})
	}
	return []*figure{plotFigure("Histogram", source, histogram), plotFigure("Cumulative distribution", source, cdf)}
}

func cdfPlot(name string, curve chart.Layer) *chart.Plot {
	return &chart.Plot{X: chart.Axis{Label: name}, Y: chart.Axis{Label: "share at or below", Include: []float64{0, 1}}, Layers: []chart.Layer{curve}}
}

func (s *section) markEstimates(p *chart.Plot, o *result.Output) {
	mark := func(style chart.Style, name string, e *result.Estimate) {
		if defined(e) {
			p.Add(chart.Layer{Kind: chart.Vertical, Style: style, Name: name, X: []float64{e.Value}})
		}
	}
	mark(2, "mean", o.Mean)
	mark(2, report.Percent(o.Level)+" quantile", o.Quantile)
	side := "upper"
	if o.Side == "lower" {
		side = o.Side
	}
	mark(1, fmt.Sprintf("%s bound, at %s confidence", side, report.Percent(s.found.Confidence)), o.Bound)
	mark(3, "lower bound", o.LowerBound)
}

func percentiles(name string, o *result.Output) *figure {
	if len(o.Percentiles) < 2 || o.Percentiles[0] == o.Percentiles[len(o.Percentiles)-1] {
		return nil
	}
	curve := chart.Layer{Kind: chart.Line, X: o.Percentiles}
	for i := range o.Percentiles {
		curve.Y = append(curve.Y, float64(i)/float64(len(o.Percentiles)-1))
	}
	return plotFigure("Cumulative distribution", "From the percentiles of a part of the runs.", cdfPlot(name, curve))
}

// byLevel shows how a quadrature settles.
func byLevel(name string, o *result.Output) *figure {
	t := &table{align: "rrrr", Head: []string{"level", "points", "mean", "variance"}}
	for _, level := range o.ByLevel {
		digits := report.DigitsFor(level.Mean.Value, math.Sqrt(level.Variance.Value)/1000)
		t.add(strconv.Itoa(level.Level), strconv.Itoa(level.Points), report.Significant(level.Mean.Value, digits), report.Significant(level.Variance.Value, 6))
	}
	f := tableFigure("The moments of "+name+" by level", "Digits that stay from one level to the next are likely to be right.", t)
	if f != nil {
		f.Class = ""
	}
	return f
}

// corrections lists the terms of a multilevel mean.
func (s *section) corrections(o *result.Output) *figure {
	t := &table{align: "rrrrr", Head: []string{"level", "cost of a run", "samples", "adds to the mean", "sd"}}
	for l, correction := range o.Corrections[:min(len(o.Corrections), len(s.found.Allotment))] {
		share := s.found.Allotment[l]
		t.add(strconv.Itoa(l+1), strconv.FormatFloat(share.Cost, 'g', -1, 64), strconv.Itoa(share.Samples),
			report.WithInterval(correction.Mean), report.Significant(correction.SD.Value, 3))
	}
	return tableFigure("Levels", "The first level gives a rough mean, and each of the others corrects the one before it.", t)
}
