package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"alea/internal/result"
)

// surface says what a result rests on, if that is not the model.
func (p *printout) surface(a *result.Analysis) {
	if s := a.Surrogate; s != nil {
		if a.Statement != "" || len(a.Conditions) > 0 {
			p.linef("")
		}
		text := fmt.Sprintf("on surrogate %s (%s), and not on the model: %s", s.Analysis, s.Method, Plural(s.Evaluations, "evaluation"))
		if least := s.LeastQ2(); least.Defined() && len(s.Q2) > 1 {
			text += ", lowest Q² " + Explained(least.Value)
		} else if least.Defined() {
			text += ", Q² " + Explained(least.Value)
		}
		p.linef("  %s", text)
	}
	if s := a.Polynomial; s != nil {
		p.linef("  a polynomial of degree %d with %s, in inputs coded from -1 to 1 over their runs", s.Degree, Plural(s.Terms, "term"))
	}
	if g := a.Galerkin; g != nil {
		text := fmt.Sprintf("%s, each with %s of degree up to %d", Plural(g.Unknowns, "unknown"), Plural(g.Terms, "term"), g.Degree)
		if g.Modes > 0 {
			text += ", in " + Plural(g.Modes, "mode")
		}
		p.linef("  %s; Q² is on %s", text, Plural(g.Checks, "deterministic solution"))
	}
}

func (p *printout) surfaceOutput(_ *result.Analysis, output *result.Output) {
	p.validation(output)
	if len(output.ANOVA) > 0 {
		p.anova(output.ANOVA)
		p.regressors(output.Regressors)
	}
}

func (p *printout) anova(sources result.Map[result.VarianceSource]) {
	total := sources[len(sources)-1].Value.SumOfSquares.Value
	rows := [][]string{{"source", "df", "sum of squares", "share", "F", "p"}}
	for _, entry := range sources {
		name, source := strings.ReplaceAll(entry.Name, "_", " "), entry.Value
		if name != "model" && name != "residual" && name != "total" {
			name = "  " + name
		}
		rows = append(rows, []string{
			name, strconv.Itoa(source.DF), Significant(source.SumOfSquares.Value, 4), Fixed(100*source.SumOfSquares.Value/total, 1) + "%", Statistic(source.F), Statistic(source.PValue),
		})
	}
	p.table("lrrrrr", rows)
}

// regressors shows the constant, and the largest terms.
func (p *printout) regressors(all result.Map[result.Regressor]) {
	const shown = 12
	if len(all) == 0 {
		return
	}
	all = slices.Clone(all)
	slices.SortStableFunc(all[1:], func(a, b result.Entry[result.Regressor]) int {
		return cmp.Compare(math.Abs(b.Value.Coefficient.Value), math.Abs(a.Value.Coefficient.Value))
	})
	rows := [][]string{{"term", "coefficient", "p"}}
	for _, entry := range all[:min(len(all), shown)] {
		coefficient := entry.Value.Coefficient
		if all[len(all)-1].Value.PValue == nil { // the fit is exact, and the interval is rounding
			coefficient = result.Value(coefficient.Value)
		}
		rows = append(rows, []string{entry.Name, WithInterval(coefficient), Statistic(entry.Value.PValue)})
	}
	p.linef("")
	p.table("lrr", rows)
	if len(all) > shown {
		p.linef("  and %d smaller, in the result file", len(all)-shown)
	}
}

// validation shows how well any surrogate fits an output.
func (p *printout) validation(output *result.Output) {
	if output.Q2 == nil {
		return
	}
	if !output.Q2.Defined() {
		p.linef("  Q² is undefined: %s", output.Q2.Reason)
		return
	}
	parts := []string{"Q² " + Explained(output.Q2.Value)}
	add := func(name string, e *result.Estimate, write func(float64) string) {
		if e != nil && e.Defined() {
			parts = append(parts, name+" "+write(e.Value))
		}
	}
	add("Q² on the test set", output.TestQ2, Explained)
	add("R²", output.R2, Explained)
	add("adjusted R²", output.AdjustedR2, Explained)
	add("PRESS", output.PRESS, func(x float64) string { return strconv.FormatFloat(x, 'g', 3, 64) })
	p.linef("  %s", strings.Join(parts, ", "))
}
