package analysis

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"alea/internal/estimators"
	"alea/internal/law"
	"alea/internal/result"
)

// Effective numbers of failing points: the least that gives an explanation, and
// the least that gives one without a warning.
const (
	minFailingPoints  = 10
	fairFailingPoints = 50
)

const (
	reasonSeed      = "a seed has no order, so the failing points do not show its effect"
	reasonDependent = "Sobol' indices need an input that is independent of the others"
	reasonDiscrete  = "a discrete input keeps its law under the perturbations"
)

// explanation writes what the failing points show into a result.
type explanation struct {
	found  *result.Analysis
	region *estimators.FailureRegion
	// names, axes and dependent have an entry for each dimension.
	names     []string
	axes      []estimators.Axis
	dependent []bool
}

func newExplanation(found *result.Analysis, inputs *law.Joint) *explanation {
	x := &explanation{found: found}
	tied := slices.Concat(inputs.DependentBlocks()...)
	for _, position := range inputs.Varying() {
		input, dependent := inputs.Inputs()[position], slices.Contains(tied, position)
		axis := estimators.Axis{Discrete: law.IsDiscrete(input.Law), Scrambled: isSeed(input)}
		if choice, is := input.Law.(law.Choice); is && !dependent {
			values, _ := choice.Atoms()
			axis.Cuts = make([]float64, len(values)-1)
			for i := range axis.Cuts {
				axis.Cuts[i] = law.PhiInverse(choice.CDF(values[i]))
			}
		}
		x.names, x.axes, x.dependent = append(x.names, input.Name), append(x.axes, axis), append(x.dependent, dependent)
	}
	return x
}

// each names an estimate for every dimension.
func (x *explanation) each(estimate func(i int) result.Estimate) (named result.Map[result.Estimate]) {
	for i, name := range x.names {
		named.Add(name, estimate(i))
	}
	return named
}

func (x *explanation) none(reason string) result.Map[result.Estimate] {
	return x.each(func(int) result.Estimate { return result.Undefined(reason) })
}

func (x *explanation) those(such func(i int) bool) (names []string) {
	for i, name := range x.names {
		if such(i) {
			names = append(names, name)
		}
	}
	return names
}

func (x *explanation) withhold(reason string) {
	x.found.First, x.found.Total, x.found.Importance = x.none(reason), x.none(reason), x.none(reason)
	x.withholdRobustness(reason)
	x.found.Warnf("no explanation: %s", reason)
}

func (x *explanation) withholdRobustness(reason string) {
	none := result.Undefined(reason)
	x.found.Robustness = &result.Robustness{Delta: none, Probability: none, Individual: x.none(reason), Total: x.none(reason)}
}

func (x *explanation) warnOfSample() {
	const fewInputs, familiesAnInput = 5, 10
	switch {
	case !x.region.HasIntervals():
		x.found.Warnf("the explanation is rough and has no intervals: its failing points descend from too few independent ones; make the sample larger")
	case x.region.Points < fairFailingPoints:
		x.found.Warnf("the explanation is rough: its failing points count for only %.0f; make the sample larger", x.region.Points)
	}
	if d := len(x.axes); d > fewInputs && x.region.Families < familiesAnInput*float64(d) {
		x.found.Warnf("about %.0f independent failing points are few for %d dimensions: small shares in the explanation are mostly noise, and an input that acts both ways may get too low a total index",
			x.region.Families, d)
	}
	if x.found.Failed > 0 {
		x.found.Warnf("the explanation leaves out the runs that failed, which may bias it")
	}
}

func (x *explanation) warnOfInputs() {
	if names := x.those(func(i int) bool { return x.dependent[i] }); names != nil {
		x.found.Warnf("%s are dependent inputs: they have no Sobol' indices, and their importance and robustness are those of what each adds to the inputs before it, so they change with the inputs' order",
			listSome(names))
	}
	if names := x.those(func(i int) bool { return x.axes[i].Scrambled }); names != nil {
		x.found.Warnf("the explanation leaves out %s: %s", listSome(names), reasonSeed)
	}
	if names := x.those(func(i int) bool { return x.axes[i].Discrete && !x.axes[i].Scrambled }); names != nil {
		x.found.Warnf("the robustness leaves out %s: %s. Its importance depends on the order of its values", listSome(names), reasonDiscrete)
	}
}

func (x *explanation) indices() {
	indices := x.region.Indices(*x.found.Probability)
	bothWays := func(i int) bool { return !indices[i].OneWay && indices[i].Total.Defined() }
	for i := range indices {
		var known result.Estimate
		switch {
		case x.axes[i].Scrambled:
			known = result.Undefined(reasonSeed)
		case x.dependent[i]:
			known = result.Undefined(reasonDependent)
		case len(indices) == 1:
			known = result.Interval(1, 1, 1, 0)
		default:
			continue
		}
		indices[i] = estimators.IndicatorIndices{First: known, Total: known, OneWay: true}
	}
	x.found.First = x.each(func(i int) result.Estimate { return indices[i].First })
	x.found.Total = x.each(func(i int) result.Estimate { return indices[i].Total })
	if names := x.those(bothWays); names != nil {
		x.found.Warnf("the total index of %s may be too low: it is exact only for an input that acts on the event one way", listSome(names))
	}
}

func (x *explanation) importance() {
	factors, distance := x.region.Importance()
	if factors == nil {
		const reason = "the mean failing point cannot be told from the origin, as when failure regions lie on opposite sides"
		x.found.Importance = x.none(reason)
		x.found.Warnf("no importance factors: %s", reason)
		return
	}
	x.found.Importance = x.each(func(i int) result.Estimate {
		if x.axes[i].Scrambled {
			return result.Undefined(reasonSeed)
		}
		return factors[i]
	})
	// Of all events with that probability, a half-space has the farthest mean.
	p := x.found.Probability.Value
	if farthest := distuv.UnitNormal.Prob(distuv.UnitNormal.Quantile(p)) / p; distance < 0.8*farthest {
		x.found.Warnf("the failing points do not lie in one direction, so the importance factors, which describe their mean, may mislead; prefer the total indices")
	}
}

func (x *explanation) robustness(delta float64) {
	worst, reason := x.perturb(delta)
	if reason != "" {
		x.withholdRobustness(reason)
		x.found.Warnf("no robustness: %s", reason)
		return
	}
	shares := func(of []result.Estimate) result.Map[result.Estimate] {
		return x.each(func(i int) result.Estimate {
			switch {
			case x.axes[i].Discrete:
				return result.Undefined(reasonDiscrete)
			case !(worst.Factor.Value > 1):
				return result.Undefined("the failing points show no rise of the probability to share out")
			}
			return of[i]
		})
	}
	x.found.Robustness = &result.Robustness{
		Delta: worst.Delta, Probability: perturbedProbability(*x.found.Probability, worst.Factor),
		Individual: shares(worst.Individual), Total: shares(worst.Total),
	}
	// Few points of large weight stand for a region that the sample has barely seen.
	thinned := worst.Points < min(fairFailingPoints, x.region.Points/2) || worst.Points < x.region.Points/10
	if thinned {
		x.found.Warnf("the perturbed laws lie far from the failing points, which then count for only %.0f: the worst case may be much higher, and gets no bound; lower delta, or run an analysis with those laws", worst.Points)
	}
	if bound := x.found.Bound; bound != nil && x.region.HasIntervals() && !thinned {
		x.found.Robustness.Bound = new(result.Value(min(bound.Value*max(worst.FactorBound, 1), 1)))
	}
}

// perturb returns the worst case, or why there is none.
func (x *explanation) perturb(delta float64) (worst estimators.Perturbed, reason string) {
	const giveDelta = "; give a size, as in explain: {delta: 0.05}"
	switch {
	case !slices.ContainsFunc(x.axes, func(a estimators.Axis) bool { return !a.Discrete }):
		return worst, "every input is discrete, and only continuous laws are perturbed"
	case delta > 0:
		if worst = x.region.Perturb(delta); !worst.Factor.Defined() || math.IsNaN(worst.Points) {
			return worst, "the perturbed laws lie too far from the failing points; lower delta"
		}
		return worst, ""
	case x.found.Probability.Value >= 0.5:
		return worst, "a probability of one half or more cannot double" + giveDelta
	}
	worst, doubles := x.region.Double()
	if !doubles {
		return worst, fmt.Sprintf("the failing points show no perturbation up to %g that doubles the probability%s", estimators.MaxSolvedDelta, giveDelta)
	}
	return worst, ""
}

// perturbedProbability multiplies the ends of the two intervals, since the errors
// come from one sample and may add up.
func perturbedProbability(p, factor result.Estimate) result.Estimate {
	times := func(p, factor float64) float64 { return min(p*max(factor, 1), 1) }
	return result.Interval(times(p.Value, factor.Value), times(p.Low, factor.Low), times(p.High, factor.High), math.NaN())
}
