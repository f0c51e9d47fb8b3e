package report

import (
	"fmt"
	"math"
	"strings"

	"alea/internal/result"
)

// quantiles shows each output's quantile, and what its bounds guarantee.
func (p *page) quantiles(a *result.Analysis) {
	lengths := outputLengths(a)
	statements := 0
	for _, entry := range a.Outputs {
		name, _, _ := strings.Cut(entry.Name, "[")
		q := entry.Value.QuantileBounds
		if q.Quantile == nil || !q.Quantile.Defined() || lengths[name] > maxComponents {
			continue
		}
		p.linef("\n  %s: %s quantile %s%s", entry.Name, percent(q.Level), withOpenInterval(*q.Quantile), boundRanks(q, a.Samples))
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

// withOpenInterval is withInterval for a sample that may be too small to close one end.
func withOpenInterval(e result.Estimate) string {
	if math.IsNaN(e.Low) == math.IsNaN(e.High) {
		return withInterval(e)
	}
	end := func(x float64) string {
		if math.IsNaN(x) {
			return "unbounded"
		}
		return withInterval(result.Value(x))
	}
	return fmt.Sprintf("%s [%s, %s]", end(e.Value), end(e.Low), end(e.High))
}
