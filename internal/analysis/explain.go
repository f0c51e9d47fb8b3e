package analysis

import (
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

// report adds the explanation, if it is wanted, to a result whose Probability and
// Confidence are set.
func (e explain) report(found *result.Analysis, failing *estimators.FailingSample) {
	if e.wanted {
		found.FailingPoints = failing.Offered
	}
}
