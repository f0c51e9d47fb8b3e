package result

// Verdict says how a probability compares with the risk that is allowed.
type Verdict string

// The verdicts.
const (
	Guaranteed Verdict = "guaranteed"
	Violated   Verdict = "violated"
	Undecided  Verdict = "undecided"
)

// Guarantee is what a sampled probability guarantees.
type Guarantee struct {
	// Bound and LowerBound are one-sided limits, each at the analysis's confidence.
	Bound      *Estimate `json:"bound,omitempty"`
	LowerBound *Estimate `json:"lower_bound,omitempty"`
	// NormalBound is the textbook's limit, for comparison. No verdict rests on it.
	NormalBound *Estimate `json:"normal_bound,omitempty"`

	Risk    float64 `json:"risk,omitempty"`
	Verdict Verdict `json:"verdict,omitempty"`
	// RunsToDecide is about how many runs, in all, would end an undecided verdict.
	RunsToDecide int `json:"runs_to_decide,omitempty"`
	// UndecidedByFailures says that the failed runs are what keeps it undecided.
	UndecidedByFailures bool `json:"undecided_by_failures,omitempty"`

	// Statement is the conclusion in words. It holds under the Conditions.
	Statement  string   `json:"statement,omitempty"`
	Conditions []string `json:"conditions,omitempty"`

	// Hits counts the runs of a plain sample in which the event occurred.
	Hits *int `json:"hits,omitempty"`
	// Moved counts the times that a particle was replaced.
	Moved  int     `json:"moved,omitempty"`
	Levels []Level `json:"levels,omitempty"`
}

// Level is one level of subset simulation.
type Level struct {
	// Threshold is the value of the output that ends the level.
	Threshold float64 `json:"threshold"`
	// Fraction is the share of the level's points that reach the threshold.
	Fraction float64 `json:"fraction"`
	Runs     int     `json:"runs"`
	// Acceptance is the share of the chains' proposals that were taken. The first
	// level has no chains.
	Acceptance *float64 `json:"acceptance,omitempty"`
}
