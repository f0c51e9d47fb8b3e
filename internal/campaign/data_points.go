package campaign

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"alea/internal/analysis"
	"alea/internal/document"
	"alea/internal/law"
	"alea/internal/table"
)

// readDesign reads a table of points to run. With partial, an input that has no
// column is NaN; otherwise only a constant may have none.
func (d *decoder) readDesign(option *document.Node, partial bool) *analysis.Data {
	t := d.openRuns(option)
	if t == nil {
		return nil
	}
	inputs, absent := slices.Clone(d.Inputs.Inputs()), 0
	for _, position := range d.Inputs.Varying() {
		name := inputs[position].Name
		if _, err := t.Find(name); err == nil || t.Names() == nil || t.mayName(name) {
			continue
		}
		if !partial {
			option.Errorf("%s: input %s has no column%s; add one, or hold such inputs at their medians with others: median",
				t.path, name, document.Suggest(name, t.Names()))
			return nil
		}
		inputs[position] = law.NewConstant(name, math.NaN())
		absent++
	}
	err := t.readInputs(inputs)
	if err == nil && absent > 0 && absent == len(d.Inputs.Varying()) {
		err = fmt.Errorf("no column has the name of an input that varies, such as %s", inputs[d.Inputs.Varying()[0]].Name)
	}
	if err != nil {
		option.Errorf("%s: %v", t.path, err)
		return nil
	}
	return t.data
}

// mayName tells a column that is repeated, which is an error, from one that is absent.
func (t runTable) mayName(input string) bool {
	return slices.ContainsFunc(t.Names(), func(name string) bool { return strings.EqualFold(name, input) })
}

// ReadPoints reads a table that has a column for each input that varies. Other
// columns are passed over.
func (c *Campaign) ReadPoints(path string, content []byte, options table.Options) (*analysis.Data, error) {
	parsed, err := table.Read(content, options)
	if err == nil {
		t := runTable{&dataFile{parsed, path}, &analysis.Data{Name: path, Place: parsed.Place}, map[int]bool{}}
		if err = t.readInputs(c.Inputs.Inputs()); err == nil {
			return t.data, nil
		}
	}
	return nil, fmt.Errorf("%s: %w", path, err)
}
