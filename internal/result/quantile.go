package result

// QuantileBounds is a quantile with Wilks's bounds. A rank counts from 1 for the
// least value of the whole sample.
type QuantileBounds struct {
	Level    float64   `json:"level,omitempty"`
	Side     string    `json:"side,omitempty"`
	Quantile *Estimate `json:"quantile,omitempty"`
	// Bound is on the side asked for. For both sides it is the upper one.
	Bound      *Estimate `json:"bound,omitempty"`
	Rank       int       `json:"rank,omitempty"`
	LowerBound *Estimate `json:"lower_bound,omitempty"`
	LowerRank  int       `json:"lower_rank,omitempty"`
	// Statement says in words what the bounds guarantee.
	Statement string `json:"statement,omitempty"`
}
