package law

import (
	"fmt"
	"math"
	"slices"
)

// Parameter is a number in an input's law, under the name that the user gave it.
// The ends of a truncation are truncate[0] and truncate[1].
type Parameter struct {
	Name  string
	Value float64
}

// Parameters lists the numbers in the law of a continuous input from NewInput.
// It leaves out open sides, and formulas of varying inputs.
func (j *Joint) Parameters(input int) []Parameter {
	var parameters []Parameter
	if spec := j.inputs[input].spec; spec != nil {
		for name, term := range spec.numbers {
			parameters = append(parameters, Parameter{name, term.Value})
		}
	}
	return parameters
}

// WithParameter returns a copy of the joint law in which one of an input's
// Parameters has another value. The others keep theirs, as do the copulas.
func (j *Joint) WithParameter(input int, name string, value float64) (*Joint, error) {
	inputs := slices.Clone(j.inputs)
	if original := inputs[input].spec; original != nil {
		spec := *original
		spec.Terms, spec.Bounds = slices.Clone(spec.Terms), slices.Clone(spec.Bounds)
		for candidate, term := range spec.numbers {
			if candidate != name {
				continue
			}
			term.Value = value
			var err error
			if inputs[input], err = inputs[input].with(&spec); err != nil {
				return nil, fmt.Errorf("input %s: %w", inputs[input].Name, err)
			}
			return NewJoint(inputs, j.copulas...), nil
		}
	}
	return nil, fmt.Errorf("input %s has no parameter %s", inputs[input].Name, name)
}

// numbers yields the terms that are parameters, by name.
func (s *Spec) numbers(yield func(string, *Term) bool) {
	if s.Form.Family == choiceFamily {
		return
	}
	offer := func(name string, term *Term) bool {
		return term.Formula != nil || math.IsInf(term.Value, 0) || yield(name, term)
	}
	for i := range s.Terms {
		if !offer(s.Form.Names[i], &s.Terms[i]) {
			return
		}
	}
	for i := range s.Bounds {
		if !offer(fmt.Sprintf("%s[%d]", truncate, i), &s.Bounds[i]) {
			return
		}
	}
}
