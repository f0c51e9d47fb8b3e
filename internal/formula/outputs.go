package formula

import (
	"fmt"

	"alea/internal/run"
)

// Outputs computes the formula outputs of a model.
type Outputs struct {
	programs []*Program
	columns  []int
}

// BindOutputs prepares each formula of the layout, which sees the inputs and
// the outputs before it.
func BindOutputs(inputs []string, layout run.Layout) (*Outputs, error) {
	scope := Columns(inputs)
	outputs := new(Outputs)
	column := 0
	for _, output := range layout {
		if output.Formula != "" {
			parsed, err := Parse(output.Formula)
			if err != nil {
				return nil, fmt.Errorf("output %s: %w", output.Name, err)
			}
			program, err := parsed.Bind(scope)
			if err != nil {
				return nil, fmt.Errorf("output %s: %w", output.Name, err)
			}
			outputs.programs = append(outputs.programs, program)
			outputs.columns = append(outputs.columns, column)
		}
		scope[output.Name] = Place{Matrix: 1, Column: column, Length: output.Length}
		column += output.Width()
	}
	return outputs, nil
}

// Fill computes the formulas' columns of outputs, whose other columns are set.
func (o *Outputs) Fill(inputs, outputs run.Matrix) {
	for i, program := range o.programs {
		program.Eval(outputs, o.columns[i], inputs, outputs)
	}
}
