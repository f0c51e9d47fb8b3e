package report

import (
	"slices"

	"alea/internal/result"
)

// chaos suggests the control variate to a Sobol' analysis on a design that lacks it.
func (p *printout) chaos(a *result.Analysis) {
	if a.Method == "sobol" && a.State == result.Finished && a.Assist == "" && a.Surrogate == nil && a.Estimator != "rank" && a.Aggregated != nil &&
		slices.ContainsFunc(a.Aggregated.Total, func(e result.Entry[result.Estimate]) bool { return e.Value.High > e.Value.Low }) {
		p.linef("  assist: chaos may narrow these intervals a great deal, and makes no new run")
	}
}

func (p *printout) chaosOutput(a *result.Analysis, output *result.Output) {
	if assisted := output.Assisted; assisted != nil && assisted.Kept == 0 {
		p.linef("  not assisted: no chaos expansion narrowed the intervals")
	} else if assisted != nil {
		p.linef("  assisted by a chaos expansion in %d of %d replicates", assisted.Kept, assisted.Replicates)
	}
	if chaos := output.Chaos; chaos != nil {
		p.linef("  %s up to degree %d, by %s", Plural(chaos.Terms, "term"), chaos.Degree, a.Estimator)
		if chaos.Unreliable {
			p.linef("  UNRELIABLE: the expansion is not shown to fit this output; see the warning below")
		}
	}
}
