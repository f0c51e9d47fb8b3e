package page

import (
	"fmt"
	"io"
	"slices"

	"alea/internal/chart"
	"alea/internal/report"
	"alea/internal/result"
)

// plottedLaws is how many of a column's best laws are drawn.
const plottedLaws = 3

// WriteFit writes a page with each column's histogram and QQ plot, and its ranked laws.
func WriteFit(w io.Writer, f *result.Fit, version string) error {
	body := struct {
		*result.Fit
		Version  string
		Sections []section
	}{Fit: f, Version: version}
	for _, c := range f.Columns {
		body.Sections = append(body.Sections, fitSection(c))
	}
	rest := section{Name: "For a campaign file", Basis: "The lowest BIC is best. A p-value below 0.05 speaks against a family; a higher one does not prove it."}
	for _, skipped := range f.Skipped {
		rest.Warnings = append(rest.Warnings, "skipped: "+skipped.Value)
	}
	for _, set := range f.Dependence {
		t := &table{align: "lr", Head: []string{"copula", "BIC"}}
		for _, copula := range set.Copulas {
			t.add(copula.Copula, report.Fixed(copula.BIC, 1))
		}
		rest.Groups = append(rest.Groups, group{Figures: []*figure{{Title: "Dependence of " + listOf(set.Inputs), Caption: "Independence has a BIC of 0.", Table: t}}})
	}
	rest.Groups = append(rest.Groups, group{Quote: f.Paste})
	body.Sections = append(body.Sections, rest)
	return write(w, frame{Title: f.Table}, "fit.html", body)
}

func fitSection(c result.FitColumn) section {
	g := group{Text: []string{fmt.Sprintf("Of the families tried, %s fits best by BIC.", c.Laws[0].Family)}}
	g.add(fitHistogram(c), fitQuantiles(c), fitTable(c))
	digits := report.DigitsFor(c.Mean, c.SD)
	basis := fmt.Sprintf("%s from %.*g to %.[2]*[4]g, with mean %.[2]*[5]g and sd %.6[6]g.", report.Plural(c.Values, "value"), digits, c.Min, c.Max, c.Mean, c.SD)
	return section{Name: c.Name, Basis: basis, Warnings: c.Warnings, Groups: []group{g}}
}

func fitHistogram(c result.FitColumn) *figure {
	data := chart.Layer{Kind: chart.Columns, Style: chart.Guide, Name: "data", X: c.Plot.Edges}
	for i, count := range c.Plot.Counts {
		data.Y = append(data.Y, float64(count)/float64(c.Values)/(data.X[i+1]-data.X[i]))
	}
	p := &chart.Plot{X: chart.Axis{Label: c.Name}, Y: chart.Axis{Label: "density", Include: []float64{0}}, Layers: []chart.Layer{data}}
	// A density that is infinite at an end would flatten the histogram.
	ceiling := 2 * slices.Max(data.Y)
	for i, l := range c.Laws[:min(len(c.Laws), plottedLaws)] {
		curve := chart.Layer{Kind: chart.Line, Style: chart.Style(i), Name: l.Family}
		for j, y := range l.Density {
			if y <= ceiling {
				curve.X, curve.Y = append(curve.X, c.Plot.Grid[j]), append(curve.Y, y)
			}
		}
		p.Add(curve)
	}
	return plotFigure("Histogram", "With the densities of the best laws, fitted by likelihood.", p)
}

func fitQuantiles(c result.FitColumn) *figure {
	p := &chart.Plot{X: chart.Axis{Label: "the law's quantile", Include: c.Plot.Quantiles}, Y: chart.Axis{Label: c.Name}}
	p.Add(chart.Layer{Kind: chart.Diagonal, Style: chart.Guide, Name: "a perfect fit"})
	// The best law goes on top.
	for i, l := range slices.Backward(c.Laws[:min(len(c.Laws), plottedLaws)]) {
		kind := chart.Line
		if i == 0 {
			kind = chart.Marks
		}
		p.Add(chart.Layer{Kind: kind, Style: chart.Style(i), Name: l.Family, X: l.Quantiles, Y: c.Plot.Quantiles})
	}
	return plotFigure("QQ plot", "The sorted data against each law's quantiles. Look at the ends: the tails decide a rare event.", p)
}

func fitTable(c result.FitColumn) *figure {
	t := &table{align: "lrrrrrl", Head: []string{"family", "BIC", "p KS", "p CvM", "p AD", "p χ²", "parameters, by likelihood"}}
	t.Rows = report.LawRows(c)
	return tableFigure("Ranking", "The p-values are those of the Kolmogorov-Smirnov, Cramér-von Mises, Anderson-Darling and chi-squared tests.", t)
}
