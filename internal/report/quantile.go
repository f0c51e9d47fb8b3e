package report

import (
	"fmt"
	"strings"

	"alea/internal/result"
)

// quantiles shows each output's quantile, and what its bounds guarantee.
func (p *printout) quantiles(a *result.Analysis) {
	lengths := outputLengths(a)
	statements := 0
	for _, entry := range a.Outputs {
		name, _, _ := strings.Cut(entry.Name, "[")
		q := entry.Value.QuantileBounds
		if q.Quantile == nil || !q.Quantile.Defined() || lengths[name] > maxComponents {
			continue
		}
		p.linef("\n  %s: %s quantile %s%s", entry.Name, Percent(q.Level), WithOpenInterval(*q.Quantile), boundRanks(q, a.Samples))
		if q.Statement != "" {
			statements++
			p.paragraph("  ", q.Statement)
		}
	}
	if statements == 0 {
		return
	}
	p.linef("\n  Conditions:")
	for _, condition := range a.Conditions {
		p.paragraph("  - ", condition)
	}
}

func boundRanks(q result.QuantileBounds, samples int) string {
	switch {
	case q.LowerRank > 0:
		return fmt.Sprintf("; the bounds have ranks %d and %d of %d", q.LowerRank, q.Rank, samples)
	case q.Rank > 0:
		return fmt.Sprintf("; the bound has rank %d of %d", q.Rank, samples)
	}
	return ""
}
