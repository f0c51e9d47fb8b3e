package page

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"alea/internal/chart"
	"alea/internal/law"
	"alea/internal/report"
)

const (
	panelBins    = 20
	densityNodes = 60
	// drawnReach is how far a law is drawn, in standard space.
	drawnReach = 3.2
	// farthest stands there for the very end of a law.
	farthest = 9
)

// explanation shows which inputs bring an event about.
func (s *section) explanation() group {
	a, g := s.found, group{Heading: "What drives the event"}
	if len(a.DesignPoints) > 0 {
		return g
	}
	g.add(
		s.importance("The direction in which the failing points lie, in standard space; the shares sum to 1."),
		shareBars("Sobol' indices of the event", "An input with a total index near 0 can be fixed. For a rare event, most first-order indices are small.", series{"total", a.Total}, series{"first order", a.First}),
		s.failingPoints(),
	)
	if r := a.Robustness; r != nil && r.Delta.Defined() {
		g.add(s.worstLaws(), shareBars("Shares of the worst case's rise", robustnessText(a)+" The input with the largest share is the one to measure first.",
			series{"with the others", r.Total}, series{"alone", r.Individual}))
	}
	return g
}

// plottable lists the dimensions whose values have an order that means something.
func plottable(inputs *law.Joint) (dimensions []int) {
	for dimension, position := range inputs.Varying() {
		if _, seed := inputs.Inputs()[position].Law.(law.Seed); !seed {
			dimensions = append(dimensions, dimension)
		}
	}
	return dimensions
}

// byDeparture puts first the dimensions in which some points stray most from the
// inputs' marginal laws, under which a rank is uniform.
func byDeparture(inputs *law.Joint, points [][]float64, weights []float64) []int {
	const mostCostly = 128
	departures := make([]float64, len(inputs.Varying()))
	for dimension, position := range inputs.Varying() {
		input, count := inputs.Inputs()[position], len(points)
		if input.Hierarchical() {
			count = mostCostly
		}
		var ranks, kept []float64
		for _, i := range pick(len(points), count) {
			if ranks = append(ranks, inputs.Rank(position, points[i][position])); weights != nil {
				kept = append(kept, weights[i])
			}
		}
		mean, sd := stat.PopMeanStdDev(ranks, kept)
		if departures[dimension] = math.Abs(mean - 0.5); !law.IsDiscrete(input.Law) {
			departures[dimension] = math.Hypot(mean-0.5, sd-1/math.Sqrt(12))
		}
	}
	return sortedBy(plottable(inputs), func(dimension int) float64 { return departures[dimension] })
}

// peaked reports whether a law's tails are so long that its bulk would fall in a bin or two.
func peaked(of law.Marginal) bool {
	const quartile, most = 0.6745, 8 // a normal law has 4.7
	width := func(reach float64) float64 { return of.Quantile(law.Phi(reach)) - of.Quantile(law.Phi(-reach)) }
	return !law.IsDiscrete(of) && width(drawnReach) > most*width(quartile)
}

// standardised stands for an input that is drawn on the scale of a standard normal one.
func standardised(input law.Input) law.Input {
	return law.Input{Name: input.Name + ", in standard space", Law: law.Normal{SD: 1}}
}

func (s *section) failingPoints() *figure {
	const fewest = 5
	e := s.exhibit.Event
	if e == nil || len(e.Points) < fewest {
		return nil
	}
	order := byDeparture(s.inputs, e.Points, e.Weights)
	caption := fmt.Sprintf("Where each input lies in %s of the event, against its own law. An input whose points stray from its law drives the event; those that stray most come first.",
		report.Plural(len(e.Points), "point"))
	if slices.Min(e.Weights) != slices.Max(e.Weights) {
		caption += " Each point counts for its importance weight."
	}
	return panelFigure("Failing points against each input's law", caption, len(order), func(i int) *chart.Plot {
		position := s.inputs.Varying()[order[i]]
		input, values := s.inputs.Inputs()[position], column(e.Points, position)
		if peaked(input.Law) {
			for j, x := range values {
				values[j] = min(max(law.PhiInverse(input.Law.CDF(x)), -farthest), farthest)
			}
			input = standardised(input)
		}
		p, edges, place := inputPlot(input, values, input.Law.Quantile(law.Phi(-drawnReach)), input.Law.Quantile(law.Phi(drawnReach)))
		p.Add(chart.Layer{Kind: chart.Columns, Style: 1, Name: "failing points", X: edges, Y: shares(edges, place(values), e.Weights)})
		own := chart.Layer{Kind: chart.Line, Name: "the input's law"}
		if choice, is := input.Law.(law.Choice); is {
			own.Kind, own.X = chart.Outline, edges
			_, own.Y = choice.Atoms()
		} else {
			own.X, own.Y = density(input.Law, edges[0], edges[len(edges)-1], edges[1]-edges[0], nil)
		}
		p.Add(own)
		return p
	})
}

// inputPlot returns a panel and the edges of its bins, which hold some values of an
// input and a range. place turns values into positions among the bins.
func inputPlot(input law.Input, values []float64, low, high float64) (p *chart.Plot, edges []float64, place func([]float64) []float64) {
	p = &chart.Plot{X: chart.Axis{Label: input.Name}, Y: chart.Axis{Bare: true, Include: []float64{0}}}
	choice, is := input.Law.(law.Choice)
	if !is {
		edges = binEdges(min(low, slices.Min(values)), max(high, slices.Max(values)), 8*len(values), panelBins)
		return p, edges, func(values []float64) []float64 { return values }
	}
	atoms, _ := choice.Atoms()
	edges = []float64{-0.5}
	for i, atom := range atoms {
		name := strconv.FormatFloat(atom, 'g', 6, 64)
		if len(input.Labels) > 0 {
			name = input.Labels[int(atom)]
		}
		p.X.Names, edges = append(p.X.Names, name), append(edges, float64(i)+0.5)
	}
	return p, edges, func(values []float64) (places []float64) {
		for _, x := range values {
			at, _ := slices.BinarySearch(atoms, x)
			places = append(places, float64(at))
		}
		return places
	}
}

// density samples a law's density, times a scale and, unless nil, a ratio of standard space.
func density(of law.Marginal, low, high, scale float64, ratio func(u float64) float64) (xs, ys []float64) {
	for i := range densityNodes {
		// The middles of the parts avoid the ends, where a density may be infinite.
		x := low + (high-low)*(float64(i)+0.5)/densityNodes
		y := scale * math.Exp(of.LogDensity(x))
		if ratio != nil && y > 0 {
			y *= ratio(law.PhiInverse(of.CDF(x)))
		}
		xs, ys = append(xs, x), append(ys, y)
	}
	return xs, ys
}

// worstLaws draws the laws under which the probability rises most.
func (s *section) worstLaws() *figure {
	e, r := s.exhibit.Event, s.found.Robustness
	if e == nil || e.WorstMeans == nil {
		return nil
	}
	tied := slices.Concat(s.inputs.DependentBlocks()...)
	order := slices.DeleteFunc(plottable(s.inputs), func(dimension int) bool {
		return law.IsDiscrete(s.inputs.Inputs()[s.inputs.Varying()[dimension]].Law)
	})
	order = sortedBy(order, func(dimension int) float64 {
		return lookUp(r.Total, s.inputs.Inputs()[s.inputs.Varying()[dimension]].Name).Value
	})
	caption := fmt.Sprintf("In standard space each mean moves by up to δ = %s, and each sd is scaled by up to 1 ± δ, as written under each input, in the direction that the failing points show to be worst. For an input with a small share, that direction is mostly chance.",
		report.WithInterval(r.Delta))
	return panelFigure("Nominal and worst-case laws", caption, len(order), func(i int) *chart.Plot {
		position, standard := s.inputs.Varying()[order[i]], law.Normal{SD: 1}
		input, worst := s.inputs.Inputs()[position], law.Normal{Mean: e.WorstMeans[order[i]], SD: e.WorstSDs[order[i]]}
		if slices.Contains(tied, position) || peaked(input.Law) {
			input = standardised(input)
		}
		low, high := input.Law.Quantile(law.Phi(-drawnReach)), input.Law.Quantile(law.Phi(drawnReach))
		nominal, perturbed := chart.Layer{Kind: chart.Line, Name: "nominal"}, chart.Layer{Kind: chart.Line, Style: 1, Name: "worst case"}
		nominal.X, nominal.Y = density(input.Law, low, high, high-low, nil)
		perturbed.X, perturbed.Y = density(input.Law, low, high, high-low, func(u float64) float64 { return math.Exp(worst.LogDensity(u) - standard.LogDensity(u)) })
		return &chart.Plot{
			X: chart.Axis{Label: input.Name}, Y: chart.Axis{Bare: true, Include: []float64{0}}, Layers: []chart.Layer{nominal, perturbed},
			Note: fmt.Sprintf("mean\u00a0%+.3f, sd\u00a0×\u00a0%.3f", worst.Mean, worst.SD),
		}
	})
}

// failedRuns shows where the failed runs fall among the others.
func failedRuns(r *Report) *figure {
	if len(r.Failed) == 0 {
		return nil
	}
	inputs := r.Campaign.Inputs
	order := byDeparture(inputs, r.Failed, nil)
	caption := fmt.Sprintf("From %d failed and %d successful runs, each kind scaled to the same area. Where the two differ by more than chance, the failures depend on the input, and leaving them out biases an estimate.",
		len(r.Failed), len(r.Succeeded))
	return panelFigure("Where the failed runs fall", caption, len(order), func(i int) *chart.Plot {
		position := inputs.Varying()[order[i]]
		failed, succeeded := column(r.Failed, position), column(r.Succeeded, position)
		p, edges, place := inputPlot(inputs.Inputs()[position], slices.Concat(failed, succeeded), math.Inf(1), math.Inf(-1))
		p.Add(chart.Layer{Kind: chart.Columns, Style: 1, Name: "failed", X: edges, Y: shares(edges, place(failed), nil)})
		if len(succeeded) > 0 {
			p.Add(chart.Layer{Kind: chart.Outline, Name: "succeeded", X: edges, Y: shares(edges, place(succeeded), nil)})
		}
		return p
	})
}
