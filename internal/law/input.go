package law

import (
	"math"
	"slices"

	"alea/internal/formula"
)

// Input is one input of the model.
type Input struct {
	Name string
	// Law is nil for a constant. For a hierarchical input it is the marginal law,
	// which only a Joint can supply, and which is approximate and slow.
	Law Marginal
	// Value is a constant's value.
	Value float64
	// Labels, if any, make the input text: its value is an index in them.
	Labels []string
	// Whole marks a whole number by nature, such as a seed.
	Whole bool
	// Description is the law in canonical words. It is stored as part of a
	// campaign's fingerprint, so it must never change for the same law.
	Description string

	spec *Spec
}

// Term is the value of a parameter: a number, or a formula of earlier inputs.
type Term struct {
	Value float64
	// Formula is nil for a number.
	Formula *formula.Formula
	// Program is the formula bound to the columns of a point.
	Program *formula.Program
	// Parents are the varying inputs that the formula reads.
	Parents []int
}

func (t Term) at(point []float64) float64 {
	if t.Formula == nil {
		return t.Value
	}
	return t.Program.At(point)
}

// Spec is a law as the user gave it.
type Spec struct {
	Form Form
	// Terms has one entry for each of the form's names.
	Terms []Term
	// Bounds is empty, or the low and high ends of a truncation, infinite on an open side.
	Bounds []Term

	// Origin, for a law that comes from data, describes it in place of the form
	// and the terms, whose last digits may depend on the processor.
	Origin string
	// Remark says what was made of the data.
	Remark string

	values []float64 // of a choice
}

// parents lists the varying inputs that the law depends on.
func (s *Spec) parents() []int {
	var parents []int
	for _, term := range slices.Concat(s.Terms, s.Bounds) {
		parents = append(parents, term.Parents...)
	}
	slices.Sort(parents)
	return slices.Compact(parents)
}

// given returns the law for the values that its parents have in point.
func (s *Spec) given(point []float64) (Marginal, error) {
	values := make([]float64, len(s.Terms))
	for i, term := range s.Terms {
		values[i] = term.at(point)
	}
	law, err := s.Form.New(values...)
	if err != nil || len(s.Bounds) == 0 {
		return law, err
	}
	return Truncate(law, s.Bounds[0].at(point), s.Bounds[1].at(point))
}

// NewInput returns a varying input. The error is a *ParameterError. A
// hierarchical law is checked only by Joint.Probe.
func NewInput(name string, spec Spec) (Input, error) {
	if len(spec.Bounds) > 0 && math.IsInf(spec.Bounds[0].Value, -1) && math.IsInf(spec.Bounds[1].Value, 1) {
		spec.Bounds = nil
	}
	return Input{Name: name}.with(&spec)
}

// NewChoiceInput returns an input that takes one of the values, or if there are
// labels instead, the index of one of those. With no weights they are equally
// likely. The error is a *ParameterError.
func NewChoiceInput(name string, values []float64, labels []string, weights []Term) (Input, error) {
	for i := range labels {
		values = append(values, float64(i))
	}
	if len(weights) == 0 {
		weights = slices.Repeat([]Term{{Value: 1}}, len(values))
	}
	if len(weights) != len(values) {
		return Input{}, invalid("weights", "there must be as many weights as values, got %d for %d", len(weights), len(values))
	}
	return Input{Name: name, Labels: labels}.with(&Spec{Form: choiceForm(values), Terms: weights, values: values})
}

// NewConstant returns an input with a fixed value.
func NewConstant(name string, value float64) Input {
	return Input{Name: name, Value: value, Description: "constant(" + number(value) + ")"}
}

// NewTextConstant returns an input with a fixed text.
func NewTextConstant(name, text string) Input {
	return Input{Name: name, Labels: []string{text}, Description: "constant(" + quote(text) + ")"}
}

// NewSeed returns an input that seeds a stochastic simulator.
func NewSeed(name string) Input {
	return Input{Name: name, Law: Seed{}, Whole: true, Description: "seed"}
}

// Hierarchical reports whether the input's law depends on other inputs' values.
func (in Input) Hierarchical() bool {
	_, is := in.Law.(*hierarchical)
	return is
}

func (in Input) with(spec *Spec) (_ Input, err error) {
	if len(spec.parents()) > 0 {
		in.Law = &hierarchical{spec: spec}
	} else if in.Law, err = spec.given(nil); err != nil {
		return in, err
	} else if !IsDiscrete(in.Law) {
		err = checkRepresentable(in.Law)
	}
	in.spec = spec
	in.Description = in.describe()
	return in, err
}

// checkRepresentable refuses a law whose values floating point cannot hold or tell apart.
func checkRepresentable(law Marginal) error {
	const reach = 9 // standard deviations
	switch width := law.Quantile(Phi(reach)) - law.Quantile(Phi(-reach)); {
	case math.IsNaN(width) || math.IsInf(width, 0):
		return invalid("", "this law reaches values too large to compute with; check its parameters, or truncate it")
	case width == 0:
		return invalid("", "this law's values are all the same to 16 digits; check its parameters, or use dist: constant")
	}
	return nil
}
