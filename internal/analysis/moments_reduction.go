package analysis

import (
	"math"
	"slices"
	"strings"

	"alea/internal/document"
	"alea/internal/formula"
	"alea/internal/law"
	"alea/internal/plan"
)

// The kinds of variance reduction.
const (
	reduceAntithetic = "antithetic"
	reduceStratified = "stratified"
	reduceImportance = "importance"
	reduceControl    = "control"
)

const (
	defaultStrata = 8
	maxStrata     = 4096
	// pilotCycles is the runs of a stratum that Neyman's allocation rests on. It is
	// fixed, so that a sample can grow.
	pilotCycles = 16
	// neymanShare is the runs of a cycle for each stratum, on average.
	neymanShare = 4
	minCycles   = 4
)

// reduction is the option of that name. Its kind is empty if there is none.
type reduction struct {
	kind string

	// strata lacks its cycle.
	strata plan.Strata
	neyman bool

	// others are the laws to draw from, by the position of their input.
	others map[int]law.Input

	control     *formula.Formula
	controlMean float64
	// coefficient is NaN if it is to be fitted.
	coefficient float64
	// reads are the outputs in the control.
	reads []selector
}

var reductionForms = map[string]string{
	reduceAntithetic: "antithetic",
	reduceStratified: "{stratified: x, strata: 8}",
	reduceImportance: "{importance: {x: {dist: normal, mean: 4, sd: 1}}}",
	reduceControl:    "{control: 1 + x, mean: 1.5}",
}

func decodeReduction(option *document.Node, problem Problem) reduction {
	r, kinds := reduction{coefficient: math.NaN()}, []string{reduceAntithetic, reduceStratified, reduceImportance, reduceControl}
	if !option.Present() {
		return r
	}
	if !option.IsMapping() {
		r.kind = option.OneOf("", append(kinds, "none")...)
	} else if given := slices.DeleteFunc(kinds[1:], func(kind string) bool { return !option.Get(kind).Present() }); len(given) == 1 {
		r.kind = given[0]
	} else {
		option.Errorf("reduction is one of %s, %s, %s or %s", reduceAntithetic,
			reductionForms[reduceStratified], reductionForms[reduceImportance], reductionForms[reduceControl])
	}
	switch {
	case r.kind == "" || r.kind == "none":
		r.kind = ""
	case problem.given != nil && r.kind != reduceControl:
		option.Errorf("reduction %s chooses its own points, so it cannot use those of a table; a control variate can", r.kind)
	case r.kind == reduceAntithetic:
	case r.kind == reduceStratified && !option.IsMapping():
		r.stratifyAll(option, problem.Inputs)
	case !option.IsMapping():
		option.Errorf("reduction %s needs more, as in reduction: %s", r.kind, reductionForms[r.kind])
	case r.kind == reduceStratified:
		r.decodeStrata(option.Keys(reduceStratified, "strata", "allocation"), problem.Inputs)
	case r.kind == reduceImportance:
		r.decodeOthers(option.Keys(reduceImportance).Get(reduceImportance), problem)
	default:
		r.decodeControl(option.Keys(reduceControl, "mean", "coefficient"), problem)
	}
	return r
}

func (r *reduction) decodeStrata(option *document.Node, inputs *law.Joint) {
	r.strata.Parts = option.Get("strata").Int(defaultStrata, 2, maxStrata)
	r.neyman = option.Get("allocation").OneOf("proportional", "proportional", "neyman") == "neyman"
	for _, item := range option.Get(reduceStratified).List() {
		dimension := findDimension(item, item.Text(""), inputs)
		if slices.Contains(r.strata.Dimensions, dimension) {
			item.Errorf("stratified names %s twice", item.Text(""))
		}
		r.strata.Dimensions = append(r.strata.Dimensions, dimension)
	}
	if count := math.Pow(float64(r.strata.Parts), float64(len(r.strata.Dimensions))); count < 2 || count > maxStrata {
		option.Get(reduceStratified).Errorf("%d inputs in %d parts each make %.6g strata, and there may be from 2 to %d; sampler: lhs stratifies any number of inputs",
			len(r.strata.Dimensions), r.strata.Parts, count, maxStrata)
		r.strata.Dimensions = nil
	}
}

// stratifyAll cuts every input, in the most parts that keep the strata few: the
// intervals rest on the number of rounds.
func (r *reduction) stratifyAll(option *document.Node, inputs *law.Joint) {
	const mostStrata = 32
	count := len(inputs.Varying())
	for _, parts := range []int{defaultStrata, 4, 2} {
		if count > 0 && math.Pow(float64(parts), float64(count)) <= mostStrata {
			r.strata.Parts = parts
			for dimension := range count {
				r.strata.Dimensions = append(r.strata.Dimensions, dimension)
			}
			return
		}
	}
	option.Errorf("%d inputs cannot all be stratified; name those that drive the outputs, as in reduction: %s, or use sampler: lhs",
		count, reductionForms[reduceStratified])
}

func (r *reduction) decodeOthers(option *document.Node, problem Problem) {
	r.others = map[int]law.Input{}
	if len(option.Entries()) == 0 {
		option.Errorf("importance gives some inputs other laws to draw from, as in reduction: %s", reductionForms[reduceImportance])
	}
	dependent := slices.Concat(problem.Inputs.DependentBlocks()...)
	for _, node := range option.Entries() {
		dimension := findDimension(node, node.Key(), problem.Inputs)
		if dimension < 0 {
			continue
		}
		position := problem.Inputs.Varying()[dimension]
		own := problem.Inputs.Inputs()[position].Law
		switch other, ok := problem.DecodeLaw(node); {
		case !ok:
		case slices.Contains(dependent, position):
			node.Errorf("importance needs an independent input, and %s is tied to others", node.Key())
		case other.Hierarchical():
			node.Errorf("the law to draw %s from may use constants, and no input that varies", node.Key())
		case other.Law == nil || law.IsDiscrete(own) || law.IsDiscrete(other.Law):
			node.Errorf("importance needs continuous laws, for the input and to draw from; use stratified for a choice")
		default:
			r.others[position] = onRangeOf(own, other, node)
		}
	}
}

// onRangeOf cuts a law to the range of an input, which it must cover.
func onRangeOf(own law.Marginal, other law.Input, node *document.Node) law.Input {
	least, most := law.Probability{Q: 1}, law.Probability{P: 1}
	low, high, otherLow, otherHigh := own.Quantile(least), own.Quantile(most), other.Law.Quantile(least), other.Law.Quantile(most)
	if otherLow > low || otherHigh < high {
		node.Errorf("%s goes from %g to %g, and this law only from %g to %g; the values that it never draws would be missing from the mean",
			node.Key(), low, high, otherLow, otherHigh)
	} else if otherLow < low || otherHigh > high {
		cut, err := law.Truncate(other.Law, low, high)
		if err != nil {
			node.Errorf("on the range of %s: %v", node.Key(), err)
		}
		other.Law = cut
	}
	return other
}

func (r *reduction) decodeControl(option *document.Node, problem Problem) {
	node := option.Get(reduceControl)
	r.controlMean = option.Require("mean").Number(0)
	if coefficient := option.Get("coefficient"); !strings.EqualFold(coefficient.Text("fit"), "fit") {
		r.coefficient = coefficient.Number(1)
	}
	var err error
	if r.control, err = formula.Parse(node.Text("")); err != nil {
		node.Errorf("control: %v", err)
		return
	}
	varies, known := false, slices.Concat(problem.Inputs.Names(), problem.Outputs)
	for _, name := range r.control.Names() {
		switch position := slices.Index(known, name); {
		case position >= len(problem.Inputs.Inputs()):
			r.reads, varies = append(r.reads, selector{name, whole}), true
		case position >= 0 && problem.Inputs.Inputs()[position].Labels != nil:
			node.Errorf("control uses %s, which is text and cannot be used in a formula", name)
		case position >= 0:
			varies = varies || problem.Inputs.Inputs()[position].Law != nil
		case name != "pi":
			node.Errorf("control uses %q, which is neither an input nor an output%s", name, document.Suggest(name, known))
		}
	}
	if !varies {
		node.Errorf("control must vary with the inputs or the outputs")
	}
}

// count is the number of strata.
func (r reduction) count() int {
	count := 1
	for range r.strata.Dimensions {
		count *= r.strata.Parts
	}
	return count
}

// rowRuns is the runs in an independent unit.
func (r reduction) rowRuns() int {
	switch {
	case r.kind == reduceAntithetic:
		return 2
	case r.neyman:
		return neymanShare * r.count()
	}
	return r.count()
}

func (r reduction) pilotRuns() int {
	if r.neyman {
		return pilotCycles * r.count()
	}
	return 0
}

func (r reduction) leastRuns() int {
	if r.kind == "" {
		return minSamples
	}
	return r.pilotRuns() + minCycles*r.rowRuns()
}
