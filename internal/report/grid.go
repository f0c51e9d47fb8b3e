package report

import (
	"alea/internal/result"
)

func (p *printout) grid(a *result.Analysis) {
	if len(a.Outputs) == 0 {
		return
	}
	if a.Taylor != nil {
		p.linef("  expansion of order %d at the inputs' means; an approximation, with no interval", a.Taylor.Order)
	}
	switch q := a.Quadrature; {
	case q == nil:
	case q.Replicates > 0:
		p.linef("  %s of a randomised %s grid of level %d", Plural(q.Replicates, "replicate"), q.Grid, q.Level)
	case a.Interval == "":
		p.linef("  %s grid of level %d on the %s rule; its error is not estimated", q.Grid, q.Level, q.Rule)
	default:
		p.linef("  %s grid of level %d on the %s rule; intervals are ± the change from level %d, and have no confidence", q.Grid, q.Level, q.Rule, q.Level-1)
	}
}

func (p *printout) gridOutput(a *result.Analysis, output *result.Output) {
	if a.Taylor == nil {
		return
	}
	if output.LinearMean != nil {
		p.linef("  to first order: mean %s, variance %s", WithInterval(*output.LinearMean), WithInterval(*output.LinearVariance))
	}
	if output.Misfit != nil && output.Misfit.Defined() {
		p.linef("  the expansion misses the check runs by %s sd", Significant(output.Misfit.Value, 2))
	}
	if first := output.Importance[0].Value; !first.Defined() {
		p.linef("  the importance factors are undefined: %s", first.Reason)
		return
	}
	rows := [][]string{{"input", "gradient", "importance", ""}}
	for _, entry := range Ranked(output.Importance) {
		slope, _ := output.Gradient.Get(entry.Name)
		rows = append(rows, []string{entry.Name, Significant(slope.Value, 4), Fixed(entry.Value.Value, 3), bar(entry.Value.Value)})
	}
	p.table("lrrl", rows)
}
