package simulator

import (
	"alea/internal/run"
	"alea/proto/workerv1"
)

// Outcome is what came of an attempt: outputs, or else a failure.
type Outcome struct {
	Layout  run.Layout
	Outputs run.Matrix
	Failure *run.Failure
	Folder  string // if it was kept
}

func failed(err error) Outcome {
	return Outcome{Failure: &run.Failure{Reason: oneLine(err.Error())}}
}

// succeeded takes a reading for each of the model's outputs.
func succeeded(model *workerv1.Model, readings []reading) Outcome {
	layout := make(run.Layout, len(readings))
	var values []float64
	for i, got := range readings {
		layout[i].Name = model.GetOutputs()[i].GetName()
		if got.vector {
			layout[i].Length = len(got.values)
		}
		values = append(values, got.values...)
	}
	return Outcome{Layout: layout, Outputs: run.Matrix{Rows: 1, Columns: len(values), Values: values}}
}

func outputNames(model *workerv1.Model) []string {
	var names []string
	for _, output := range model.GetOutputs() {
		names = append(names, output.GetName())
	}
	return names
}
