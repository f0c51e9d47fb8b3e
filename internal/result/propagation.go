package result

// Propagation is what the method moments adds to an Analysis.
type Propagation struct {
	// Reduction is the kind of variance reduction.
	Reduction string `json:"reduction,omitempty"`
	// Allocation is the share of the runs that each stratum has.
	Allocation []float64 `json:"allocation,omitempty"`
}

// PropagationOutput is what the method moments adds to an Output.
type PropagationOutput struct {
	// ReducedVariance is the variance of the estimated mean, times the runs. For
	// independent runs that would be the output's variance, and Gain is the ratio.
	ReducedVariance *Estimate `json:"reduced_variance,omitempty"`
	Gain            *Estimate `json:"gain,omitempty"`
	// ControlCoefficient multiplies the control variate.
	ControlCoefficient *Estimate `json:"control_coefficient,omitempty"`
	// Percentiles has the 101 percentiles of a bounded subsample, for plots.
	Percentiles []float64 `json:"percentiles,omitempty"`
}
