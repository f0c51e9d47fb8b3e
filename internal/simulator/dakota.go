package simulator

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"alea/internal/run"
	"alea/internal/table"
	"alea/internal/template"
	"alea/proto/workerv1"
)

const (
	parametersFile = "params.in"
	resultsFile    = "results.out"
	// dakotaPath goes before the command, since Dakota finds a driver in its folder.
	dakotaPath = `PATH=.:$PATH; `
)

var dakotaEnv = []string{"DAKOTA_PARAMETERS_FILE=" + parametersFile, "DAKOTA_RESULTS_FILE=" + resultsFile}

// dakotaCommand gives the driver its two file names: last, unless Dakota's tokens place them.
func dakotaCommand(driver string) string {
	if placed := strings.NewReplacer("{PARAMETERS}", parametersFile, "{RESULTS}", resultsFile).Replace(driver); placed != driver {
		return placed
	}
	return driver + " " + parametersFile + " " + resultsFile
}

// A dakota writes and reads the files of a Dakota analysis driver.
type dakota struct {
	model   *workerv1.Model
	values  *template.Bound // a field for each input
	outputs []string
}

func newDakota(model *workerv1.Model) (*dakota, error) {
	var fields []byte
	for _, input := range model.GetInputs() {
		fields = fmt.Appendf(fields, "{{%s}}\n", input.GetName())
	}
	parsed, err := template.Parse(fields)
	if err != nil {
		return nil, err
	}
	values, err := parsed.Bind(model)
	return &dakota{model: model, values: values, outputs: outputNames(model)}, err
}

// furnish writes the parameters file. A results file that came with the shipped
// files must not pass for this run's.
func (d *dakota) furnish(folder string, id run.ID, point []float64) error {
	text, err := d.parameters(id, point)
	if err != nil {
		return err
	}
	if err := errors.Join(os.RemoveAll(filepath.Join(folder, resultsFile)), os.WriteFile(filepath.Join(folder, parametersFile), text, 0o666)); err != nil {
		return fmt.Errorf("cannot fill the run's folder: %w", err)
	}
	return nil
}

// parameters keeps Dakota's columns, for drivers that cut by position.
func (d *dakota) parameters(id run.ID, point []float64) ([]byte, error) {
	aprepro := d.model.GetProtocol() == workerv1.Protocol_PROTOCOL_DAKOTA_APREPRO
	var text []byte
	item := func(value any, tag, apreproTag string) {
		if aprepro {
			text = fmt.Appendf(text, "%20s{ %-15s = %22v }\n", "", apreproTag, value)
		} else {
			text = fmt.Appendf(text, "%20s%23v %s\n", "", value, tag)
		}
	}
	inputs := d.model.GetInputs()
	var continuous []int
	item(len(inputs), "variables", "DAKOTA_VARS")
	for i, input := range inputs {
		x, value, err := d.values.Number(i, point)
		switch isText := len(input.GetLabels()) > 0; {
		case err != nil:
			return nil, fmt.Errorf("%s:%w", parametersFile, err)
		case isText && aprepro:
			value = fmt.Sprintf(`%22s%s"`, `"`, value) // Dakota pads the opening quote alone
		case !isText && !input.GetWhole():
			continuous = append(continuous, i)
			if d.model.GetNumberFormat() == "" {
				value = dakotaReal(x)
			}
		}
		item(value, input.GetName(), input.GetName())
	}
	item(len(d.outputs), "functions", "DAKOTA_FNS")
	for i, name := range d.outputs {
		tag := fmt.Sprintf("ASV_%d:%s", i+1, name)
		item(1, tag, tag) // the value, and no derivative
	}
	item(len(continuous), "derivative_variables", "DAKOTA_DER_VARS")
	for i, position := range continuous {
		tag := fmt.Sprintf("DVV_%d:%s", i+1, inputs[position].GetName())
		item(position+1, tag, tag)
	}
	item(0, "analysis_components", "DAKOTA_AN_COMPS")
	item(evalID(id), "eval_id", "DAKOTA_EVAL_ID")
	item(0, "metadata", "DAKOTA_METADATA")
	return text, nil
}

// dakotaReal has Dakota's 16 digits, and one more where those do not read back exactly.
func dakotaReal(x float64) string {
	text := strconv.FormatFloat(x, 'e', 15, 64)
	if back, _ := strconv.ParseFloat(text, 64); back != x {
		return strconv.FormatFloat(x, 'e', 16, 64)
	}
	return text
}

// evalID is positive and fits a Fortran integer. Drivers name files after it, so
// each stream counts from a start of its own.
func evalID(id run.ID) uint64 {
	return 1 + (uint64(crc32.ChecksumIEEE([]byte(id.Stream)))+uint64(id.Index))%math.MaxInt32
}

func (d *dakota) read(ctx context.Context, folder string) ([]reading, error) {
	all, err := readOutput(ctx, func(_ context.Context, source *io.SectionReader) (reading, error) {
		source, err := narrowed(source)
		if err != nil {
			return reading{}, err
		}
		text, err := readWhole(source)
		if err != nil {
			return reading{}, err
		}
		values, err := dakotaResults(text, d.outputs)
		return reading{values: values}, err
	}, resultsFile, folder, nil)
	var readings []reading
	for value := range slices.Chunk(all.values, 1) {
		readings = append(readings, reading{values: value})
	}
	return readings, err
}

var (
	dakotaFailure = regexp.MustCompile(`(?i)^\s*fail`)
	// What is meant for a number, and so is no label even if it cannot be read.
	dakotaNumber = regexp.MustCompile(`(?i)^[-+]?(?:[\d.,*][-+\d.,*edq]*|nan[qs]?(?:\(\w*\))?|inf|infinity|1\.#\w+)$`)
)

// dakotaResults reads a number for each output, each perhaps followed by a label.
func dakotaResults(text []byte, outputs []string) ([]float64, error) {
	if dakotaFailure.Match(text) {
		return nil, fmt.Errorf("the driver reports a failure: %.200q", bytes.TrimSpace(text))
	}
	var values []float64
	var labels []string
	for word := range bytes.FieldsSeq(text) {
		if word[0] == '[' {
			break // derivatives, from a driver that gives them unasked
		}
		last := len(values) - 1
		if last >= 0 && labels[last] == "" && (!dakotaNumber.Match(word) || slices.Contains(outputs, string(word))) {
			labels[last] = string(word)
			continue
		}
		value, err := table.ParseNumber(word)
		if err != nil {
			return nil, fmt.Errorf("result %d: %w", len(values)+1, err)
		}
		values, labels = append(values, value), append(labels, "")
	}
	if len(values) != len(outputs) {
		return nil, fmt.Errorf("it must hold a number for each of the %d outputs (%s), and it holds %d", len(outputs), firstFew(outputs), len(values))
	}
	return byLabel(values, labels, outputs)
}

// byLabel never gives one output the value that is labelled as another's.
func byLabel(values []float64, labels, outputs []string) ([]float64, error) {
	places := map[string]int{}
	for i, label := range labels {
		places[label] = i
	}
	var ordered []float64
	var misplaced error
	for i, name := range outputs {
		if place, labelled := places[name]; labelled {
			ordered = append(ordered, values[place])
			if labels[i] != name {
				misplaced = fmt.Errorf("result %d is labelled %s, which is output %d; list the outputs in the driver's order", place+1, name, i+1)
			}
		}
	}
	if len(ordered) == len(outputs) {
		return ordered, nil
	}
	return values, misplaced
}
