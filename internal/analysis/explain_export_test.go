package analysis

import (
	"alea/internal/estimators"
	"alea/internal/law"
	"alea/internal/result"
)

// Explain lets tests explain a sample of their own, whose probability is exact.
func Explain(inputs *law.Joint, failing *estimators.FailingSample, probability, delta float64) *result.Analysis {
	exact := result.Interval(probability, probability, probability, 0)
	found := &result.Analysis{Confidence: 0.95, Probability: &exact}
	found.Bound = &exact
	explain{true, delta, inputs}.report(found, failing)
	return found
}
