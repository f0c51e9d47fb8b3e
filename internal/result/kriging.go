package result

// Kriging is what kriging and active kriging add to an Analysis.
type Kriging struct {
	Trend string `json:"trend,omitempty"`
	// Enriched counts the runs that the surrogate chose, after the first sample.
	Enriched int `json:"enriched,omitempty"`
	// Learning has an entry for each batch.
	Learning []Lesson `json:"learning,omitempty"`
	// SurrogateError and SamplingError are what each adds to a probability's bound,
	// as a share of the estimate.
	SurrogateError *Estimate `json:"surrogate_error,omitempty"`
	SamplingError  *Estimate `json:"sampling_error,omitempty"`
}

// Lesson is what a surrogate knew after so many runs.
type Lesson struct {
	Runs int `json:"runs"`
	// Q2 is the least of the outputs'.
	Q2 *Estimate `json:"q2,omitempty"`
	// Probability is rough, and its interval has only the surrogate's error.
	Probability *Estimate `json:"probability,omitempty"`
}

// KrigingOutput is the Gaussian process that was fitted to an Output.
type KrigingOutput struct {
	Kernel string `json:"kernel,omitempty"`
	// Lengths are the correlation lengths, in standard deviations of each input.
	Lengths Map[Estimate] `json:"lengths,omitempty"`
	// Nugget is the variance of the noise over that of the process.
	Nugget    *Estimate `json:"nugget,omitempty"`
	ProcessSD *Estimate `json:"process_sd,omitempty"`
	NoiseSD   *Estimate `json:"noise_sd,omitempty"`
	// RefitQ2 is Q2 by folds, with the parameters too fitted without the runs left out.
	RefitQ2 *Estimate `json:"refit_q2,omitempty"`
	// Widening multiplies the standard deviations of predictions, if the errors on the
	// runs left out exceed theirs.
	Widening *Estimate `json:"widening,omitempty"`
	// Covered is the share of the runs within their leave-one-out prediction intervals.
	Covered *Estimate `json:"covered,omitempty"`
}
