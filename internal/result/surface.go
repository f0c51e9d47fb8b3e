package result

// Surface is what response surfaces, Galerkin's method and the option surrogate add to an Analysis.
type Surface struct {
	Surrogate  *Surrogate  `json:"surrogate,omitempty"`
	Polynomial *Polynomial `json:"polynomial,omitempty"`
	Galerkin   *Galerkin   `json:"galerkin,omitempty"`
}

// Surrogate marks a result that rests on a fit, and not on the model. The
// analysis's runs are then those of the fit.
type Surrogate struct {
	Analysis    string `json:"analysis"`
	Method      string `json:"method"`
	Evaluations int    `json:"evaluations"`
	// Q2 is the fit's, for each output that was used.
	Q2 Map[Estimate] `json:"q2,omitempty"`
	// Extrapolated lists the inputs whose laws reach well beyond the table that was fitted.
	Extrapolated []string `json:"extrapolated,omitempty"`
}

// LeastQ2 is the lowest Q² that is defined.
func (s *Surrogate) LeastQ2() Estimate {
	least := Undefined("no output was validated")
	for _, q2 := range s.Q2 {
		if q2.Value.Defined() && !(least.Value <= q2.Value.Value) {
			least = q2.Value
		}
	}
	return least
}

// Polynomial describes a response surface.
type Polynomial struct {
	Degree int `json:"degree"`
	Terms  int `json:"terms"`
	// Coding gives the variables of the coefficients: (input - centre) / half_range.
	Coding Map[Coding] `json:"coding,omitempty"`
}

// Coding maps the range of an input's runs to [-1, 1].
type Coding struct {
	Centre    float64 `json:"centre"`
	HalfRange float64 `json:"half_range"`
}

// Galerkin describes a stochastic Galerkin solution.
type Galerkin struct {
	Unknowns int `json:"unknowns"`
	Degree   int `json:"degree"`
	Terms    int `json:"terms"`
	// Modes is how many of the generalised spectral decomposition's were of use.
	Modes int `json:"modes,omitempty"`
	// Checks counts the deterministic solutions that Q² is taken on.
	Checks int `json:"checks"`
}

// SurfaceOutput is what a response surface adds to an Output.
type SurfaceOutput struct {
	// ANOVA shares out the sum of squares by source, each after those before it.
	ANOVA Map[VarianceSource] `json:"anova,omitempty"`
	// Regressors are the terms, as in "x1^2*x2", with "1" for the constant.
	Regressors Map[Regressor] `json:"regressors,omitempty"`
}

// VarianceSource is a row of an analysis of variance.
type VarianceSource struct {
	DF           int       `json:"df"`
	SumOfSquares Estimate  `json:"sum_of_squares"`
	F            *Estimate `json:"f,omitempty"`
	PValue       *Estimate `json:"p_value,omitempty"`
}

// Regressor is a term of a response surface, tested after all the others.
type Regressor struct {
	Coefficient Estimate  `json:"coefficient"`
	PValue      *Estimate `json:"p_value,omitempty"`
}
