package simulator

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"alea/proto/workerv1"
)

// A bridge has a UM-Bridge server make the runs.
type bridge struct {
	*endpoint
	model *workerv1.Model
	// subject opens every request's body: the model's name and config.
	subject string

	mutex sync.Mutex
	sizes *bridgeSizes // nil until the server has told them
}

type bridgeSizes struct {
	InputSizes, OutputSizes []int
}

func newBridge(model *workerv1.Model) (*bridge, error) {
	server := model.GetUmbridge()
	endpoint, err := newEndpoint(server.GetUrl(), duration(model.GetTimeoutSeconds()))
	subject := `{"name": ` + jsonString(server.GetName()) + `, "config": ` + cmp.Or(server.GetConfig(), "{}")
	return &bridge{endpoint: endpoint, model: model, subject: subject}, err
}

func (b *bridge) attempt(ctx context.Context, point []float64) (Outcome, error) {
	readings, err := b.evaluate(ctx, point)
	if err == nil {
		return succeeded(b.model, readings), nil
	}
	outcome := failed(fmt.Errorf("umbridge %s: %w", b.url.Redacted(), err))
	if refused, ok := errors.AsType[refusal](err); ok {
		outcome.Failure.Output = lastLines(refused.body)
	}
	return outcome, ctx.Err()
}

func (b *bridge) evaluate(ctx context.Context, point []float64) ([]reading, error) {
	sizes, err := b.meet(ctx)
	if err != nil {
		return nil, err
	}
	var vectors [][]float64
	for _, size := range sizes.InputSizes {
		vectors, point = append(vectors, point[:size]), point[size:]
	}
	input, err := json.Marshal(vectors)
	if err != nil {
		return nil, fmt.Errorf("an input is not a finite number: %w", err)
	}
	answer, err := b.call(ctx, "Evaluate", b.subject+`, "input": `+string(input)+"}")
	if err != nil {
		return nil, err
	}
	values, err := bridgeOutput(answer, sizes.OutputSizes)
	if err != nil {
		return nil, err
	}
	var readings []reading
	for _, length := range sizes.lengths(len(b.model.GetOutputs())) {
		readings, values = append(readings, reading{values[:length], length > 1}), values[length:]
	}
	return readings, nil
}

// lengths shares the server's numbers among so many outputs: a vector each, a
// number each, or all to one. It is nil if none of these fits.
func (s *bridgeSizes) lengths(outputs int) []int {
	switch numbers := total(s.OutputSizes); {
	case outputs == len(s.OutputSizes) && !slices.Contains(s.OutputSizes, 0):
		return s.OutputSizes
	case outputs == numbers:
		return slices.Repeat([]int{1}, outputs)
	case outputs == 1 && numbers > 0:
		return []int{numbers}
	}
	return nil
}

func total(sizes []int) (sum int) {
	for _, size := range sizes {
		sum += size
	}
	return sum
}

// meet checks, once, that the server has the model and that its sizes fit.
func (b *bridge) meet(ctx context.Context) (*bridgeSizes, error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.sizes != nil {
		return b.sizes, nil
	}
	var info struct {
		ProtocolVersion json.Number
		Models          []string
	}
	name := b.model.GetUmbridge().GetName()
	switch err := b.ask(ctx, "Info", "", &info); {
	case err != nil:
		return nil, err
	case !strings.HasPrefix(string(info.ProtocolVersion)+".", "1."):
		return nil, fmt.Errorf("the server must speak UM-Bridge 1.0, and its protocolVersion is %.20q", info.ProtocolVersion)
	case !slices.Contains(info.Models, name):
		return nil, fmt.Errorf("the server has no model %q; it has %.500s", name, firstFew(info.Models))
	}
	sizes := new(bridgeSizes)
	for _, request := range []string{"InputSizes", "OutputSizes"} {
		if err := b.ask(ctx, request, b.subject+"}", sizes); err != nil {
			return nil, err
		}
	}
	inputs, outputs := len(b.model.GetInputs()), len(b.model.GetOutputs())
	switch {
	case slices.ContainsFunc(slices.Concat(sizes.InputSizes, sizes.OutputSizes), func(size int) bool { return size < 0 || size > MaxVectorLength }):
		return nil, fmt.Errorf("model %q has a size that is not from 0 to %d", name, MaxVectorLength)
	case total(sizes.InputSizes) != inputs:
		return nil, fmt.Errorf("model %q takes %d numbers (input sizes %v), and the campaign has %d inputs, constants included",
			name, total(sizes.InputSizes), sizes.InputSizes, inputs)
	case sizes.lengths(outputs) == nil:
		return nil, fmt.Errorf("model %q has output sizes %v, and the campaign has %d outputs; declare one for each vector, or one for each number",
			name, sizes.OutputSizes, outputs)
	}
	b.sizes = sizes
	return sizes, nil
}

func (b *bridge) ask(ctx context.Context, request, body string, into any) error {
	answer, err := b.call(ctx, request, body)
	if err == nil && json.Unmarshal(answer, into) != nil {
		return fmt.Errorf("%s: the answer %.80q is not that of a UM-Bridge server", request, answer)
	}
	return err
}

// bridgeOutput gives all the numbers of an answer. Servers write nan, which is not JSON.
func bridgeOutput(answer []byte, sizes []int) ([]float64, error) {
	output, err := lastJSON(answer, "output")
	if err != nil {
		return nil, fmt.Errorf("the answer %.80q: %w", answer, err)
	}
	var values []float64
	var got []int
	for _, vector := range jsonMembers(output) {
		before := len(values)
		for _, item := range jsonMembers(vector) {
			value, err := jsonNumber(item)
			if err != nil {
				return nil, fmt.Errorf("output[%d][%d]: %w", len(got), len(values)-before, err)
			}
			values = append(values, value)
		}
		got = append(got, len(values)-before)
	}
	if !slices.Equal(got, sizes) {
		return nil, fmt.Errorf("the output %.80s is not a list of vectors of the sizes %v that the server declared", output, sizes)
	}
	return values, nil
}
