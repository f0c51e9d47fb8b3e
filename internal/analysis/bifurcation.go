package analysis

import (
	"fmt"
	"math"
	"slices"

	"alea/internal/document"
	"alea/internal/plan"
)

const (
	defaultActiveShare = 0.01
	defaultChecks      = 6
	twoStage           = "two-stage"
)

// bifurcation finds the few active inputs among many, by switching whole groups
// from the end at which they lower the output to that at which they raise it. It
// halves the active groups in turn (Bettonvil and Kleijnen 1997), or tests all
// their inputs in a second stage (Watson 1961).
type bifurcation struct {
	common
	ranges plan.Ranges
	notes  []string
	kind   string
	// order lists the dimensions so that each group is a stretch of it. A cut c is
	// the point at which the first c of them are switched on.
	order []int
	// firstCuts part the groups of the first stage.
	firstCuts  []int
	decreasing []bool // by dimension
	// threshold is in the outputs' units. If it is 0, share gives one for each output.
	threshold, share float64
	// mirror runs each point with its opposite, which cancels interactions of two.
	mirror bool
	checks int
}

func decodeBifurcation(options *document.Node, problem Problem) Method {
	b := &bifurcation{common: decodeCommon(options, problem, "design", "groups", "decreasing", "threshold", "share", "mirror", "checks", "tail")}
	b.kind = anySpelling(options.Get("design"), "sequential", "sequential", twoStage)
	b.threshold, b.share = options.Get("threshold").Positive(0), options.Get("share").Between(defaultActiveShare, 0, 1)
	if options.Get("threshold").Present() && options.Get("share").Present() {
		options.Get("share").KeyErrorf("share and threshold both say which effects matter; give one of them")
	}
	b.mirror, b.checks = options.Get("mirror").Bool(false), options.Get("checks").Int(defaultChecks, 0, 1000)
	var ok bool
	if b.ranges, b.notes, ok = decodeFreeRanges(options, problem.Inputs); !ok {
		return nil
	}
	b.decreasing = make([]bool, len(problem.Inputs.Varying()))
	for _, dimension := range decodeDimensions(options.Get("decreasing"), b.ranges) {
		b.decreasing[dimension] = true
	}
	if b.arrange(decodeFactors(options.Get("groups"), problem.Inputs)); len(b.order) == 0 {
		options.Get("method").Errorf("bifurcation needs an input that varies, other than a seed")
	}
	if least := b.runsOf(len(b.firstCuts)); b.maxRuns < least {
		options.Get("max_runs").Errorf("max_runs must be at least %d, for the first stage; got %d", least, b.maxRuns)
	}
	return b
}

// arrange puts the user's groups first. The other inputs make one group, or for two
// stages groups of the root of their number, which is best for a lone active input.
func (b *bifurcation) arrange(groups factors) {
	var rest []int
	b.firstCuts = []int{0}
	appendGroup := func(dimensions []int) {
		if len(dimensions) > 0 {
			b.order = append(b.order, dimensions...)
			b.firstCuts = append(b.firstCuts, len(b.order))
		}
	}
	for factor, inputs := range groups.inputs {
		var dimensions []int
		for _, input := range inputs {
			dimension, _ := slices.BinarySearch(b.ranges.Inputs.Varying(), input)
			if isSeed(b.ranges.Input(dimension)) {
				b.notes = append(b.notes, fmt.Sprintf("the seed %s has no direction, and is held at one value", b.ranges.Input(dimension).Name))
			} else {
				dimensions = append(dimensions, dimension)
			}
		}
		if groups.names[factor] == b.ranges.Inputs.Inputs()[inputs[0]].Name && len(inputs) == 1 {
			rest = append(rest, dimensions...)
		} else {
			appendGroup(dimensions)
		}
	}
	size := len(rest)
	if b.kind == twoStage {
		size = int(math.Round(math.Sqrt(float64(size))))
	}
	for group := range slices.Chunk(rest, max(1, size)) {
		appendGroup(group)
	}
}

// runsOf is the most that the checks and so many cuts cost. The two ends mirror each other.
func (b *bifurcation) runsOf(cuts int) int {
	if b.mirror {
		return 2 * (cuts + b.checks - 1)
	}
	return cuts + b.checks
}

// Cost implements Method.
func (b *bifurcation) Cost() Cost {
	widest := 0
	for i, cut := range b.firstCuts[1:] {
		widest = max(widest, cut-b.firstCuts[i])
	}
	each := widest - 1
	if b.kind != twoStage {
		each = int(math.Ceil(math.Log2(float64(widest))))
	}
	first := b.runsOf(len(b.firstCuts))
	return Cost{
		Runs: min(b.maxRuns, b.runsOf(len(b.order)+1)), AtMost: true, Notes: b.notes,
		Detail: fmt.Sprintf("%d at first, and up to %d for each active input", first, b.runsOf(len(b.firstCuts)+each)-first),
	}
}
