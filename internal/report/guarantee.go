package report

import (
	"strconv"

	"alea/internal/result"
)

// guarantee shows a sampled probability, and the statement that can be signed.
func (p *printout) guarantee(a *result.Analysis) {
	if a.Probability != nil && a.Probability.HasInterval() {
		p.linef("  probability of %s: %s, %s interval %s", a.Event, ProbabilityText(a.Probability.Value), Percent(a.Confidence), ProbabilityRange(*a.Probability))
	}
	if what := "run"; a.Hits != nil {
		if a.Surrogate != nil {
			what = "prediction"
		}
		p.linef("  the event occurred in %s", Plural(*a.Hits, what))
	}
	if a.NormalBound != nil && a.NormalBound.Defined() {
		p.linef("  the normal approximation would put the bound at %s, for comparison only", ProbabilityText(a.NormalBound.Value))
	}
	p.levels(a.Levels)
	if a.Statement == "" {
		return
	}
	p.linef("")
	if a.Verdict != "" {
		p.linef("  verdict: %s", a.Verdict)
	}
	p.paragraph("  ", a.Statement)
	p.linef("  Conditions:")
	for _, condition := range a.Conditions {
		p.paragraph("  - ", condition)
	}
}

func (p *printout) levels(levels []result.Level) {
	if len(levels) == 0 {
		return
	}
	rows := [][]string{{"level", "threshold", "fraction", "runs", "moves taken"}}
	for i, level := range levels {
		taken := ""
		if level.Acceptance != nil {
			taken = Fixed(100**level.Acceptance, 0) + "%"
		}
		rows = append(rows, []string{strconv.Itoa(i + 1), Significant(level.Threshold, plainDigits), Fixed(level.Fraction, 3), strconv.Itoa(level.Runs), taken})
	}
	p.linef("")
	p.table("rrrrr", rows)
}
