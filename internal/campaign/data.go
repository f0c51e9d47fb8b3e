package campaign

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"alea/internal/analysis"
	"alea/internal/document"
	"alea/internal/law"
	"alea/internal/run"
)

// A runTable is a table that is being read as runs.
type runTable struct {
	*dataFile
	data *analysis.Data
	// taken marks the columns that cannot be outputs.
	taken map[int]bool
}

// openRuns reads the table that an option names, or notes why it cannot.
func (d *decoder) openRuns(option *document.Node) *runTable {
	file := d.readTable(option)
	if file == nil {
		return nil
	}
	name := option
	if option.IsMapping() {
		name = option.Get("file")
	}
	return &runTable{file, &analysis.Data{Name: name.Text(""), Place: file.Place, Faults: map[string]error{}}, map[int]bool{}}
}

// readRuns reads the table of an analysis's option data.
func (d *decoder) readRuns(option *document.Node) *analysis.Data {
	t := d.openRuns(option)
	if t == nil {
		return nil
	}
	err := t.readInputs(d.Inputs.Inputs())
	if err == nil {
		t.readBookkeeping()
		err = t.readOutputs(d.Campaign)
	}
	if err != nil {
		option.Errorf("%s: %v", t.path, err)
		return nil
	}
	for output, fault := range t.data.Faults {
		t.data.Faults[output] = fmt.Errorf("%s: %w", t.path, fault)
	}
	return t.data
}

func (t runTable) readInputs(inputs []law.Input) error {
	if t.Names() == nil {
		return fmt.Errorf("it has no header that names its %d columns; add such a line, with %s and the outputs, and put quotes around a text that has spaces",
			t.Width(), inputs[0].Name)
	}
	points := run.NewMatrix(t.Len(), len(inputs))
	t.data.Runs.Inputs = points
	var numeric, columns []int
	for i, input := range inputs {
		column, err := t.Find(input.Name)
		switch {
		case err != nil && input.Law == nil && !input.Hierarchical():
			for row := range points.Rows {
				points.Row(row)[i] = input.Value
			}
			continue
		case err != nil:
			return fmt.Errorf("input %s: %w", input.Name, err)
		case t.taken[column]:
			return fmt.Errorf("input %s has no column of its own", input.Name)
		case len(input.Labels) > 0:
			if err := t.readLabels(column, i, input); err != nil {
				return err
			}
		default:
			numeric, columns = append(numeric, i), append(columns, column)
		}
		t.taken[column] = true
	}
	numbers, err := t.Numbers(columns...)
	if err != nil {
		return err
	}
	for row := range numbers.Rows {
		for j, x := range numbers.Row(row) {
			input := &inputs[numeric[j]]
			// A table may have rounded the constant.
			if input.Law == nil && !input.Hierarchical() && math.Abs(x-input.Value) > 1e-3*math.Abs(input.Value) {
				return fmt.Errorf("%s: %s is %g, and the campaign file makes it the constant %g", t.Place(row), input.Name, x, input.Value)
			}
			points.Row(row)[numeric[j]] = x
		}
	}
	return nil
}

func (t runTable) readLabels(column, position int, input law.Input) error {
	texts, err := t.Texts(column)
	for row, text := range texts {
		label := slices.Index(input.Labels, text)
		if label < 0 {
			label = slices.IndexFunc(input.Labels, func(label string) bool { return strings.EqualFold(strings.TrimSpace(label), text) })
		}
		if label < 0 {
			return fmt.Errorf("%s: %s is %q, which is not among its values%s", t.Place(row), input.Name, text, document.Suggest(text, input.Labels))
		}
		t.data.Runs.Inputs.Row(row)[position] = float64(label)
	}
	return err
}

// bookkeeping matches the columns that `coordinator export` and Dakota add.
var bookkeeping = regexp.MustCompile(`(?i)^(?:_*(run|status|reason)|%?(eval_id|interface))$`)

// readBookkeeping takes the names of the runs, and which of them failed.
func (t runTable) readBookkeeping() {
	for column, name := range t.Names() {
		parts := bookkeeping.FindStringSubmatch(name)
		if parts == nil || t.taken[column] {
			continue
		}
		texts, err := t.Texts(column)
		switch kind := strings.ToLower(parts[1]); {
		case err != nil: // it will be reported if the column is needed
		case kind == "run":
			t.taken[column] = t.readIDs(texts)
		case kind == "status":
			t.taken[column] = t.readStatuses(texts)
		case kind == "reason":
			t.taken[column] = t.data.IDs != nil && column == len(t.Names())-1
		default:
			t.taken[column] = true
		}
	}
}

func (t runTable) readIDs(texts []string) bool {
	ids := make([]run.ID, len(texts))
	for row, text := range texts {
		var err error
		if ids[row], err = run.ParseID(text); err != nil {
			return false
		}
	}
	t.data.IDs = ids
	return true
}

func (t runTable) readStatuses(texts []string) bool {
	if slices.ContainsFunc(texts, func(text string) bool { return !strings.EqualFold(text, "ok") && !strings.EqualFold(text, "failed") }) {
		return false
	}
	failure := &run.Failure{Reason: "the table says that it failed"}
	for row, text := range texts {
		if strings.EqualFold(text, "failed") {
			t.data.Runs.Fail(row, failure)
		}
	}
	return true
}
