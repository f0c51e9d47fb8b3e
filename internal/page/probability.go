package page

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"alea/internal/chart"
	"alea/internal/report"
	"alea/internal/result"
)

// probability shows how likely an event is.
func (s *section) probability() (g group) {
	a := s.found
	if a.Event == "" {
		return g
	}
	if a.Statement != "" {
		g.Text = []string{a.Statement}
	}
	g.add(tableFigure("Probability that "+a.Event, "", probabilityTable(a)), s.exceedance(), levelTable(a.Levels))
	if len(a.DesignPoints) > 0 {
		g.add(s.importance("The squared direction cosines of the design point; they sum to 1."), designPoint(a), designPoints(a.DesignPoints))
	}
	return g
}

func probabilityTable(a *result.Analysis) *table {
	t := &table{align: "lr"}
	add := func(name string, e *result.Estimate, write func(float64) string) {
		if defined(e) {
			t.add(name, write(e.Value))
		}
	}
	if a.Sorm != nil {
		add("reliability index β", a.Beta, func(x float64) string { return report.Fixed(x, 4) })
		add("by FORM", a.Probability, report.ProbabilityText)
		add("by SORM, Breitung", &a.Sorm.Breitung, report.ProbabilityText)
		add("by SORM, Hohenbichler", &a.Sorm.Hohenbichler, report.ProbabilityText)
		add("by SORM, Tvedt", &a.Sorm.Tvedt, report.ProbabilityText)
		return t
	}
	add("estimate", a.Probability, report.ProbabilityText)
	confidence := report.Percent(a.Confidence)
	if p := a.Probability; p != nil && p.HasInterval() {
		t.add(confidence+" interval", report.ProbabilityRange(*p))
	}
	add("one-sided upper bound, at "+confidence, a.Bound, func(x float64) string { return report.Outwards(x, 1) })
	add("one-sided lower bound, at "+confidence, a.LowerBound, func(x float64) string { return report.Outwards(x, -1) })
	if a.Risk > 0 {
		t.add("allowed risk", riskText(a.Risk))
	}
	if a.Verdict != "" {
		t.add("verdict", string(a.Verdict))
	}
	if a.Hits != nil {
		t.add("points in the event", strconv.Itoa(*a.Hits))
	}
	return t
}

// riskText keeps every digit that the user gave.
func riskText(risk float64) string {
	if risk >= 0.01 {
		return strconv.FormatFloat(risk, 'f', -1, 64)
	}
	return strings.Replace(strconv.FormatFloat(risk, 'e', -1, 64), "e-0", "e-", 1)
}

func levelTable(levels []result.Level) *figure {
	t := &table{align: "rrrrrr", Head: []string{"level", "threshold", "fraction", "probability", "runs", "moves taken"}}
	probability := 1.0
	for i, level := range levels {
		taken := ""
		if probability *= level.Fraction; level.Acceptance != nil {
			taken = report.Fixed(100**level.Acceptance, 0) + "%"
		}
		digits := report.DigitsFor(level.Threshold, math.Abs(levels[0].Threshold-levels[len(levels)-1].Threshold))
		t.add(strconv.Itoa(i+1), report.Significant(level.Threshold, digits), report.Fixed(level.Fraction, 3), report.ProbabilityText(probability), strconv.Itoa(level.Runs), taken)
	}
	return tableFigure("Levels", "Each level keeps the fraction of its points that pass its threshold. Their product is the probability.", t)
}

// exceedance plots the probability of passing each value of the event's output.
func (s *section) exceedance() *figure {
	const mostLevels = 30 // more would hide the curve
	a, e := s.found, s.exhibit.Event
	if e == nil {
		return nil
	}
	side := "below"
	if e.Above {
		side = "above"
	}
	p := &chart.Plot{X: chart.Axis{Label: e.Output}, Y: chart.Axis{Label: "probability of being " + side, Log: true}}
	curve := s.exceedanceCurve()
	if len(curve.X) < 2 {
		return nil
	}
	p.Add(curve)
	if len(e.Levels) > 1 && len(e.Levels) <= mostLevels {
		levels, probability := chart.Layer{Kind: chart.Marks, Style: chart.Guide, Name: "levels"}, 1.0
		for _, level := range e.Levels[:len(e.Levels)-1] {
			probability *= level.Fraction
			levels.X, levels.Y = append(levels.X, level.Threshold), append(levels.Y, probability)
		}
		p.Add(levels)
	}
	p.Add(chart.Layer{Kind: chart.Vertical, Style: chart.Guide, Name: "threshold", X: []float64{e.Threshold}})
	if a.Risk > 0 {
		p.Add(chart.Layer{Kind: chart.Horizontal, Style: 1, Name: "allowed risk", Y: []float64{a.Risk}})
	}
	at := []float64{e.Threshold}
	if estimate := a.Probability; defined(estimate) && estimate.Value > 0 {
		p.Add(chart.Layer{Kind: chart.Marks, Name: "estimate, with its interval", X: at, Y: []float64{estimate.Value}, Low: []float64{estimate.Low}, High: []float64{estimate.High}})
	}
	if defined(a.Bound) {
		p.Add(chart.Layer{Kind: chart.Marks, Style: 4, Name: "upper bound", X: at, Y: []float64{a.Bound.Value}})
	}
	return plotFigure("Exceedance curve", "The curve is only an estimate. The interval and the bound hold at the threshold only.", p)
}

// exceedanceCurve goes from the common values to the rare: through a plain sample as
// far as that reaches, then through the levels, then through the points in the event.
func (s *section) exceedanceCurve() chart.Layer {
	// fewest points are behind a part of the curve that something better could draw.
	const fewest = 10
	e, sign := s.exhibit.Event, -1.0
	if e.Above {
		sign = 1
	}
	curve := chart.Layer{Kind: chart.Line}
	extend := func(x, probability float64) {
		if n := len(curve.X); n == 0 || sign*x >= sign*curve.X[n-1] && probability <= curve.Y[n-1] {
			curve.X, curve.Y = append(curve.X, x), append(curve.Y, probability)
		}
	}
	known := defined(s.found.Probability) && s.found.Probability.Value > 0
	end, floor := math.Inf(1), 0.0
	if known {
		end, floor = sign*e.Threshold, s.found.Probability.Value
	}
	if len(e.Levels) > 1 {
		end, floor = sign*e.Levels[0].Threshold, e.Levels[0].Fraction
	}
	values, _ := s.exhibit.Outputs.Get(e.Output)
	sorted := finiteSorted(values)
	if !e.Above {
		slices.Reverse(sorted)
	}
	for _, rank := range thin(len(sorted)) {
		beyond := len(sorted) - rank
		if share := float64(beyond) / float64(len(sorted)); sign*sorted[rank] < end && share > floor && (beyond >= fewest || !known) {
			extend(sorted[rank], share)
		}
	}
	probability := 1.0
	for _, level := range e.Levels[:max(len(e.Levels)-1, 0)] {
		probability *= level.Fraction
		extend(level.Threshold, probability)
	}
	if !known {
		return curve
	}
	probability = s.found.Probability.Value
	extend(e.Threshold, probability)
	order, total := pick(len(e.Values), len(e.Values)), 0.0
	order = sortedBy(order, func(i int) float64 { return -sign * e.Values[i] })
	beyond := make([]float64, len(order))
	for rank, i := range slices.Backward(order) {
		total += e.Weights[i]
		beyond[rank] = total
	}
	for _, rank := range thin(len(order) - fewest) {
		if share := beyond[rank] / total; share > 0.01 {
			extend(e.Values[order[rank]], probability*share)
		}
	}
	return curve
}

func (s *section) importance(caption string) *figure {
	a := s.found
	all := []series{{"in the order of the inputs", a.Importance}}
	// The two kinds of factor differ only for dependent inputs.
	if len(s.inputs.DependentBlocks()) > 0 {
		all = append(all, series{"marginal", a.MarginalImportance})
	}
	return shareBars("Importance factors", caption, all...)
}

func designPoint(a *result.Analysis) *figure {
	t := &table{align: "lrr", Head: []string{"input", "value", "in standard space"}}
	for _, entry := range report.BySize(a.Importance) {
		t.add(entry.Name, report.WithInterval(lookUp(a.DesignPoint, entry.Name)), report.Fixed(lookUp(a.DesignPoints[0].Standard, entry.Name).Value, 3))
	}
	return tableFigure("Design point", "The point of the event's boundary that is nearest to the origin of standard space.", t)
}

func designPoints(points []result.DesignPoint) *figure {
	if len(points) < 2 {
		return nil
	}
	t := &table{align: "rrl", Head: []string{"β", "probability", "most important inputs"}}
	for _, point := range points {
		var where []string
		for i, entry := range report.BySize(point.Importance) {
			if i == 0 || i < namedInputs && entry.Value.Value > negligible {
				where = append(where, entry.Name+" = "+report.WithInterval(lookUp(point.Point, entry.Name)))
			}
		}
		t.add(report.Fixed(point.Beta.Value, 4), report.ProbabilityText(point.Probability.Value), strings.Join(where, "; "))
	}
	return tableFigure("All design points", "The probabilities above are of their union. The importance factors are those of the first.", t)
}
