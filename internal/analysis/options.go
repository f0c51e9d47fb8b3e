package analysis

import (
	"math"
	"slices"

	"alea/internal/document"
)

// common holds the problem, and the options that every method has.
type common struct {
	problem    Problem
	confidence float64
	outputs    []selector
	maxRuns    int
	// maxFailed is the share of the planned sample that failures may cost.
	maxFailed float64
}

// decodeCommon reads the common options, and refuses any key that is neither
// among them nor among the method's own.
func decodeCommon(options *document.Node, problem Problem, own ...string) common {
	options.Keys(slices.Concat([]string{"method"}, own, []string{"confidence", "outputs", "max_runs", "max_failed", "data", "surrogate"})...)
	return common{
		problem:    problem,
		confidence: options.Get("confidence").Between(0.95, 0, 1),
		outputs:    decodeSelectors(options.Get("outputs"), problem.Outputs),
		maxRuns:    options.Get("max_runs").Int(math.MaxInt, 1, math.MaxInt),
		maxFailed:  options.Get("max_failed").Share(0.05),
	}
}

// newRowReader reads the outputs that the options select.
func (c common) newRowReader() rowReader {
	return rowReader{inputs: c.problem.Inputs, selectors: c.outputs}
}

// presentOrMethod is where to report a fault of an option that may be left to its default.
func presentOrMethod(options *document.Node, key string) *document.Node {
	if option := options.Get(key); option.Present() {
		return option
	}
	return options.Get("method")
}
