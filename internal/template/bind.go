package template

import (
	"fmt"
	"math"
	"slices"

	"alea/internal/formula"
	"alea/proto/workerv1"
)

// Bound is a template whose names are those of a model's inputs. It is safe for
// concurrent use.
type Bound struct {
	literals [][]byte
	fields   []boundField
	maxWidth int
}

type boundField struct {
	Field
	program *formula.Program
	format  format
	labels  []string // of a text input, as they are to be written
}

// Bind resolves the template's names. A fault of the template is an *Error.
func (t *Template) Bind(model *workerv1.Model) (*Bound, error) {
	usual := format(Shortest)
	if model.GetNumberFormat() != "" {
		var err error
		if usual, err = parseFormat(model.GetNumberFormat()); err != nil {
			return nil, fmt.Errorf("number_format: %w", err)
		}
	}
	scope := make(formula.Scope)
	inputs := make(map[string]*workerv1.Input)
	for i, input := range model.GetInputs() {
		scope[input.GetName()], inputs[input.GetName()] = formula.Place{Column: i}, input
	}
	bound := &Bound{literals: t.literals, maxWidth: int(model.GetMaxWidth())}
	for _, field := range t.fields {
		if err := field.checkNames(inputs); err != nil {
			return nil, err
		}
		program, err := field.Formula.Bind(scope)
		if err != nil {
			return nil, field.errorf("in {{%s}}: %v", field.Text, err)
		}
		alone := inputs[field.Formula.String()]
		next := boundField{field, program, usual, slices.Clone(alone.GetLabels())}
		if field.Format != "" {
			next.format, _ = parseFormat(field.Format) // Parse has checked it
		} else if alone.GetWhole() {
			next.format = Shortest
		}
		bound.fields = append(bound.fields, next)
	}
	return bound, nil
}

func (f Field) checkNames(inputs map[string]*workerv1.Input) error {
	for _, name := range f.Formula.Names() {
		input, known := inputs[name]
		switch {
		case !known && name != "pi":
			err := f.errorf("unknown input %q", name)
			err.Name = name
			return err
		case len(input.GetLabels()) > 0 && (f.Formula.String() != name || f.Format != ""):
			return f.errorf("input %s is text, so it takes no arithmetic and no format: write {{%[1]s}}", name)
		}
	}
	return nil
}

// Number gives the value of one field at a point, and its text. For a text
// input the value is NaN. An error is an *Error, and comes with the value and
// text that were refused.
func (b *Bound) Number(field int, point []float64) (value float64, text string, err error) {
	f := &b.fields[field]
	value = f.program.At(point)
	if len(f.labels) > 0 {
		if value != math.Trunc(value) || value < 0 || value >= float64(len(f.labels)) {
			return math.NaN(), "", f.errorf("input %s has no value number %v", f.Text, value)
		}
		return math.NaN(), f.labels[int(value)], nil
	}
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return value, "", f.errorf("{{%s}} is %v, not a finite number", f.Text, value)
	}
	text = f.format(value)
	if b.maxWidth > 0 && len(text) > b.maxWidth {
		err = f.errorf("{{%s}} gives %q, which has %d characters, and max_width is %d; set a shorter number_format",
			f.Text, text, len(text), b.maxWidth)
	}
	return value, text, err
}

// Fill gives the template's text at a point. Its errors are those of Number.
func (b *Bound) Fill(point []float64) ([]byte, error) {
	var filled []byte
	for i := range b.fields {
		_, text, err := b.Number(i, point)
		if err != nil {
			return nil, err
		}
		filled = append(append(filled, b.literals[i]...), text...)
	}
	return append(filled, b.literals[len(b.fields)]...), nil
}
