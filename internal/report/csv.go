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

// CSV writes runs, a row each: the run's name, its inputs, its outputs, its
// status, and the reason if it failed. Numbers read back exactly.
type CSV struct {
	writer *csv.Writer
	inputs []law.Input
	layout run.Layout
	row    []string
}

// NewCSV writes the header. Each vector of the layout is at its longest.
func NewCSV(w io.Writer, inputs []law.Input, layout run.Layout) *CSV {
	var names []string
	for _, input := range inputs {
		names = append(names, input.Name)
	}
	names = append(names, layout.Components()...)
	own := func(name string) string { // gives way to the user's names
		for slices.Contains(names, name) {
			name = "_" + name
		}
		return name
	}
	c := &CSV{csv.NewWriter(w), inputs, layout, slices.Concat([]string{own("run")}, names, []string{own("status"), own("reason")})}
	for i, name := range c.row {
		c.row[i] = table.Guard(name)
	}
	_ = c.writer.Write(c.row) // Flush reports it
	return c
}

// Write adds the runs of a block.
func (c *CSV) Write(block *run.Block) error {
	for i := range block.Len() {
		row := c.row[:1]
		row[0] = block.ID(i).String()
		for j, x := range block.Inputs.Row(i) {
			if labels := c.inputs[j].Labels; len(labels) > 0 {
				row = append(row, table.Guard(inputText(labels, x)))
			} else {
				row = append(row, exact(x))
			}
		}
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

// Flush ends the table.
func (c *CSV) Flush() error {
	c.writer.Flush()
	return c.writer.Error()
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
