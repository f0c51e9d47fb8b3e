package report

import (
	"strconv"
	"strings"

	"github.com/mattn/go-runewidth"

	"alea/internal/result"
)

// guarantee shows a sampled probability, and the statement that can be signed.
func (p *page) guarantee(a *result.Analysis) {
	if a.Probability != nil && a.Probability.HasInterval() {
		p.linef("  probability of %s: %s, %s interval [%s, %s]", a.Event, probabilityText(a.Probability.Value),
			percent(a.Confidence), probabilityText(a.Probability.Low), probabilityText(a.Probability.High))
	}
	if what := "run"; a.Hits != nil {
		if a.Surrogate != nil {
			what = "prediction"
		}
		p.linef("  the event occurred in %s", plural(*a.Hits, what))
	}
	if a.NormalBound != nil && a.NormalBound.Defined() {
		p.linef("  the normal approximation would put the bound at %s, for comparison only", probabilityText(a.NormalBound.Value))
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

func (p *page) levels(levels []result.Level) {
	if len(levels) == 0 {
		return
	}
	rows := [][]string{{"level", "threshold", "fraction", "runs", "moves taken"}}
	for i, level := range levels {
		taken := ""
		if level.Acceptance != nil {
			taken = fixed(100**level.Acceptance, 0) + "%"
		}
		rows = append(rows, []string{strconv.Itoa(i + 1), significant(level.Threshold, plainDigits), fixed(level.Fraction, 3), strconv.Itoa(level.Runs), taken})
	}
	p.linef("")
	p.table("rrrrr", rows)
}

// probabilityText writes three digits, with an exponent below 0.01.
func probabilityText(x float64) string {
	if x == 0 || x >= 0.01 {
		return significant(x, 3)
	}
	return strings.Replace(strconv.FormatFloat(x, 'e', 2, 64), "e-0", "e-", 1)
}

// paragraph wraps text, after a lead on its first line and as many spaces on the others.
func (p *page) paragraph(lead, text string) {
	const width = 100
	line := lead
	for i, word := range strings.Fields(text) {
		switch {
		case i == 0:
			line += word
		case runewidth.StringWidth(line+word) < width:
			line += " " + word
		default:
			p.linef("%s", line)
			line = strings.Repeat(" ", len(lead)) + word
		}
	}
	p.linef("%s", line)
}
