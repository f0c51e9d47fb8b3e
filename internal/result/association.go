package result

// Association is what the method correlation adds to an Analysis.
type Association struct {
	// ScatterInputs has the inputs at some of the points, for plots.
	ScatterInputs Map[[]float64] `json:"scatter_inputs,omitempty"`
}

// AssociationOutput has an output's signed coefficients, by input.
type AssociationOutput struct {
	Pearson  Map[Estimate] `json:"pearson,omitempty"`
	Spearman Map[Estimate] `json:"spearman,omitempty"`
	SRC      Map[Estimate] `json:"src,omitempty"`
	SRRC     Map[Estimate] `json:"srrc,omitempty"`
	PCC      Map[Estimate] `json:"pcc,omitempty"`
	PRCC     Map[Estimate] `json:"prcc,omitempty"`
	// RankR2 is R2 for the regression on ranks.
	RankR2 *Estimate `json:"rank_r2,omitempty"`
	// Scatter has the output at the points of ScatterInputs.
	Scatter []float64 `json:"scatter,omitempty"`
}
