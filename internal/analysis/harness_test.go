package analysis_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"alea/internal/analysis"
	"alea/internal/law"
	"alea/internal/reference"
	"alea/internal/result"
	"alea/internal/run"
)

// scalarModel is y = f(x), with inputs x1, x2, ... uniform on (0, 1).
func scalarModel(inputs int, f func(x []float64) float64) reference.Model {
	return reference.Model{
		Inputs: reference.Alike(inputs, law.Uniform{Max: 1}), Outputs: run.Layout{{Name: "y"}},
		Function: func(y, x []float64) { y[0] = f(x) },
	}
}

// failingSum is y = x1 + x2, but NaN where fails says so.
func failingSum(fails func(x []float64) bool) reference.Model {
	return scalarModel(2, func(x []float64) float64 {
		if fails(x) {
			return math.NaN()
		}
		return x[0] + x[1]
	})
}

func decodeSobol(t testing.TB, model reference.Model, options string) analysis.Method {
	t.Helper()
	method, err := model.Decode(1, "method: sobol, "+options)
	if err != nil {
		t.Fatal(err)
	}
	return method
}

// sobol runs a Sobol' analysis with these further options.
func sobol(t testing.TB, model reference.Model, options string) *result.Analysis {
	t.Helper()
	return newSpy(model).finish(t, options, reference.Checkpoints(nil))
}

var errInterrupted = errors.New("interrupted")

// spy is an evaluator that notes what it is asked, and may tamper with the answers.
type spy struct {
	reference.Evaluator
	requests []analysis.Request
	rows     int
	// tamper sees the blocks before the method does, and its error ends the evaluation.
	tamper func(blocks []run.Block) error
}

func newSpy(model reference.Model) *spy {
	return &spy{Evaluator: reference.Evaluator{Model: model}, tamper: func([]run.Block) error { return nil }}
}

func (s *spy) Evaluate(ctx context.Context, request analysis.Request, consume func([]run.Block) error) error {
	s.requests = append(s.requests, request)
	return s.Evaluator.Evaluate(ctx, request, func(blocks []run.Block) error {
		if err := s.tamper(blocks); err != nil {
			return err
		}
		s.rows += blocks[0].Len()
		return consume(blocks)
	})
}

func (s *spy) interruptAt(row int) *spy {
	s.tamper = func(blocks []run.Block) error {
		if blocks[0].First >= row {
			return errInterrupted
		}
		return nil
	}
	return s
}

func (s *spy) run(t testing.TB, options string, checkpoints analysis.Checkpoints) (*result.Analysis, error) {
	t.Helper()
	return decodeSobol(t, s.Model, options).Run(t.Context(), reference.Session(s, checkpoints))
}

func (s *spy) finish(t testing.TB, options string, checkpoints analysis.Checkpoints) *result.Analysis {
	t.Helper()
	found, err := s.run(t, options, checkpoints)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func asJSON(t testing.TB, value any) string {
	t.Helper()
	var text strings.Builder
	if err := result.WriteJSON(&text, value); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// checkIndices requires exactly these names, in this order, near these values.
func checkIndices(t *testing.T, got result.Map[result.Estimate], names string, tolerance float64, want ...float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("got %+v, want %s", got, names)
	}
	for i, name := range strings.Fields(names) {
		if got[i].Name != name || !(math.Abs(got[i].Value.Value-want[i]) <= tolerance) {
			t.Errorf("got %+v, want %s = %v", got[i], name, want[i])
		}
	}
}

func checkMentions(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q is not in %q", phrase, text)
		}
	}
}

func warnings(found *result.Analysis) string { return strings.Join(found.Warnings, "\n") }
