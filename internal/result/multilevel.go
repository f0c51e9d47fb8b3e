package result

// Levelled says how a multilevel analysis spent its budget.
type Levelled struct {
	Spent     float64     `json:"spent,omitempty"`
	Allotment []Allotment `json:"allotment,omitempty"`
}

// Allotment is one level's share.
type Allotment struct {
	// Cost is that of one run of the level, as declared.
	Cost    float64 `json:"cost"`
	Samples int     `json:"samples"`
}

// LevelledOutput has the terms whose sum is an output's mean.
type LevelledOutput struct {
	// Corrections are the first level, then each level less the one before it.
	Corrections []Correction `json:"corrections,omitempty"`
	// SpeedUp is how many times the budget the last level alone would need for the same precision.
	SpeedUp *Estimate `json:"speed_up,omitempty"`
}

// Correction is one term.
type Correction struct {
	Mean Estimate `json:"mean"`
	SD   Estimate `json:"sd"`
}
