package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"alea/internal/result"
)

// The terminal shows this much of a FORM analysis.
const (
	maxDesignPoints = 8
	maxFormInputs   = 12
)

func (p *printout) form(a *result.Analysis) {
	if len(a.DesignPoints) == 0 {
		return
	}
	p.linef("  event %s: reliability index %s", a.Event, Fixed(a.Beta.Value, 4))
	p.linef("  probability by FORM %s; these approximations give no bound", Significant(a.Probability.Value, 4))
	p.sorm(*a.Sorm)
	order := Ranked(a.Importance)
	if len(a.DesignPoints) > 1 {
		p.designPoints(a.DesignPoints)
	}
	p.linef("")
	// The two kinds of factor differ only for dependent inputs.
	both := slices.ContainsFunc(a.Importance, func(e result.Entry[result.Estimate]) bool {
		marginal, _ := a.MarginalImportance.Get(e.Name)
		return math.Abs(marginal.Value-e.Value.Value) > 5e-4
	})
	rows := [][]string{{"input", "design point", "importance", "marginal", "", "derivatives of the index"}}
	for _, entry := range order[:min(len(order), maxFormInputs)] {
		value, _ := a.DesignPoint.Get(entry.Name)
		marginal, _ := a.MarginalImportance.Get(entry.Name)
		derivatives, _ := a.Sensitivity.Beta.Get(entry.Name)
		rows = append(rows, []string{
			entry.Name, Significant(value.Value, 5), Fixed(entry.Value.Value, 3), Fixed(marginal.Value, 3), bar(entry.Value.Value), listed(derivatives, " ", 3),
		})
	}
	for i := 0; !both && i < len(rows); i++ {
		rows[i] = slices.Delete(rows[i], 3, 4)
	}
	p.table("l"+strings.Repeat("r", len(rows[0])-3)+"ll", rows)
	if more := len(order) - maxFormInputs; more > 0 {
		p.linef("  and %d less important, in the result file", more)
	}
}

func (p *printout) sorm(sorm result.Sorm) {
	var formulas result.Map[result.Estimate]
	formulas.Add("Breitung", sorm.Breitung)
	formulas.Add("Hohenbichler", sorm.Hohenbichler)
	formulas.Add("Tvedt", sorm.Tvedt)
	missing := slices.IndexFunc(formulas, func(e result.Entry[result.Estimate]) bool { return !e.Value.Defined() })
	switch {
	case missing < 0:
		p.linef("  by SORM: %s", listed(formulas, " ", 4))
	case missing == 0 && !sorm.Hohenbichler.Defined():
		p.linef("  SORM is undefined: %s", sorm.Breitung.Reason)
	default:
		p.linef("  by SORM: %s (%s)", listed(formulas, " ", 4), formulas[missing].Value.Reason)
	}
}

// designPoints tells them apart by the inputs that matter most to each.
func (p *printout) designPoints(points []result.DesignPoint) {
	const inputsShown = 3
	p.linef("\n  %d design points; the probabilities above are of their union, and the table of inputs is of the first", len(points))
	rows := [][]string{{"index", "probability", "where"}}
	for _, point := range points[:min(len(points), maxDesignPoints)] {
		var where result.Map[result.Estimate]
		for i, entry := range Ranked(point.Importance) {
			if value, _ := point.Point.Get(entry.Name); i == 0 || i < inputsShown && entry.Value.Value > 0.01 {
				where.Add(entry.Name, value)
			}
		}
		rows = append(rows, []string{Fixed(point.Beta.Value, 4), Significant(point.Probability.Value, 4), listed(where, " = ", 5)})
	}
	p.table("rrl", rows)
	if more := len(points) - maxDesignPoints; more > 0 {
		p.linef("  and %d further, in the result file", more)
	}
}

func listed(values result.Map[result.Estimate], between string, digits int) string {
	var texts []string
	for _, entry := range values {
		text := "undefined"
		if entry.Value.Defined() {
			text = Significant(entry.Value.Value, digits)
		}
		texts = append(texts, fmt.Sprint(entry.Name, between, text))
	}
	return strings.Join(texts, ", ")
}
