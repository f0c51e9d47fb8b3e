package result

// Explanation says which inputs drive an event.
type Explanation struct {
	// FailingPoints counts the points that it rests on.
	FailingPoints int `json:"failing_points,omitempty"`
	// First and Total are the Sobol' indices of the event's indicator.
	First      Map[Estimate] `json:"first,omitempty"`
	Total      Map[Estimate] `json:"total,omitempty"`
	Robustness *Robustness   `json:"robustness,omitempty"`
}

// Robustness is how far a probability can rise when, in standard space, each
// input's mean moves by up to Delta and its sd is scaled by up to 1 ± Delta.
type Robustness struct {
	Delta Estimate `json:"delta"`
	// Probability is that of the worst case, and Bound its one-sided upper limit.
	Probability Estimate  `json:"probability"`
	Bound       *Estimate `json:"bound,omitempty"`
	// Individual is the share of the rise that an input gives alone, and Total the
	// share that is lost when it alone keeps its law.
	Individual Map[Estimate] `json:"individual"`
	Total      Map[Estimate] `json:"total"`
}
