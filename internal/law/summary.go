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

// momentOrder returns the order from which a law has no moments. An unbounded
// hierarchical law is taken to inherit the heavy tails of its parents.
func momentOrder(law Marginal) float64 {
	switch law := law.(type) {
	case Student:
		return law.DF
	case Truncated:
		if math.IsInf(law.high-law.low, 0) {
			return momentOrder(law.base)
		}
	case *hierarchical:
		return law.order
	case *blend:
		if math.IsNaN(law.mean) {
			return 1
		} else if math.IsNaN(law.sd) {
			return 2
		}
	}
	return math.Inf(1)
}

func existing(order, mean, sd float64) (float64, float64) {
	switch {
	case order <= 1:
		return math.NaN(), math.NaN()
	case order <= 2:
		return mean, math.NaN()
	}
	return mean, sd
}

// normalRule is the trapezoid rule for the standard normal weight, which
// converges geometrically on smooth functions (Trefethen and Weideman 2014).
type normalRule struct{ step, reach float64 }

var (
	fineRule   = normalRule{1.0 / 16, 36}
	coarseRule = normalRule{1.0 / 2, 8}
)

// nodes yields the level and the weight of each node.
func (r normalRule) nodes(yield func(Probability, float64) bool) {
	for u := -r.reach; u <= r.reach; u += r.step {
		if !yield(Phi(u), r.step*math.Exp(-u*u/2-logSqrt2Pi)) {
			return
		}
	}
}

// moments returns a law's mean and sd: in closed form if it has one, and else by the rule.
func moments(law Marginal, rule normalRule) (mean, sd float64) {
	if closed, has := law.(interface{ moments() (mean, sd float64) }); has {
		return closed.moments()
	}
	var sum spread
	for level, weight := range rule.nodes {
		sum.add(weight, valueAt(law, level), 0)
	}
	mean, sd = sum.moments()
	return existing(momentOrder(law), mean, sd)
}

// spread accumulates the mean and sd of a mixture (West 1979), without squares
// that could overflow.
type spread struct{ weight, mean, root float64 }

func (s *spread) add(weight, mean, sd float64) {
	total, gap := s.weight+weight, mean-s.mean
	s.root = math.Hypot(s.root, math.Sqrt(weight)*math.Hypot(sd, gap*math.Sqrt(s.weight/total)))
	s.mean += gap * (weight / total)
	s.weight = total
}

func (s *spread) moments() (mean, sd float64) { return s.mean, s.root / math.Sqrt(s.weight) }
