package analysis

import (
	"fmt"
	"math"

	"alea/internal/document"
	"alea/internal/estimators"
	"alea/internal/law"
	"alea/internal/result"
)

// explain is the option of that name, which every sampled probability takes.
// When it is wanted, the method adds its failing points, in a reproducible order,
// to an estimators.FailingSample, and calls report once it has a probability.
// Failed runs are not among those points.
type explain struct {
	wanted bool
	// delta is the size of the perturbations, or 0 for that which doubles the probability.
	delta  float64
	inputs *law.Joint
}

// decodeExplain reads true, false or {delta: D}.
func decodeExplain(option *document.Node, problem Problem) explain {
	if !option.IsMapping() {
		return explain{wanted: option.Bool(false), inputs: problem.Inputs}
	}
	return explain{true, option.Keys("delta").Get("delta").Between(0, 0, 1), problem.Inputs}
}

// report adds the explanation, if it is wanted, to a result whose Probability,
// Bound and Confidence are set.
func (e explain) report(found *result.Analysis, failing *estimators.FailingSample) {
	if !e.wanted || found.Probability == nil || !found.Probability.Defined() {
		return
	}
	x := newExplanation(found, e.inputs)
	found.FailingPoints = failing.Offered
	if failing.Len() == 0 {
		x.withhold("no run met the event, so there is nothing to explain it by")
		return
	}
	x.region = estimators.NewFailureRegion(failing, x.axes, found.Confidence)
	switch {
	case found.Probability.Value >= 1:
		x.withhold("every run met the event, so no input tells it from its opposite")
	case math.Round(x.region.Points) < minFailingPoints:
		x.withhold(fmt.Sprintf("the failing points count for %.0f, and an explanation needs %d; make the sample larger", x.region.Points, minFailingPoints))
	default:
		x.warnOfSample()
		x.warnOfInputs()
		x.indices()
		x.importance()
		x.robustness(e.delta)
	}
}
