package report

import (
	"encoding/csv"
	"io"
	"slices"

	"alea/internal/law"
	"alea/internal/run"
	"alea/internal/table"
)

// Predictions writes points as CSV, each with a surrogate's outputs, and then their
// standard deviations if it has them. Numbers read back exactly.
type Predictions struct {
	writer *csv.Writer
	inputs []law.Input
	row    []string
}

// NewPredictions writes the header.
func NewPredictions(w io.Writer, inputs []law.Input, layout run.Layout, withSpread bool) *Predictions {
	p := &Predictions{writer: csv.NewWriter(w), inputs: inputs}
	for _, input := range inputs {
		p.row = append(p.row, input.Name)
	}
	p.row = append(p.row, layout.Components()...)
	for i := 0; withSpread && i < len(layout); i++ {
		spread := layout[i]
		for spread.Name += "_sd"; slices.Contains(p.row, spread.Components()[0]); {
			spread.Name += "_" // gives way to the user's names
		}
		p.row = append(p.row, spread.Components()...)
	}
	for i, name := range p.row {
		p.row[i] = table.Guard(name)
	}
	_ = p.writer.Write(p.row) // Flush reports it
	return p
}

// Write adds some points. spreads has no column if the surrogate gives none.
func (p *Predictions) Write(points, outputs, spreads run.Matrix) error {
	for i := range points.Rows {
		row := p.row[:0]
		for j, x := range points.Row(i) {
			if row = append(row, inputText(p.inputs[j].Labels, x)); len(p.inputs[j].Labels) > 0 {
				row[j] = table.Guard(row[j])
			}
		}
		for _, y := range slices.Concat(outputs.Row(i), spreads.Row(i)) {
			row = append(row, exact(y))
		}
		if err := p.writer.Write(row); err != nil {
			return err
		}
	}
	return nil
}

// Flush ends the table.
func (p *Predictions) Flush() error {
	p.writer.Flush()
	return p.writer.Error()
}
