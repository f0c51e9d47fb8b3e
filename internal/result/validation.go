package result

// Validation says how well a surrogate fits an output.
type Validation struct {
	// Q2 is the share of the variance that it predicts in runs left out of the fit.
	Q2         *Estimate `json:"q2,omitempty"`
	AdjustedR2 *Estimate `json:"adjusted_r2,omitempty"`
	// PRESS is the sum of the squared leave-one-out errors.
	PRESS *Estimate `json:"press,omitempty"`
	// TestQ2 is Q2 on a set of runs that the fit never saw.
	TestQ2 *Estimate `json:"test_q2,omitempty"`
	// Observed and Predicted pair some runs with their leave-one-out predictions.
	Observed  []float64 `json:"observed,omitempty"`
	Predicted []float64 `json:"predicted,omitempty"`
}

// AddPair keeps a run and its prediction, unless JSON could not hold one of them.
func (v *Validation) AddPair(observed, predicted float64) {
	if finite(observed) != nil && finite(predicted) != nil {
		v.Observed, v.Predicted = append(v.Observed, observed), append(v.Predicted, predicted)
	}
}
