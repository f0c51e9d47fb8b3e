package report

import (
	"strings"

	"alea/internal/result"
)

func (p *printout) propagation(a *result.Analysis) {
	const maxStrata = 16
	if a.Reduction == "" {
		return
	}
	line := "  variance reduction: " + a.Reduction
	if len(a.Allocation) > 0 && len(a.Allocation) <= maxStrata {
		var shares []string
		for _, share := range a.Allocation {
			shares = append(shares, Fixed(100*share, 0)+"%")
		}
		line += "; the strata have " + strings.Join(shares, ", ") + " of the runs"
	}
	p.linef("%s", line)
}

func (p *printout) propagationOutput(_ *result.Analysis, output *result.Output) {
	if output.ControlCoefficient != nil {
		p.linef("    the control's coefficient is %s", Significant(output.ControlCoefficient.Value, 4))
	}
	switch {
	case output.Gain == nil:
	case output.Gain.Defined():
		p.linef("    gain %s: for the mean, a run has a variance of %s, where an independent one has %s",
			Significant(output.Gain.Value, 3), Significant(output.ReducedVariance.Value, 3), Significant(output.Variance.Value, 3))
	default:
		p.linef("    %s", output.Gain.Reason)
	}
}
