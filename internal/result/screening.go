package result

// Screening is what the screening methods and the designs say of their points.
type Screening struct {
	Design *Design `json:"design,omitempty"`
}

// Design describes a set of chosen points.
type Design struct {
	Kind string `json:"kind"`
	// Ranges has the low and the high value of each input that is set at levels.
	// Those of a text input are positions among its values, from 0.
	Ranges Map[[2]float64] `json:"ranges,omitempty"`
	// Resolution is that of a two-level design in which effects are confounded.
	Resolution int `json:"resolution,omitempty"`
	// Generators gives, for each input of a fraction that is a product of others, those others.
	Generators Map[[]string] `json:"generators,omitempty"`
	// Aliases gives, for each effect, the interactions that it includes, with their weights.
	Aliases Map[Map[float64]] `json:"aliases,omitempty"`

	// What a hypercube was annealed for, and its measures in the unit cube.
	Criterion   string    `json:"criterion,omitempty"`
	Distance    *Estimate `json:"distance,omitempty"`
	Correlation *Estimate `json:"correlation,omitempty"`
	Discrepancy *Estimate `json:"discrepancy,omitempty"`

	// Table is the user's table of points, and Rows names the run of each of its rows.
	Table string   `json:"table,omitempty"`
	Rows  []string `json:"rows,omitempty"`
}

// ScreeningOutput is what those methods find for an output, by input or group.
type ScreeningOutput struct {
	// The mean, the mean size and the standard deviation of Morris's elementary effects.
	Mu     Map[Estimate] `json:"mu,omitempty"`
	MuStar Map[Estimate] `json:"mu_star,omitempty"`
	Sigma  Map[Estimate] `json:"sigma,omitempty"`

	// Effect is the output's change as an input rises. That of an interaction is keyed "X1,X2".
	Effect Map[Estimate] `json:"effect,omitempty"`
	// Slope is the effect over the input's own change.
	Slope Map[Estimate] `json:"slope,omitempty"`
	// The output at the medians, and with one input at an end of its range.
	AtCentre *Estimate     `json:"at_centre,omitempty"`
	AtLow    Map[Estimate] `json:"at_low,omitempty"`
	AtHigh   Map[Estimate] `json:"at_high,omitempty"`

	// Active lists the inputs whose effects pass ActiveAbove, the largest first.
	Active      []string  `json:"active,omitzero"`
	ActiveAbove *Estimate `json:"active_above,omitempty"`
	// Unresolved lists the inputs of the active groups that could not be split.
	Unresolved []string `json:"unresolved,omitempty"`

	Lowest  *Extreme `json:"lowest,omitempty"`
	Highest *Extreme `json:"highest,omitempty"`
}

// Extreme is an output's least or greatest value in a design.
type Extreme struct {
	Value float64 `json:"value"`
	Run   string  `json:"run"`
	// Place is where the point stands in the user's table, as in "line 12".
	Place string `json:"place,omitempty"`
}
