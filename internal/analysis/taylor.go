package analysis

import (
	"fmt"

	"alea/internal/document"
	"alea/internal/limitstate"
	"alea/internal/plan"
)

const (
	defaultTaylorChecks = 16
	maxTaylorChecks     = 1 << 16
	// A step is 2^-halvings of an input's unit, so that two analyses are likely to share it.
	mostHalvings = 8
	// curvatureMargin keeps the error that noise gives a curvature to about 0.3% of the slope.
	curvatureMargin = 1000
)

// probeLengths are tried in turn, in the inputs' units, until rounding hides no slope.
var probeLengths = []float64{1.0 / 64, 1.0 / 8, 1}

// taylor takes the moments of an output's expansion at the inputs' means.
type taylor struct {
	common
	order, checks int
	moments       *plan.InputMoments
}

func decodeTaylor(options *document.Node, problem Problem) Method {
	t := &taylor{
		common: decodeCommon(options, problem, "order", "checks"),
		order:  options.Get("order").Int(1, 1, 2), checks: options.Get("checks").Int(defaultTaylorChecks, 0, maxTaylorChecks),
	}
	var err error
	if t.dimensions() == 0 {
		options.Get("method").Errorf("a Taylor expansion needs an input that varies, and every input is constant")
	} else if name := firstDiscrete(problem.Inputs); name != "" {
		options.Get("method").Errorf("a Taylor expansion needs derivatives, and input %s, a choice or a seed, has none; make it a constant, or use method: moments", name)
	} else if t.differenceRuns() > maxGridPoints {
		presentOrMethod(options, "order").Errorf("the differences of order %d take %d points, and the limit is %d; lower order, or screen the inputs", t.order, t.differenceRuns(), maxGridPoints)
	} else if t.moments, err = plan.NewInputMoments(problem.Inputs, t.order); err != nil {
		options.Get("method").Errorf("%v", err)
	} else if least := len(limitstate.ProbePlaces()) + t.differenceRuns(); t.maxRuns < least {
		options.Get("max_runs").Errorf("an expansion of order %d in %d inputs needs at least %d runs, and max_runs is %d", t.order, t.dimensions(), least, t.maxRuns)
	}
	return t
}

func (t *taylor) dimensions() int { return len(t.problem.Inputs.Varying()) }

// differenceRuns is two for each input, and at second order two more for each pair.
func (t *taylor) differenceRuns() int {
	if t.order == 1 {
		return 2 * t.dimensions()
	}
	return t.dimensions() * (t.dimensions() + 1)
}

// Cost implements Method.
func (t *taylor) Cost() Cost {
	probe := len(limitstate.ProbePlaces()) - 1
	return Cost{
		Runs: min(t.maxRuns, 1+probe*len(probeLengths)+t.differenceRuns()+t.checks), AtMost: true,
		Detail: fmt.Sprintf("the means, %d for differences, %d to check, and %d to %d to measure rounding", t.differenceRuns(), t.checks, probe, probe*len(probeLengths)),
	}
}

// unit is an input's sd, or less if that would leave its range.
func (t *taylor) unit(dimension int) float64 {
	return min(t.moments.SD[dimension], 0.9*t.moments.Room[dimension])
}

// moves lists the dimensions that each pair of runs steps along.
func (t *taylor) moves() (moves [][]int) {
	for i := range t.dimensions() {
		moves = append(moves, []int{i})
	}
	for i := range t.dimensions() * (t.order - 1) {
		for j := range i {
			moves = append(moves, []int{j, i})
		}
	}
	return moves
}
