package result

// Fit is what `coordinator fit` found in a table.
type Fit struct {
	Format  int         `json:"format"`
	Table   string      `json:"table"`
	Seed    int         `json:"seed"`
	Columns []FitColumn `json:"columns"`
	// Skipped says why a column has no law.
	Skipped    Map[string]     `json:"skipped"`
	Dependence []FitDependence `json:"dependence"`
	Warnings   []string        `json:"warnings"`
	// Paste is the inputs and the dependence sections of a campaign file.
	Paste string `json:"paste"`
}

// FitColumn ranks the laws for one column.
type FitColumn struct {
	Name string `json:"name"`
	// Input is the column's name in a campaign file.
	Input  string `json:"input"`
	Values int    `json:"values"`
	// Tied counts the values that equal another.
	Tied int     `json:"tied"`
	Mean float64 `json:"mean"`
	SD   float64 `json:"sd"`
	Min  float64 `json:"min"`
	Max  float64 `json:"max"`
	// Laws are fitted by maximum likelihood, and ranked by BIC, the best first.
	Laws []FitLaw `json:"laws"`
	// Skipped says why a family was not fitted.
	Skipped Map[string] `json:"skipped"`
	// Estimates has the best family's parameters by each method.
	Estimates Map[Map[Estimate]] `json:"estimates"`
	Warnings  []string           `json:"warnings"`
	Plot      FitPlot            `json:"plot"`
}

// FitLaw is one family's law for a column.
type FitLaw struct {
	Family        string       `json:"family"`
	Parameters    Map[float64] `json:"parameters"`
	LogLikelihood float64      `json:"log_likelihood"`
	BIC           float64      `json:"bic"`
	Tests         Map[FitTest] `json:"tests"`
	// Density is at the plot's Grid, and Quantiles at its Levels.
	Density   []float64 `json:"density"`
	Quantiles []float64 `json:"quantiles"`
}

// FitTest is a test of whether a family can have given the values.
type FitTest struct {
	Statistic float64  `json:"statistic"`
	P         Estimate `json:"p_value"`
}

// FitPlot is a column's part of a histogram and of a QQ plot.
type FitPlot struct {
	// Counts has the number of values between each two Edges.
	Edges  []float64 `json:"edges"`
	Counts []int     `json:"counts"`
	Grid   []float64 `json:"grid"`
	// Quantiles are some of the sorted values, and Levels their plotting positions.
	Levels    []float64 `json:"levels"`
	Quantiles []float64 `json:"quantiles"`
}

// FitDependence ranks the copulas for columns that depend on each other.
type FitDependence struct {
	Inputs []string `json:"inputs"`
	// Rows have a value in all the columns. RowsUsed of them give the likelihoods.
	Rows     int         `json:"rows"`
	RowsUsed int         `json:"rows_used"`
	Kendall  [][]float64 `json:"kendall"`
	// Copulas are ranked by BIC, the best first. Independence has a BIC of 0.
	Copulas []FitCopula `json:"copulas"`
}

// FitCopula is one family's copula, with the keys of a campaign file.
type FitCopula struct {
	Copula        string      `json:"copula"`
	Correlation   [][]float64 `json:"correlation,omitempty"`
	DF            float64     `json:"df,omitempty"`
	Theta         float64     `json:"theta,omitempty"`
	LogLikelihood float64     `json:"log_likelihood"`
	BIC           float64     `json:"bic"`
}
