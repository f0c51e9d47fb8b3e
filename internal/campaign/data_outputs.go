package campaign

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"alea/internal/formula"
	"alea/internal/run"
)

// A tableOutput is an output and its columns in a table, which a formula lacks.
type tableOutput struct {
	run.Output
	columns []int
}

// readOutputs reads the model's outputs or, with no model, the remaining columns.
func (t runTable) readOutputs(c *Campaign) error {
	outputs := t.remaining()
	if len(c.Outputs) > 0 {
		outputs = t.ofModel(c, outputs)
	}
	runs := &t.data.Runs
	numbers := t.readColumns(outputs)
	if len(c.Outputs) == 0 {
		outputs = slices.DeleteFunc(outputs, func(output tableOutput) bool {
			source, read := numbers[output.columns[0]]
			return (!read || math.IsNaN(source.Values[source.column])) && t.isText(output)
		})
	}
	if len(outputs) == 0 {
		return errors.New("every column of numbers is an input, so there is no output")
	}
	for _, output := range outputs {
		runs.Layout = append(runs.Layout, output.Output)
	}
	runs.Outputs = run.NewMatrix(t.Len(), runs.Layout.Width())
	at := 0
	for _, output := range outputs {
		for k, column := range output.columns {
			if source, read := numbers[column]; read {
				t.copyColumn(output, column, source, at+k)
			}
		}
		if fault := t.faultUnder(output.Formula); fault != nil {
			t.data.Faults[output.Name] = fault
		}
		at += output.Width()
	}
	formulas, err := formula.BindOutputs(c.Inputs.Names(), runs.Layout)
	if err == nil {
		formulas.Fill(runs.Inputs, runs.Outputs)
	}
	return err
}

// remaining lists the named columns that are not taken, with y[0], y[1], ... as one vector.
func (t runTable) remaining() (outputs []tableOutput) {
	seen := map[string]bool{}
	for column, name := range t.Names() {
		if t.taken[column] || name == "" {
			continue
		}
		if last := len(outputs) - 1; last >= 0 && outputs[last].Length > 0 && name == outputs[last].Name+"["+strconv.Itoa(outputs[last].Length)+"]" {
			outputs[last].Length++
			outputs[last].columns = append(outputs[last].columns, column)
			continue
		}
		output := run.Output{Name: name}
		if stem, first := strings.CutSuffix(name, "[0]"); first && stem != "" {
			output = run.Output{Name: stem, Length: 1}
		}
		if seen[output.Name] {
			t.data.Faults[output.Name] = fmt.Errorf("two columns are named %q", output.Name)
			continue
		}
		seen[output.Name] = true
		outputs = append(outputs, tableOutput{output, []int{column}})
	}
	return outputs
}

// ofModel finds each of the model's outputs among those of the table. As for
// stored runs, a formula on top of other outputs is computed.
func (t runTable) ofModel(c *Campaign, remaining []tableOutput) (outputs []tableOutput) {
	byName, byColumn := map[string]tableOutput{}, map[int]tableOutput{}
	for _, output := range remaining {
		byName[output.Name], byColumn[output.columns[0]] = output, output
	}
	anyFound := false
	for _, declared := range c.Outputs {
		output, found := byName[declared.Name]
		missing := fmt.Errorf("it has no column for output %s", declared.Name)
		for _, name := range []string{declared.Name, declared.Name + "[0]"} {
			if found {
				break
			}
			if column, err := t.Find(name); err == nil {
				output, found = byColumn[column]
			} else if name == declared.Name {
				missing = fmt.Errorf("output %s: %w", name, err)
			}
		}
		switch computable := declared.Formula != "" && anyFound && t.faultUnder(declared.Formula) == nil; {
		case computable && (!found || !c.Model.OnlyFormulas()):
			output = tableOutput{Output: declared}
		case found:
			output.Name, anyFound = declared.Name, true
		default:
			output, t.data.Faults[declared.Name] = tableOutput{Output: run.Output{Name: declared.Name}}, cmp.Or(t.faultUnder(declared.Formula), missing)
		}
		outputs = append(outputs, output)
	}
	return outputs
}

// faultUnder returns the fault of an output that a formula uses, if there is one.
func (t runTable) faultUnder(text string) error {
	parsed, err := formula.Parse(text)
	if err != nil {
		return nil // there is no formula
	}
	for _, name := range parsed.Names() {
		if fault := t.data.Faults[name]; fault != nil {
			return fault
		}
	}
	return nil
}

// A numberColumn is one column of a matrix.
type numberColumn struct {
	run.Matrix
	column int
}

// readColumns reads all the outputs in one pass, and halves them to find any
// that cannot be read.
func (t runTable) readColumns(outputs []tableOutput) map[int]numberColumn {
	numbers := map[int]numberColumn{}
	var read func(outputs []tableOutput)
	read = func(outputs []tableOutput) {
		var columns []int
		for _, output := range outputs {
			columns = append(columns, output.columns...)
		}
		if len(columns) == 0 {
			return
		}
		switch matrix, err := t.Optional(columns...); {
		case err == nil:
			for i, column := range columns {
				numbers[column] = numberColumn{matrix, i}
			}
		case len(outputs) == 1:
			t.data.Faults[outputs[0].Name] = fmt.Errorf("%w; to do without this column, list the others under outputs", err)
		default:
			read(outputs[:len(outputs)/2])
			read(outputs[len(outputs)/2:])
		}
	}
	read(outputs)
	return numbers
}

// isText reports whether a column is of remarks or names, or blank: nothing in it begins as a
// number does, in any script and after any signs, as in <0.5 or $12. #7 and ../7 are names.
func (t runTable) isText(output tableOutput) bool {
	if output.Length > 0 {
		return false
	}
	texts, err := t.Texts(output.columns[0])
	return err == nil && !slices.ContainsFunc(texts, func(text string) bool {
		first, _ := utf8.DecodeRuneInString(strings.TrimLeftFunc(text, func(r rune) bool {
			return !unicode.IsLetter(r) && !unicode.IsNumber(r) && r != '#' && r != '/'
		}))
		return unicode.IsNumber(first)
	})
}

// copyColumn lets NaN or NA stand for a failed run, but not an empty cell, which
// may be an oversight. In an export it is the end of a short vector.
func (t runTable) copyColumn(output tableOutput, column int, source numberColumn, to int) {
	var texts []string
	for row := range source.Rows {
		x := source.Row(row)[source.column]
		t.data.Runs.Outputs.Row(row)[to] = x
		if !math.IsNaN(x) || t.data.Runs.Failure(row) != nil || t.data.IDs != nil && output.Length > 0 || t.data.Faults[output.Name] != nil {
			continue
		}
		var err error
		if texts == nil {
			texts, err = t.Texts(column)
		}
		if err == nil && texts[row] == "" {
			err = fmt.Errorf("%s, column %q: the cell is empty; write NaN there if the run failed", t.Place(row), t.Names()[column])
		}
		if err != nil {
			t.data.Faults[output.Name] = err
		}
	}
}
