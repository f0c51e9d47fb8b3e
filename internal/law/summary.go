package law

import (
	"fmt"
	"math"
)

// Summary describes an input's marginal law.
type Summary struct {
	// Mean and SD are NaN where they do not exist, as for text.
	Mean, SD float64
	// Q05, Median and Q95 are the 5%, 50% and 95% quantiles.
	Q05, Median, Q95 float64
	// Note gives a lognormal law's other parameters, or what was made of data.
	Note string
}

// Summary describes an input's marginal law, the same at every call. For a
// hierarchical input it comes from a quadrature, and is approximate.
func (j *Joint) Summary(input int) Summary {
	in := j.inputs[input]
	law, order := in.Law, momentOrder(in.Law)
	switch h := law.(type) {
	case nil:
		law = NewChoice([]float64{in.Value}, []float64{1})
	case *hierarchical:
		law = h.mix() // not the kept one, which would hold memory for every input
	}
	if in.Labels != nil {
		order = 0
	}
	s := Summary{
		Q05: law.Quantile(Below(0.05)), Median: law.Quantile(half), Q95: law.Quantile(Above(0.05)),
		Note: in.note(),
	}
	mean, sd := moments(law, fineRule)
	s.Mean, s.SD = existing(order, mean, sd)
	// Show the centre of a symmetric law as 0, not as the rounding of a sum.
	for _, centre := range []*float64{&s.Mean, &s.Median} {
		if scale := min(math.Abs(s.Q05), math.Abs(s.Q95)); math.Abs(*centre) < 1e-12*scale {
			*centre = 0
		}
	}
	return s
}

func (in Input) note() string {
	law, suffix := in.Law, ""
	if truncated, is := law.(Truncated); is {
		law, suffix = truncated.base, " before truncation"
	}
	lognormal, is := law.(LogNormal)
	switch {
	case in.spec != nil && in.spec.Remark != "":
		return in.spec.Remark + suffix
	case !is:
		return ""
	case in.spec != nil && in.spec.Form.Names[0] == "log_mean":
		mean, sd := lognormal.moments()
		return fmt.Sprintf("mean %.6g, sd %.6g%s", mean, sd, suffix)
	}
	return fmt.Sprintf("log_mean %.6g, log_sd %.6g%s", lognormal.LogMean, lognormal.LogSD, suffix)
}
