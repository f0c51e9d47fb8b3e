// Package result defines the result file. Users' scripts read it, so fields are
// only ever added.
package result

import "fmt"

// Format is the version of the result file.
const Format = 1

// State is how far a campaign or an analysis has come.
type State string

// The states.
const (
	Finished     State = "finished"
	Running      State = "running"
	Inconclusive State = "inconclusive"
)

// File is the content of result.json.
type File struct {
	Format   int            `json:"format"`
	Name     string         `json:"name"`
	Seed     int            `json:"seed"`
	State    State          `json:"state"`
	Reason   string         `json:"reason,omitempty"`
	Runs     Runs           `json:"runs"`
	Analyses Map[*Analysis] `json:"analyses"`
}

// Runs counts the runs in the store.
type Runs struct {
	Total  int `json:"total"`
	Failed int `json:"failed"`
	New    int `json:"new"` // made by this invocation
}

// Analysis is what one analysis found. Each method fills the fields that apply
// to it. Nothing here may depend on time, hosts or scheduling.
type Analysis struct {
	Method   string   `json:"method"`
	State    State    `json:"state"`
	Reason   string   `json:"reason,omitempty"`
	Runs     int      `json:"runs"`
	Failed   int      `json:"failed"`
	Warnings []string `json:"warnings"`

	// The conditions under which the numbers hold.
	Confidence float64 `json:"confidence,omitempty"`
	Samples    int     `json:"samples,omitempty"`
	Sampler    string  `json:"sampler,omitempty"`
	Estimator  string  `json:"estimator,omitempty"`
	Interval   string  `json:"interval,omitempty"`

	// Data names the table of given runs that was used in place of the model.
	Data string `json:"data,omitempty"`

	// The probability of an event.
	Event       string    `json:"event,omitempty"`
	Probability *Estimate `json:"probability,omitempty"`
	Guarantee
	Form
	// Importance is each input's share in the event: FORM's factors, or those of
	// the mean failing point.
	Importance Map[Estimate] `json:"importance,omitempty"`
	Explanation

	Screening
	Association
	Propagation
	Grid
	Levelled
	Expansion
	Kriging
	Surface

	Outputs    Map[*Output] `json:"outputs,omitempty"`
	Aggregated *Indices     `json:"aggregated,omitempty"`
}

// Warnf adds a warning.
func (a *Analysis) Warnf(format string, args ...any) {
	a.Warnings = append(a.Warnings, fmt.Sprintf(format, args...))
}

// Output is what an analysis found for one output, or one component of a vector.
type Output struct {
	Mean     *Estimate `json:"mean,omitempty"`
	Variance *Estimate `json:"variance,omitempty"`
	SD       *Estimate `json:"sd,omitempty"`
	// R2 is the share of the variance that a fitted model explains.
	R2 *Estimate `json:"r2,omitempty"`
	Indices
	QuantileBounds
	ScreeningOutput
	AssociationOutput
	PropagationOutput
	GridOutput
	Validation
	LevelledOutput
	ExpansionOutput
	KrigingOutput
	SurfaceOutput
}

// Indices are Sobol' indices by input or group. Those of an interaction are
// keyed "X1,X2".
type Indices struct {
	First  Map[Estimate] `json:"first,omitempty"`
	Total  Map[Estimate] `json:"total,omitempty"`
	Second Map[Estimate] `json:"second,omitempty"`
	Third  Map[Estimate] `json:"third,omitempty"`
}
