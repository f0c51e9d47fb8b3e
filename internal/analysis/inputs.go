package analysis

import (
	"fmt"
	"math"
	"slices"

	"alea/internal/document"
	"alea/internal/law"
)

// requireVarying notes an error, and reports false, if every input is constant. The
// subject is what needs one, as in "a quantile".
func requireVarying(options *document.Node, inputs *law.Joint, subject string) bool {
	if len(inputs.Varying()) == 0 {
		options.Get("method").Errorf("%s needs an input that varies, and every input is constant", subject)
	}
	return len(inputs.Varying()) > 0
}

// namesAt names the inputs at some positions of a point.
func namesAt(inputs *law.Joint, positions []int) (names []string) {
	for _, position := range positions {
		names = append(names, inputs.Inputs()[position].Name)
	}
	return names
}

func isSeed(input law.Input) bool {
	_, seed := input.Law.(law.Seed)
	return seed
}

// firstDiscrete names an input that takes separate values, if there is one.
func firstDiscrete(inputs *law.Joint) string {
	for _, position := range inputs.Varying() {
		if input := inputs.Inputs()[position]; law.IsDiscrete(input.Law) {
			return input.Name
		}
	}
	return ""
}

// findDimension finds a varying input by its name. It returns -1 once it has noted an error at the node.
func findDimension(node *document.Node, name string, inputs *law.Joint) int {
	names := inputs.Names()
	position := slices.Index(names, name)
	dimension := slices.Index(inputs.Varying(), position)
	if position < 0 {
		node.Errorf("unknown input %q%s", name, document.Suggest(name, names))
	} else if dimension < 0 {
		node.Errorf("input %s is a constant; name one that varies", name)
	}
	return dimension
}

// heavyTailNote names the inputs that have no variance, to a method that estimates one.
func heavyTailNote(inputs *law.Joint, remedy string) []string {
	var names []string
	for _, input := range inputs.Inputs() {
		if input.Law != nil && !input.Hierarchical() && hasWildTail(input.Law) {
			names = append(names, input.Name)
		}
	}
	if names == nil {
		return nil
	}
	return []string{fmt.Sprintf("the tails of %s are too heavy for a sample to find a variance; unless the model tames them, the intervals do not hold, so %s", listSome(names), remedy)}
}

// hasWildTail reports whether the far quantiles grow as 1/√p or faster, as those of
// a law with no variance do.
func hasWildTail(marginal law.Marginal) bool {
	const near, far = 1e-8, 1e-16
	median := marginal.Quantile(law.Probability{P: 0.5, Q: 0.5})
	reach := func(p float64) float64 {
		return max(median-marginal.Quantile(law.Probability{P: p, Q: 1 - p}), marginal.Quantile(law.Probability{P: 1 - p, Q: p})-median)
	}
	return !law.IsDiscrete(marginal) && reach(far) > 0.99*math.Sqrt(near/far)*reach(near)
}

// uncovered names the inputs whose laws reach well beyond the range of some runs: by
// more than a tenth, and by more than so many random ones would leave.
func uncovered(inputs *law.Joint, runs int, rangeOf func(position int) (low, high float64)) (names []string) {
	for _, position := range inputs.Varying() {
		input := inputs.Inputs()[position]
		low, high := rangeOf(position)
		if !isSeed(input) && input.Law.CDF(math.Nextafter(low, math.Inf(-1))).P+input.Law.CDF(high).Q > max(0.1, 12/float64(runs)) {
			names = append(names, input.Name)
		}
	}
	return names
}
