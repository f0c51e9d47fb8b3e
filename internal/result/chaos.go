package result

// Expansion is what a chaos expansion adds to an Analysis.
type Expansion struct {
	// AggregatedHigher has the aggregated indices of four factors or more.
	AggregatedHigher Map[Estimate] `json:"aggregated_higher,omitempty"`
	// Assist names the control variate of a Sobol' analysis.
	Assist string `json:"assist,omitempty"`
}

// ExpansionOutput is what a chaos expansion adds to an Output.
type ExpansionOutput struct {
	// Higher has the indices of the interactions of four factors or more.
	Higher Map[Estimate] `json:"higher,omitempty"`
	Chaos  *Chaos        `json:"chaos,omitempty"`
	// Assisted says in how many replicates the control variate was kept.
	Assisted *Assisted `json:"assisted,omitempty"`
}

// Chaos describes the expansion of one output.
type Chaos struct {
	Degree int `json:"degree"`
	Terms  int `json:"terms"`
	// LeaveOneOutQ2 keeps the chosen terms, where Q2 also answers for their choice.
	LeaveOneOutQ2 *Estimate `json:"loo_q2,omitempty"`
	// Unreliable says that the expansion misses too much for its indices to be used.
	Unreliable bool `json:"unreliable"`
}

// Assisted counts replicates.
type Assisted struct {
	Kept       int `json:"kept"`
	Replicates int `json:"replicates"`
}
