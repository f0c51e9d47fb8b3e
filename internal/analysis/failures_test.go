package analysis_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"alea/internal/law"
	"alea/internal/random"
	"alea/internal/reference"
	"alea/internal/result"
	"alea/internal/run"
)

func TestFailedRowsAreDroppedWhole(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(1)} {
		evaluator := newSpy(scalarModel(2, func(x []float64) float64 {
			if x[0] > 1-1.0/128 {
				return bad
			}
			return x[0] + x[1]
		}))
		found := evaluator.finish(t, "", reference.Checkpoints(nil))
		// A and B each put 8 points in that slice, and each is copied into one mixed matrix.
		if found.State != result.Finished || found.Runs != 4096 || found.Failed != 32 || found.Samples < 1008 || found.Samples > 1016 {
			t.Errorf("got %s", asJSON(t, found))
		}
		checkIndices(t, found.Aggregated.Total, "x1 x2", 0.02, 0.5, 0.5)
		checkMentions(t, warnings(found), "32 of 4096 runs failed", "bias", "where x1 is from 0.99", "the first is sobol8.")
		if strings.Contains(warnings(found), "the function gave") || strings.Contains(warnings(found), "x2 is") {
			t.Errorf("got %s", warnings(found))
		}
	}
}

func TestFailuresAreLocated(t *testing.T) {
	for want, fails := range map[string]func(x []float64) bool{
		"where x2 is from 0.4":   func(x []float64) bool { return math.Abs(x[1]-0.5) < 0.01 },
		"x1 is mostly high":      func(x []float64) bool { return x[0] > x[1] },
		"x2 is mostly low":       func(x []float64) bool { return x[0] > x[1] },
		"no input stands out am": func(x []float64) bool { return random.Key(math.Float64bits(x[0]*x[1])).Uniform(0) < 0.01 },
	} {
		checkMentions(t, warnings(sobol(t, failingSum(fails), "")), want)
	}
}

func TestFailuresNameAChoiceByItsLabel(t *testing.T) {
	solver := law.Input{Name: "solver", Law: law.NewChoice([]float64{0, 1, 2}, []float64{1, 1, 1}), Labels: []string{"direct", "iterative", "mixed"}}
	model := failingSum(func(x []float64) bool { return x[0] == 1 })
	model.Inputs = law.Independent(solver, law.Input{Name: "x", Law: law.Uniform{Max: 1}})
	checkMentions(t, warnings(sobol(t, model, "")), "where solver is iterative;", "at solver = iterative")
}

func TestPastMaxFailedTheNumbersAreWithheld(t *testing.T) {
	model := failingSum(func(x []float64) bool { return x[0] > x[1] })
	for _, options := range []string{"samples: 1024", "stop: {width: 0.3}"} {
		strict, lenient := sobol(t, model, options), sobol(t, model, options+", max_failed: 1")
		if strict.State != result.Inconclusive || strict.Outputs != nil || strict.Aggregated != nil {
			t.Errorf("got %s", asJSON(t, strict))
		}
		checkMentions(t, strict.Reason, "max_failed")
		if lenient.State != result.Finished || lenient.Runs != strict.Runs || len(lenient.Outputs) != 1 {
			t.Errorf("after %d runs, got %s", strict.Runs, asJSON(t, lenient))
		}
	}
}

func TestMaxFailedIsAShareOfRows(t *testing.T) {
	evaluator := newSpy(failingSum(func([]float64) bool { return false }))
	evaluator.tamper = func(blocks []run.Block) error {
		blocks[3].Fail(0, &run.Failure{})
		return nil
	}
	for share, want := range map[float64]result.State{1.0 / 64: result.Finished, 0.015: result.Inconclusive} {
		if found := evaluator.finish(t, fmt.Sprint("max_failed: ", share), reference.Checkpoints(nil)); found.State != want {
			t.Errorf("max_failed %v: got %s", share, found.State)
		}
	}
}

func TestAnAnalysisEndsWhenEveryRunFails(t *testing.T) {
	evaluator := newSpy(failingSum(func([]float64) bool { return true }))
	evaluator.tamper = func(blocks []run.Block) error {
		for s := range blocks {
			blocks[s].Layout, blocks[s].Outputs = nil, run.Matrix{}
		}
		return nil
	}
	for _, options := range []string{"samples: 64", "samples: 64, max_failed: 1", "stop: {width: 0.1}, max_failed: 1"} {
		found := evaluator.finish(t, options, reference.Checkpoints{})
		if found.State != result.Inconclusive || found.Failed != 256 || found.Runs != 256 {
			t.Errorf("%s: got %s", options, asJSON(t, found))
		}
	}
}

func TestRowsOfAnotherLengthAreDropped(t *testing.T) {
	evaluator := newSpy(reference.Model{Inputs: reference.Alike(2, law.Uniform{Max: 1}), Outputs: run.Layout{{Name: "v", Length: 2}, {Name: "s"}},
		Function: func(y, x []float64) { y[0], y[1], y[2] = x[0], x[1], x[0]+2*x[1] }})
	want := evaluator.finish(t, "outputs: s", reference.Checkpoints(nil))
	evaluator.BlockSize = func() int { return 1 }
	evaluator.tamper = func(blocks []run.Block) error {
		if block := &blocks[2]; block.First%100 == 0 {
			block.Layout = run.Layout{{Name: "v", Length: 1}, {Name: "s"}}
			block.Outputs = run.Matrix{Rows: 1, Columns: 2, Values: block.Outputs.Values[1:]}
		}
		return nil
	}
	found := evaluator.finish(t, "", reference.Checkpoints(nil))
	if found.State != result.Finished || found.Samples != 1024-11 || found.Failed != 0 || len(found.Outputs) != 3 {
		t.Errorf("got %s", asJSON(t, found))
	}
	checkMentions(t, warnings(found), "11 of 1024 rows", "sobol8.E0:0 gave v a length of 1, not 2")
	if got := evaluator.finish(t, "outputs: s", reference.Checkpoints(nil)); asJSON(t, got) != asJSON(t, want) {
		t.Errorf("an output that is not selected changed the result to %s", asJSON(t, got))
	}
}
