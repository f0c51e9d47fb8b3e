package report

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"

	"alea/internal/law"
	"alea/internal/run"
	"alea/internal/table"
)

// A pointWriter writes a table that has a column for each input.
type pointWriter struct {
	writer *csv.Writer
	inputs []law.Input
	row    []string // reused
}

func newPointWriter(w io.Writer, inputs []law.Input, header []string) pointWriter {
	for i, name := range header {
		header[i] = table.Guard(name)
	}
	writer := csv.NewWriter(w)
	_ = writer.Write(header) // Flush reports it
	return pointWriter{writer, inputs, header}
}

func (p pointWriter) appendPoint(row []string, point []float64) []string {
	for j, x := range point {
		text := inputText(p.inputs[j].Labels, x)
		if len(p.inputs[j].Labels) > 0 {
			text = table.Guard(text)
		}
		row = append(row, text)
	}
	return row
}

// Flush ends the table.
func (p pointWriter) Flush() error {
	p.writer.Flush()
	return p.writer.Error()
}

func columnNames(inputs []law.Input, layout run.Layout) (names []string) {
	for _, input := range inputs {
		names = append(names, input.Name)
	}
	return append(names, layout.Components()...)
}

// CSV writes runs, a row each: the run's name, its inputs, its outputs, its
// status, and the reason if it failed. Numbers read back exactly.
type CSV struct {
	pointWriter
	layout run.Layout
}

// NewCSV writes the header. Each vector of the layout is at its longest.
func NewCSV(w io.Writer, inputs []law.Input, layout run.Layout) *CSV {
	names := columnNames(inputs, layout)
	own := func(name string) string { // gives way to the user's names
		for slices.Contains(names, name) {
			name = "_" + name
		}
		return name
	}
	header := slices.Concat([]string{own("run")}, names, []string{own("status"), own("reason")})
	return &CSV{newPointWriter(w, inputs, header), layout}
}

// Write adds the runs of a block.
func (c *CSV) Write(block *run.Block) error {
	for i := range block.Len() {
		row := c.appendPoint(append(c.row[:0], block.ID(i).String()), block.Inputs.Row(i))
		failure, outputs := block.Failure(i), block.Outputs.Row(i)
		for j, longest := range c.layout {
			width := 0
			if failure == nil {
				width = block.Layout[j].Width()
			}
			for k := range longest.Width() {
				if row = append(row, ""); k < width {
					row[len(row)-1] = exact(outputs[k])
				}
			}
			outputs = outputs[width:]
		}
		if failure == nil {
			row = append(row, "ok", "")
		} else {
			row = append(row, "failed", table.Guard(failure.Reason))
		}
		if err := c.writer.Write(row); err != nil {
			return err
		}
	}
	return nil
}

// Predictions writes points as CSV, each with a surrogate's outputs, and then their
// standard deviations if it has them. Numbers read back exactly.
type Predictions struct{ pointWriter }

// NewPredictions writes the header.
func NewPredictions(w io.Writer, inputs []law.Input, layout run.Layout, withSpread bool) *Predictions {
	header := columnNames(inputs, layout)
	for i := 0; withSpread && i < len(layout); i++ {
		spread := layout[i]
		for spread.Name += "_sd"; slices.Contains(header, spread.Components()[0]); {
			spread.Name += "_" // gives way to the user's names
		}
		header = append(header, spread.Components()...)
	}
	return &Predictions{newPointWriter(w, inputs, header)}
}

// Write adds some points. spreads has no column if the surrogate gives none.
func (p *Predictions) Write(points, outputs, spreads run.Matrix) error {
	for i := range points.Rows {
		row := p.appendPoint(p.row[:0], points.Row(i))
		for _, y := range slices.Concat(outputs.Row(i), spreads.Row(i)) {
			row = append(row, exact(y))
		}
		if err := p.writer.Write(row); err != nil {
			return err
		}
	}
	return nil
}

// exact is the shortest text that reads back as x, with a whole number written out.
func exact(x float64) string {
	if x == math.Trunc(x) && math.Abs(x) < 1e15 {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

func inputText(labels []string, x float64) string {
	if len(labels) > 0 {
		return labels[int(x)]
	}
	return exact(x)
}
