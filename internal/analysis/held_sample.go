package analysis

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"alea/internal/document"
	"alea/internal/estimators"
	"alea/internal/law"
	"alea/internal/plan"
	"alea/internal/random"
	"alea/internal/result"
	"alea/internal/run"
)

// maxHeldNumbers bounds the runs times the inputs and outputs of a held sample.
const maxHeldNumbers = 50_000_000

var errTooManyNumbers = errors.New("too many numbers")

// heldSample is the complete runs of a stream, as columns. Methods that rank or
// pair runs need them all at once.
type heldSample struct {
	rowReader
	// indices has each run's index in the stream.
	indices []int
	// x has a column for each varying input, and y for each output.
	x, y [][]float64
	// varies says of each output, once it is normalised, whether it does.
	varies []bool
}

// heldStudy is what the methods on a held sample have in common.
type heldStudy struct {
	common
	method string
	notes  []string
}

// check refuses a study with nothing to rank, or too large to hold.
func (h heldStudy) check(options *document.Node, runs int) {
	switch varying := len(h.problem.Inputs.Varying()); {
	case !requireVarying(options, h.problem.Inputs, h.method):
	case runs*(varying+len(h.outputs)) > maxHeldNumbers:
		options.Get("samples").Errorf("%s holds its sample in memory, and %d runs of %d inputs and outputs pass its limit of %d numbers; lower samples",
			h.method, runs, varying+len(h.outputs), maxHeldNumbers)
	}
}

// dependentNames lists the inputs that depend on others.
func (h heldStudy) dependentNames() string {
	return listSome(namesAt(h.problem.Inputs, slices.Concat(h.problem.Inputs.DependentBlocks()...)))
}

// refuseDependence is for a design that moves each input alone.
func (h heldStudy) refuseDependence(options *document.Node) {
	if names := h.dependentNames(); names != "" {
		options.Get("method").Errorf("%s needs independent inputs, but %s depend on each other; use method: sobol with those in one group, or with estimator: rank",
			h.method, names)
	}
}

// hold makes the runs, and has estimate fill in the result if at least so many of
// them are complete.
func (h heldStudy) hold(ctx context.Context, session Session, sample *plan.Sample, size, least int,
	estimate func(*result.Analysis, *heldSample),
) (*result.Analysis, error) {
	held := &heldSample{rowReader: h.newRowReader()}
	request := requestOf(sample)
	request.Span.End = size
	err := session.Evaluate(ctx, request, func(blocks []run.Block) error {
		return held.read(blocks, func(index int, values []float64) error {
			return held.add(index, blocks[0].Inputs.Row(index-blocks[0].First), values, size)
		})
	})
	found := &result.Analysis{Method: h.method, State: result.Finished, Warnings: append([]string{}, h.notes...), Confidence: h.confidence}
	withheld := held.account(found, 1, size, h.maxFailed)
	switch {
	case errors.Is(err, errTooManyNumbers):
		withheld, err = fmt.Sprintf("%d runs of %d output components pass the limit of %d numbers in memory; select some with outputs, or lower samples",
			size, held.Shape.Width(), maxHeldNumbers), nil
	case withheld == "" && held.complete() < least:
		withheld = fmt.Sprintf("only %d runs are complete, and %s needs %d; raise samples", held.complete(), h.method, least)
	}
	if found.Reason = withheld; withheld == "" {
		estimate(found, held)
	}
	return settleState(found, err)
}

func (s *heldSample) add(index int, point, values []float64, size int) error {
	varying := s.inputs.Varying()
	if s.indices == nil {
		if size*(len(varying)+len(values)) > maxHeldNumbers {
			return errTooManyNumbers
		}
		columns := make([][]float64, len(varying)+len(values))
		for j := range columns {
			columns[j] = make([]float64, 0, size)
		}
		s.x, s.y = columns[:len(varying)], columns[len(varying):]
	}
	s.indices = append(s.indices, index)
	for dimension, input := range varying {
		s.x[dimension] = append(s.x[dimension], point[input])
	}
	for output, value := range values {
		s.y[output] = append(s.y[output], value)
	}
	return nil
}

// open gives the result its outputs, still empty, and normalises their columns.
func (s *heldSample) open(found *result.Analysis) {
	var constants []string
	for output, name := range s.Shape.Components() {
		found.Outputs.Add(name, &result.Output{})
		if s.varies = append(s.varies, estimators.Normalise(s.y[output])); !s.varies[output] {
			constants = append(constants, name)
		}
	}
	warnOfConstants(found, constants)
}

func (s *heldSample) input(dimension int) law.Input {
	return s.inputs.Inputs()[s.inputs.Varying()[dimension]]
}

// explained says why an output's estimate lacks a value or an interval.
func (s *heldSample) explained(output int, estimate result.Estimate, undefined string) result.Estimate {
	switch {
	case !s.varies[output]:
		return result.Undefined(reasonConstant)
	case !estimate.Defined():
		return result.Undefined(undefined)
	case !estimate.HasInterval():
		estimate.Reason = reasonNoWidth
	}
	return estimate
}

// replicates groups the runs by their index, modulo a count. Those that failed or
// are yet to come may leave fewer groups.
func (s *heldSample) replicates(count int) estimators.Grouping {
	groups, numbers := estimators.Grouping{Of: make([]int, len(s.indices))}, make([]int, count)
	for row, index := range s.indices {
		if numbers[index%count] == 0 {
			groups.Count++
			numbers[index%count] = groups.Count
		}
		groups.Of[row] = numbers[index%count] - 1
	}
	return groups
}

// grouping returns the groups of a jackknife: a sampler's replicates, or so many
// of independent runs. Those are dealt at random, since a table may be sorted.
func (s *heldSample) grouping(found *result.Analysis, sampler plan.Sampler, count int) estimators.Grouping {
	if found.Sampler = sampler.Kind; sampler.Kind != plan.Random {
		found.Interval = estimators.Replicates
		return s.replicates(sampler.Replicates)
	}
	found.Interval = "jackknife"
	rows, key := len(s.indices), random.NewKey(sampler.Seed, "jackknife")
	groups := estimators.Grouping{Count: min(count, rows), Of: make([]int, rows)}
	for row := range groups.Of {
		groups.Of[row] = key.Permute(row, rows) % groups.Count
	}
	return groups
}
