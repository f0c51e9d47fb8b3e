// Package reference holds models whose answers are known in closed form, and
// runs analyses on them in memory. Tests and the calibration share it.
package reference

import (
	"context"
	"fmt"
	"math"
	"slices"

	"alea/internal/analysis"
	"alea/internal/document"
	"alea/internal/law"
	"alea/internal/result"
	"alea/internal/run"
)

// Model is a function with the law of its inputs.
type Model struct {
	Name    string
	Inputs  *law.Joint
	Outputs run.Layout
	// Function writes the outputs y at the point x. A NaN fails the run.
	Function func(y, x []float64)
}

// Alike returns count independent inputs x1, x2, ... of the same law.
func Alike(count int, marginal law.Marginal) *law.Joint {
	inputs := make([]law.Input, count)
	for i := range inputs {
		inputs[i] = law.Input{Name: fmt.Sprintf("x%d", i+1), Law: marginal}
	}
	return law.Independent(inputs...)
}

// Decode returns the method that the options describe, as a campaign file would
// in "method: sobol, samples: 64".
func (m Model) Decode(seed int, options string) (analysis.Method, error) {
	return m.decode(options, analysis.Problem{Seed: seed})
}

func (m Model) decode(options string, problem analysis.Problem) (analysis.Method, error) {
	root, err := document.Parse("options", []byte("study: {"+options+"}"))
	if err != nil {
		return nil, err
	}
	problem.Inputs = m.Inputs
	for _, output := range m.Outputs {
		problem.Outputs = append(problem.Outputs, output.Name)
	}
	analyses := analysis.Decode(root, problem)
	if err := root.Err(); err != nil {
		return nil, err
	}
	return analyses[0].Method, nil
}

// Analyse decodes a method and runs it on the model.
func (m Model) Analyse(seed int, options string, checkpoints analysis.Checkpoints) (*result.Analysis, error) {
	method, err := m.Decode(seed, options)
	if err != nil {
		return nil, err
	}
	return method.Run(context.Background(), Session(Evaluator{Model: m}, checkpoints))
}

// Session returns a session that records no decision and shows no progress.
func Session(evaluator analysis.Evaluator, checkpoints analysis.Checkpoints) analysis.Session {
	return analysis.Session{Evaluator: evaluator, Checkpoints: checkpoints, Decisions: unrecorded{}, Expect: func(int) {}}
}

type unrecorded struct{}

func (unrecorded) Decide(_ string, choose func() []float64) ([]float64, error) { return choose(), nil }

// Evaluator is an analysis.Evaluator that calls a model's function.
type Evaluator struct {
	Model Model
	// BlockSize, if not nil, chooses the length of each block.
	BlockSize func() int
}

// Evaluate implements analysis.Evaluator.
func (e Evaluator) Evaluate(ctx context.Context, request analysis.Request, consume func([]run.Block) error) error {
	blocks := make([]run.Block, len(request.Streams))
	for first := request.Span.First; first < request.Span.End; first += blocks[0].Len() {
		if err := ctx.Err(); err != nil {
			return err
		}
		size := 64
		if e.BlockSize != nil {
			size = e.BlockSize()
		}
		for s, stream := range request.Streams {
			block := &blocks[s]
			block.Stream, block.First = stream, first
			block.Inputs.Resize(min(size, request.Span.End-first), len(e.Model.Inputs.Inputs()))
			request.Points(s, first, block.Inputs)
			e.fill(block)
		}
		if err := consume(blocks); err != nil {
			return err
		}
	}
	return nil
}

func (e Evaluator) fill(block *run.Block) {
	block.Layout, block.Failures = e.Model.Outputs, nil
	block.Outputs.Resize(block.Len(), block.Layout.Width())
	for i := range block.Len() {
		y := block.Outputs.Row(i)
		if e.Model.Function(y, block.Inputs.Row(i)); slices.ContainsFunc(y, math.IsNaN) {
			block.Fail(i, &run.Failure{Reason: "the function gave NaN"})
		}
	}
}

// Checkpoints is an analysis.Checkpoints in memory. The nil one keeps nothing.
type Checkpoints map[string][]byte

// Load implements analysis.Checkpoints.
func (c Checkpoints) Load(key string) []byte { return c[key] }

// Due implements analysis.Checkpoints: only a method's last state is saved.
func (c Checkpoints) Due() bool { return false }

// Save implements analysis.Checkpoints.
func (c Checkpoints) Save(key string, state []byte) error {
	if c != nil {
		c[key] = state
	}
	return nil
}
