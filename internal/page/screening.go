package page

import (
	"math"

	"alea/internal/chart"
	"alea/internal/report"
	"alea/internal/result"
)

func (s *section) screening(name string, o *result.Output) []*figure {
	switch {
	case len(o.MuStar) > 0:
		return []*figure{
			morrisPlane(o),
			effectBars("Elementary effects", "μ* is the mean size of an input's effects on "+name+", and σ their standard deviation.", series{"μ*", o.MuStar}, series{"σ", o.Sigma}),
		}
	case defined(o.AtCentre):
		from := func(ends estimates) (changes estimates) {
			for _, end := range ends {
				changes.Add(end.Name, result.Value(end.Value.Value-o.AtCentre.Value))
			}
			return changes
		}
		return []*figure{
			effectBars("Effects", "The change of "+name+" as one input rises, with the others at their medians.", series{values: o.Effect}),
			effectBars("Changes from the medians", "How far "+name+" moves from its value at the medians.", series{"input high", from(o.AtHigh)}, series{"input low", from(o.AtLow)}),
		}
	}
	return []*figure{effectBars("Effects", "The change of "+name+" as an input goes from its low value to its high one.", series{values: o.Effect}), s.aliases(o)}
}

func morrisPlane(o *result.Output) *figure {
	const mostLabels, mostMarks = 12, 500
	order := report.BySize(o.MuStar)
	if !(order[0].Value.Value > 0) {
		return nil
	}
	marks := chart.Layer{Kind: chart.Marks}
	for i, entry := range order[:min(len(order), mostMarks)] {
		e := entry.Value
		marks.X, marks.Y = append(marks.X, e.Value), append(marks.Y, lookUp(o.Sigma, entry.Name).Value)
		marks.Left, marks.Right = append(marks.Left, max(e.Low, 0)), append(marks.Right, e.High)
		// A name in the crowd at the origin could be taken for any of its marks.
		if i < mostLabels && e.Value >= order[0].Value.Value/10 {
			marks.Labels = append(marks.Labels, entry.Name)
		}
	}
	// The floor keeps the rounding errors of a linear model from filling the plot.
	p := &chart.Plot{X: chart.Axis{Label: "μ*", Include: []float64{0}}, Y: chart.Axis{Label: "σ", Include: []float64{0, order[0].Value.Value / 2}}}
	p.Add(chart.Layer{Kind: chart.Diagonal, Style: chart.Guide, Name: "σ = μ*"})
	p.Add(marks)
	return plotFigure("The μ*–σ plane", "An input matters more to the right. Higher up, its effect changes from place to place: it is not linear, or it interacts. The whiskers are the intervals of μ*.", p)
}

func (s *section) aliases(o *result.Output) *figure {
	if s.found.Design == nil {
		return nil
	}
	t := &table{align: "ll", Head: []string{"term", "also includes"}}
	for _, entry := range report.BySize(o.Effect)[:min(len(o.Effect), shownBars)] {
		if aliases, _ := s.found.Design.Aliases.Get(entry.Name); len(aliases) > 0 {
			t.add(entry.Name, report.AliasText(aliases))
		}
	}
	return tableFigure("Confounding", "This design cannot tell these interactions from the term.", t)
}

func association(o *result.Output) []*figure {
	if !report.AnyDefined(o.Pearson) {
		return nil
	}
	caption := "They describe the output only as far as a fit explains it"
	if defined(o.R2) && defined(o.RankR2) {
		caption += ": R² is " + report.Fixed(o.R2.Value, 3) + " on the values, and " + report.Fixed(o.RankR2.Value, 3) + " on the ranks"
	}
	return []*figure{
		shareBars("Standardised regression coefficients", caption+".", series{"on values (SRC)", o.SRC}, series{"on ranks (SRRC)", o.SRRC}),
		shareBars("Correlations", "Of the output with each input.", series{"Pearson", o.Pearson}, series{"Spearman", o.Spearman}),
		shareBars("Partial correlations", "What is left once the other inputs' linear effects are taken out.", series{"on values (PCC)", o.PCC}, series{"on ranks (PRCC)", o.PRCC}),
	}
}

// scatter plots an output against the inputs, those that matter most first.
func (s *section) scatter(name string, o *result.Output) *figure {
	const mostPoints = 400
	columns, values := s.found.ScatterInputs, o.Scatter
	if len(values) == 0 {
		values, _ = s.exhibit.Outputs.Get(name)
		columns = nil
		for _, position := range s.inputs.Varying() {
			columns.Add(s.inputs.Inputs()[position].Name, column(s.exhibit.Points, position))
		}
	}
	if sorted := finiteSorted(values); len(sorted) < 2 || sorted[0] == sorted[len(sorted)-1] {
		return nil
	}
	ranking := rankingOf(o).values
	columns = sortedBy(columns, func(c result.Entry[[]float64]) float64 {
		if e, ranked := ranking.Get(c.Name); ranked {
			return math.Abs(e.Value)
		}
		if len(ranking) > 0 {
			return -1
		}
		return correlationSize(c.Value, values)
	})
	picks := pick(len(values), mostPoints)
	caption := "Each dot is one of " + s.count(len(picks)) + "; the other inputs vary too."
	if len(columns) > shownPanels {
		caption += " These are the first of " + report.Plural(len(columns), "input") + ", by their influence."
	}
	return panelFigure(name+" against the inputs", caption, min(len(columns), shownPanels), func(i int) *chart.Plot {
		cloud := dots(len(picks))
		for _, run := range picks {
			cloud.X, cloud.Y = append(cloud.X, columns[i].Value[run]), append(cloud.Y, values[run])
		}
		axis := chart.Axis{Label: columns[i].Name}
		for _, input := range s.inputs.Inputs() {
			if input.Name == axis.Label {
				axis.Names = input.Labels
			}
		}
		return &chart.Plot{X: axis, Layers: []chart.Layer{cloud}}
	})
}

// dots are larger when they are few.
func dots(count int) chart.Layer {
	const few = 60
	if count <= few {
		return chart.Layer{Kind: chart.Marks}
	}
	return chart.Layer{Kind: chart.Cloud}
}
