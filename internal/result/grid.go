package result

// Grid is the conditions of the methods that run the model on a fixed pattern of points.
type Grid struct {
	Quadrature *Quadrature `json:"quadrature,omitempty"`
	Taylor     *Taylor     `json:"taylor,omitempty"`
}

// Quadrature describes a grid.
type Quadrature struct {
	Rule string `json:"rule"`
	Grid string `json:"grid"`
	// Level is that of the estimates, which is lower than asked while runs are missing.
	Level      int `json:"level"`
	Replicates int `json:"replicates,omitempty"`
}

// Taylor describes an expansion.
type Taylor struct {
	Order int `json:"order"`
	// Centre is the inputs' means, and Steps those of the finite differences.
	Centre Map[float64] `json:"centre"`
	Steps  Map[float64] `json:"steps,omitempty"`
}

// GridOutput is what those methods find for an output, beside its moments.
type GridOutput struct {
	// ByLevel shows how a quadrature converges.
	ByLevel []GridLevel `json:"by_level,omitempty"`

	// Importance is each input's share in the variance of the tangent plane.
	Importance Map[Estimate] `json:"importance,omitempty"`
	Gradient   Map[Estimate] `json:"gradient,omitempty"`
	// LinearMean and LinearVariance are the first order's, beside the second's.
	LinearMean     *Estimate `json:"linear_mean,omitempty"`
	LinearVariance *Estimate `json:"linear_variance,omitempty"`
	// Misfit is the expansion's root mean square error at the check runs, over its sd.
	Misfit *Estimate `json:"misfit,omitempty"`
}

// GridLevel is an output's moments on the grid of one level.
type GridLevel struct {
	Level    int      `json:"level"`
	Points   int      `json:"points"`
	Mean     Estimate `json:"mean"`
	Variance Estimate `json:"variance"`
}
