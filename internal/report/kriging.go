package report

import "alea/internal/result"

func (p *printout) kriging(a *result.Analysis) {
	if a.Trend == "" {
		return
	}
	if a.Statement != "" {
		p.linef("")
	}
	if a.Enriched > 0 {
		p.linef("  a %s trend; the surrogate chose %d of the runs", a.Trend, a.Enriched)
	} else {
		p.linef("  a %s trend", a.Trend)
	}
	if a.SurrogateError != nil && a.SamplingError != nil {
		p.linef("  the bound exceeds the estimate by %s%% for the surrogate's error, and %s%% for sampling on it",
			Fixed(100*a.SurrogateError.Value, 1), Fixed(100*a.SamplingError.Value, 1))
	}
}

func (p *printout) krigingOutput(a *result.Analysis, o *result.Output) {
	if o.Kernel == "" {
		return
	}
	const digits = 3
	line := "  kernel " + o.Kernel + ", nugget " + Significant(o.Nugget.Value, digits)
	if o.ProcessSD != nil {
		line += "; sd of the process " + Significant(o.ProcessSD.Value, digits) + ", of the noise " + Significant(o.NoiseSD.Value, digits)
	}
	p.linef("%s", line)
	if o.RefitQ2 != nil {
		p.linef("  Q² with the parameters too fitted without the runs left out: %s", WithInterval(*o.RefitQ2))
	}
	if o.Covered != nil {
		p.linef("  %s%% of the runs lie within their %s leave-one-out intervals", Fixed(100*o.Covered.Value, 0), Percent(a.Confidence))
	}
	rows := [][]string{{"input", "correlation length / sd"}}
	for _, length := range o.Lengths {
		rows = append(rows, []string{length.Name, Significant(length.Value.Value, digits)})
	}
	p.table("lr", rows)
}
