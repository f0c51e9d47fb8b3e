package law

import "math"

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

// existing makes NaN the moments that a law of that momentOrder lacks.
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
