package result

import (
	"encoding/json"
	"math"
)

// Estimate is an estimated quantity. A part that does not exist is NaN, so
// build one with the functions below and not as a literal.
type Estimate struct {
	Value, Low, High, Stderr float64
	// Reason says why there is no value.
	Reason string
}

// Interval returns an estimate with its confidence interval.
func Interval(value, low, high, stderr float64) Estimate {
	return Estimate{Value: value, Low: low, High: high, Stderr: stderr}
}

// Value returns an estimate that has no interval.
func Value(value float64) Estimate { return Interval(value, math.NaN(), math.NaN(), math.NaN()) }

// Undefined returns an estimate that has no value.
func Undefined(reason string) Estimate {
	estimate := Value(math.NaN())
	estimate.Reason = reason
	return estimate
}

// Defined reports whether there is a value.
func (e Estimate) Defined() bool { return finite(e.Value) != nil }

// HasInterval reports whether there are a value and both ends of an interval.
func (e Estimate) HasInterval() bool { return e.Defined() && finite(e.High-e.Low) != nil }

type estimateJSON struct {
	Value  *float64 `json:"value"`
	Low    *float64 `json:"low,omitempty"`
	High   *float64 `json:"high,omitempty"`
	Stderr *float64 `json:"stderr,omitempty"`
	Reason string   `json:"reason,omitempty"`
}

// MarshalJSON leaves out the parts that do not exist.
func (e Estimate) MarshalJSON() ([]byte, error) {
	if e.Defined() {
		return marshal(estimateJSON{finite(e.Value), finite(e.Low), finite(e.High), finite(e.Stderr), e.Reason})
	}
	if e.Reason == "" {
		e.Reason = "the estimate is not a finite number"
	}
	return marshal(estimateJSON{Reason: e.Reason})
}

// UnmarshalJSON is the inverse of MarshalJSON.
func (e *Estimate) UnmarshalJSON(data []byte) error {
	*e = Undefined("")
	read := estimateJSON{Value: &e.Value, Low: &e.Low, High: &e.High, Stderr: &e.Stderr}
	err := json.Unmarshal(data, &read)
	e.Reason = read.Reason
	return err
}

func finite(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	x += 0 // turns -0 into 0
	return &x
}
