package campaign

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"alea/internal/document"
	"alea/internal/law"
	"alea/internal/random"
	"alea/internal/run"
	"alea/internal/template"
	pb "alea/proto/workerv1"
)

const (
	sampleSize = 64
	// maxRounding is the rounding error of a placeholder, as a share of its
	// standard deviation, above which the user is warned.
	maxRounding = 0.01
)

// checkPlaceholders fills the command and the templates at sample points, to
// find before any run what would go wrong in them.
func (d *decoder) checkPlaceholders(section *document.Node) {
	if d.Model.OnlyFormulas() {
		return
	}
	d.readsInputsFile = d.readsInputsFile || strings.Contains(d.Model.Command, inputsFile)
	points := d.samplePoints()
	d.checkTemplate(section.Get("command"), []byte(d.Model.Command), (*template.Template).BindCommand, points, func(int, int) string { return "command" })
	for _, file := range d.Model.Files {
		if !file.Template {
			continue
		}
		source := d.Shipped[file.Sha256]
		text, err := os.ReadFile(source)
		node := entryFor(section.Get("templates"), file.Path)
		if err != nil {
			node.Errorf("templates: %v", err)
			continue
		}
		d.checkTemplate(node, text, (*template.Template).Bind, points, func(line, column int) string { return fmt.Sprintf("%s:%d:%d", source, line, column) })
	}
}

// entryFor finds the entry of a list that shipped a file.
func entryFor(list *document.Node, place string) *document.Node {
	entries := list.List()
	if i := slices.IndexFunc(entries, func(entry *document.Node) bool { return placeOf(entry.Text("")) == place }); i >= 0 {
		return entries[i]
	}
	return list
}

func (d *decoder) samplePoints() run.Matrix {
	points := run.NewMatrix(sampleSize, len(d.Inputs.Inputs()))
	uniform := make([]float64, len(d.Inputs.Varying()))
	for i := range sampleSize {
		for j := range uniform {
			uniform[j] = random.NewKey(0, "probe").Derive(j).Stratified(i, sampleSize)
		}
		d.Inputs.FromUniform(points.Row(i), uniform)
	}
	return points
}

type binder func(*template.Template, *pb.Model) (*template.Bound, error)

func (d *decoder) checkTemplate(node *document.Node, text []byte, bind binder, points run.Matrix, place func(line, column int) string) {
	parsed, err := template.Parse(text)
	var bound *template.Bound
	if err == nil {
		bound, err = bind(parsed, d.Model)
	}
	if located, ok := errors.AsType[*template.Error](err); ok {
		hint := ""
		if located.Name != "" {
			hint = document.Suggest(located.Name, d.Inputs.Names())
		}
		node.Errorf("%s: %s%s", place(located.Line, located.Column), located.Message, hint)
		return
	} else if err != nil {
		node.Errorf("%s: %v", place(1, 1), err)
		return
	}
	checked, warned := map[string]bool{}, false
	for i, field := range parsed.Fields() {
		if checked[field.Text] {
			continue
		}
		checked[field.Text] = true
		for _, name := range field.Formula.Names() {
			d.used[name] = true
			if d.Model.Protocol == pb.Protocol_PROTOCOL_LINES && d.varies(name) {
				node.Errorf("%s: with protocol lines one process makes many runs, so a placeholder may hold only constants; %s comes on each line of stdin",
					place(field.Line, field.Column), name)
			}
		}
		rounding, example, err := roundingOf(bound, i, points)
		if err != nil {
			node.Errorf("%s: %v", place(field.Line, field.Column), err)
		} else if rounding > maxRounding && !warned && !strings.ContainsAny(field.Format, "di") {
			warned = true
			node.Warnf("%s: the format of %s loses digits that matter: %s, a rounding of %.0f%% of its standard deviation",
				place(field.Line, field.Column), field.Text, example, 100*rounding)
		}
	}
}

func (d *decoder) varies(name string) bool {
	return slices.ContainsFunc(d.Inputs.Inputs(), func(input law.Input) bool { return input.Name == name && input.Law != nil })
}

// roundingOf returns the largest error with which a field is written, as a
// share of its standard deviation. It fails if the field is ever too wide, or
// never has a value.
func roundingOf(bound *template.Bound, field int, points run.Matrix) (share float64, example string, err error) {
	var values []float64
	worst := 0.0
	for i := range points.Rows {
		value, text, fieldErr := bound.Number(field, points.Row(i))
		if fieldErr != nil && !math.IsNaN(value-value) {
			return 0, "", fieldErr
		}
		if err = fieldErr; err != nil {
			continue
		}
		values = append(values, value)
		if written, parseErr := strconv.ParseFloat(strings.TrimSpace(text), 64); parseErr == nil && math.Abs(written-value) > worst {
			worst, example = math.Abs(written-value), fmt.Sprintf("%v is written as %s", value, strings.TrimSpace(text))
		}
	}
	if len(values) == 0 {
		return 0, "", err
	}
	if worst == 0 || slices.Min(values) == slices.Max(values) {
		return 0, "", nil
	}
	return worst / stat.StdDev(values, nil), example, nil
}
