package dispatch

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"alea/internal/run"
	pb "alea/proto/workerv1"
)

var errAltered = errors.New("its task is not the one that was leased")

// decodeResult checks a success against the model, and returns its layout and outputs.
func decodeResult(model *pb.Model, result *pb.Result) (*run.Block, error) {
	if seconds := result.GetSeconds(); !(seconds >= 0) || math.IsInf(seconds, 0) {
		return nil, fmt.Errorf("it took %v seconds", seconds)
	}
	if stream := result.GetTask().GetStream(); model == nil || result.GetVariant() != run.VariantOf(stream) {
		return nil, fmt.Errorf("stream %.100s has a model of its own, which this worker did not run", stream)
	}
	if result.GetFailure() != nil {
		return nil, nil
	}
	if got, want := len(result.GetLayout()), len(model.GetOutputs()); got != want {
		return nil, fmt.Errorf("it has %d outputs, and the model has %d", got, want)
	}
	layout := make(run.Layout, len(model.GetOutputs()))
	for i, output := range model.GetOutputs() {
		column := result.GetLayout()[i]
		if column.GetName() != output.GetName() {
			return nil, fmt.Errorf("it has output %.100q in the place of %q", column.GetName(), output.GetName())
		}
		layout[i] = run.Output{Name: output.GetName(), Length: int(column.GetLength()), Formula: output.GetFormula()}
	}
	outputs := run.Matrix{Rows: int(result.GetTask().GetCount()), Columns: layout.Width(), Values: result.GetOutputs()}
	if got, want := len(outputs.Values), outputs.Rows*outputs.Columns; got != want {
		return nil, fmt.Errorf("it has %d numbers in the place of %d", got, want)
	}
	if !model.OnlyFormulas() && slices.ContainsFunc(outputs.Values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }) {
		return nil, errors.New("it has a number that is not finite, and no failure")
	}
	return &run.Block{Layout: layout, Outputs: outputs}, nil
}

func decodeFailure(failure *pb.Failure, worker string) *run.Failure {
	const maxLine, maxOutput = 4 << 10, 16 << 10
	reason, _, _ := strings.Cut(failure.GetReason(), "\n")
	if reason == "" {
		reason = "the worker gave no reason"
	}
	return &run.Failure{
		Reason: clip(reason, maxLine), Output: clip(failure.GetOutput(), maxOutput), Folder: clip(failure.GetFolder(), maxLine),
		Worker: worker,
	}
}

func clip(text string, size int) string { return strings.ToValidUTF8(text[:min(len(text), size)], "") }
