package result

// Expansion is what a chaos expansion adds to an Analysis.
type Expansion struct {
	// AggregatedHigher has the aggregated indices of four factors or more.
	AggregatedHigher Map[Estimate] `json:"aggregated_higher,omitempty"`
}

// ExpansionOutput is what a chaos expansion adds to an Output.
type ExpansionOutput struct {
	// Higher has the indices of the interactions of four factors or more.
	Higher Map[Estimate] `json:"higher,omitempty"`
}
