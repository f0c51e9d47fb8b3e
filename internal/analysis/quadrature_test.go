package analysis_test

import (
	"fmt"
	"math"
	"testing"

	"alea/internal/law"
	"alea/internal/reference"
	"alea/internal/result"
	"alea/internal/run"
)

// overLaws is y = f(x), with inputs x1, x2, ... of these laws; nil is the constant 2.
func overLaws(f func(x []float64) float64, laws ...law.Marginal) reference.Model {
	var inputs []law.Input
	for i, marginal := range laws {
		inputs = append(inputs, law.Input{Name: fmt.Sprint("x", i+1), Law: marginal, Value: 2})
	}
	model := scalarModel(0, f)
	model.Inputs = law.Independent(inputs...)
	return model
}

// equicorrelated ties all of a model's inputs by a Gaussian copula.
func equicorrelated(t *testing.T, model reference.Model, correlation float64) reference.Model {
	t.Helper()
	spec := law.CopulaSpec{Family: "gaussian", Measure: "correlation", Inputs: model.Inputs.Varying()}
	for i := range spec.Inputs {
		row := make([]float64, len(spec.Inputs))
		for j := range row {
			row[j] = correlation
		}
		row[i], spec.Matrix = 1, append(spec.Matrix, row)
	}
	copula, err := law.NewCopula(spec)
	if err != nil {
		t.Fatal(err)
	}
	model.Inputs = law.NewJoint(model.Inputs.Inputs(), copula)
	return model
}

// withinCost runs a method, and holds it to the cost that it states.
func withinCost(t *testing.T, model reference.Model, options string) *result.Analysis {
	t.Helper()
	method, err := model.Decode(1, options)
	if err != nil {
		t.Fatal(err)
	}
	found, err := method.Run(t.Context(), reference.Session(reference.Evaluator{Model: model}, nil))
	if cost := method.Cost(); err != nil || found.Runs > cost.Runs || found.State == result.Finished && !cost.AtMost && found.Runs != cost.Runs {
		t.Fatalf("%s: %d runs for a cost of %+v: %v", options, found.Runs, cost, err)
	}
	return found
}

func checkFirstMoments(t *testing.T, found *result.Analysis, mean, variance, tolerance float64) {
	t.Helper()
	if len(found.Outputs) == 0 {
		t.Fatalf("got %+v", found)
	}
	y := found.Outputs[0].Value
	if !(math.Abs(y.Mean.Value-mean) <= tolerance*math.Sqrt(variance) && math.Abs(y.Variance.Value-variance) <= tolerance*variance) {
		t.Errorf("got mean %v and variance %v, want %v and %v", y.Mean.Value, y.Variance.Value, mean, variance)
	}
}

func checkDecodeError(t *testing.T, model reference.Model, options string, phrases ...string) {
	t.Helper()
	_, err := model.Decode(1, options)
	checkMentions(t, fmt.Sprint(err), phrases...)
}

func TestQuadratureGivesMomentsAndIndicesWithinItsErrorEstimate(t *testing.T) {
	for _, c := range []struct {
		reference.IndexCase
		options   string
		tolerance float64
	}{
		{reference.Ishigami(), "level: 15", 1e-9},
		{reference.Ishigami(), "rule: clenshaw-curtis, level: 7", 1e-8},
		{reference.Ishigami(), "rule: gauss-patterson, level: 5", 1e-5},
		{reference.Ishigami(), "rule: trapezoid, grid: tensor, level: 5", 0.03},
		{reference.Beam(), "level: 10", 1e-9},
		{reference.Beam(), "grid: smolyak, level: 9", 1e-7},
		{reference.TwoOutputs(), "rule: trapezoid, level: 2", 1e-13},
	} {
		found := withinCost(t, c.Model, "method: quadrature, order: 3, "+c.options)
		for _, got := range reference.Compare(found, c.Truth()) {
			scale := 1.0
			if got.Inputs == "" {
				scale = got.Truth
			}
			if miss := math.Abs(got.Value - got.Truth); !(miss <= c.tolerance*scale) || !got.Covers() {
				t.Errorf("%s, %s: %+v", c.Name, c.options, got)
			}
		}
	}
}

func TestQuadratureOnAwkwardInputsAndOutputs(t *testing.T) {
	uniform, normal := law.Uniform{Max: 1}, law.Normal{Mean: 10, SD: 0.1}
	mixed := overLaws(func(x []float64) float64 { return x[0]*x[1] + x[2] }, law.NewChoice([]float64{1, 2, 4}, []float64{2, 1, 1}), nil, uniform)
	for _, rule := range []string{"gauss", "gauss, grid: smolyak", "trapezoid", "clenshaw-curtis, grid: tensor", "gauss-patterson"} {
		found := withinCost(t, mixed, "method: quadrature, rule: "+rule)
		checkFirstMoments(t, found, 4.5, 6+1.0/12, 1e-13)
		checkIndices(t, found.Outputs[0].Value.First, "x1 x3", 1e-13, 72.0/73, 1.0/73)

		found = withinCost(t, scalarModel(2, func(x []float64) float64 { return 1e9 + x[0] + 2*x[1] }), "method: quadrature, rule: "+rule)
		checkIndices(t, found.Outputs[0].Value.Total, "x1 x2", 1e-6, 0.2, 0.8)
	}
	checkFirstMoments(t, withinCost(t, overLaws(func(x []float64) float64 { return x[0] }, normal), "method: quadrature, level: 6"), 10, 0.01, 1e-12)
	checkFirstMoments(t, withinCost(t, overLaws(func(x []float64) float64 { return x[0] }, normal), "method: quadrature, rule: gauss-patterson, level: 6"), 10, 0.01, 1e-3)

	tied := withinCost(t, equicorrelated(t, overLaws(func(x []float64) float64 { return x[0] + x[1] }, normal, normal), 0.9), "method: quadrature")
	checkFirstMoments(t, tied, 20, 0.038, 1e-12)
	if checkMentions(t, warnings(tied), "independent inputs"); tied.Outputs[0].Value.First != nil {
		t.Error("dependent inputs have indices")
	}

	flat := withinCost(t, scalarModel(2, func([]float64) float64 { return 192.53 }), "method: quadrature")
	if checkFirstMoments(t, flat, 192.53, 0, 0); flat.Outputs[0].Value.First[0].Value.Defined() {
		t.Error("a constant has indices")
	}
	checkMentions(t, warnings(flat), "the same at every point")
	checkMentions(t, warnings(withinCost(t, reference.Ishigami().Model, "method: quadrature")), "still change")
	slow := overLaws(func(x []float64) float64 { return math.Log(x[0]) }, law.LogUniform{Min: 1e-6, Max: 1})
	checkMentions(t, warnings(withinCost(t, slow, "method: quadrature, level: 40")), "still change")

	for _, unit := range []float64{1e-200, 1e200} {
		found := withinCost(t, scalarModel(2, func(x []float64) float64 { return unit * (x[0] + 2*x[1]) }), "method: quadrature")
		checkIndices(t, found.Aggregated.First, "x1 x2", 1e-13, 0.2, 0.8)
		if sd := found.Outputs[0].Value.SD.Value; !(math.Abs(sd/unit-math.Sqrt(5.0/12)) < 1e-13) || warnings(found) != "" {
			t.Errorf("in units of %g: sd %v, and %q", unit, sd, warnings(found))
		}
	}
}

func TestQuadratureRefusals(t *testing.T) {
	many, normal := scalarModel(50, nil), overLaws(nil, law.Uniform{Max: 1}, law.Normal{SD: 1})
	checkDecodeError(t, scalarModel(10, nil), "method: quadrature, level: 9", "10000000000 points", "limit is 1000000")
	checkDecodeError(t, many, "method: quadrature, rule: clenshaw-curtis, level: 4", "4352001 points")
	checkDecodeError(t, scalarModel(1000, nil), "method: quadrature, rule: trapezoid, grid: tensor, level: 60", "more than 1e308 points")
	checkDecodeError(t, many, "method: quadrature, rule: randomised, level: 30", "points; the limit")
	checkDecodeError(t, scalarModel(2, nil), "method: quadrature, rule: clenshaw-curtis, max_runs: 28", "29 points", "max_runs is 28")
	checkDecodeError(t, scalarModel(1, nil), "method: quadrature, rule: gauss-patterson, level: 8", "up to level 7")
	checkDecodeError(t, normal, "method: quadrature, rule: trapezoid", "x2 is unbounded")
	checkDecodeError(t, normal, "method: quadrature, rule: clenshaw-curtis", "x2 is unbounded")
	checkDecodeError(t, equicorrelated(t, normal, 0.5), "method: quadrature, order: 2", "independent inputs")
	checkDecodeError(t, overLaws(nil, law.Student{DF: 5, Scale: 1}), "method: quadrature", "up to level 1 for input x1")
	checkDecodeError(t, overLaws(nil, law.Student{DF: 1, Scale: 1}), "method: quadrature", "no Gauss rule")
	checkDecodeError(t, overLaws(nil, law.Seed{}), "method: quadrature", "is a seed")
}

func TestOneFailedNodeGivesNoNumber(t *testing.T) {
	for _, rule := range []string{"gauss", "clenshaw-curtis", "randomised"} {
		calls := 0
		found := withinCost(t, failingSum(func([]float64) bool { calls++; return calls == 7 }), "method: quadrature, max_failed: 1, rule: "+rule)
		if checkMentions(t, found.Reason, "1 of the runs failed"); found.State != result.Inconclusive || found.Failed != 1 || found.Outputs != nil {
			t.Errorf("%s: got %+v", rule, found)
		}
	}
}

func TestInterruptedQuadratureGivesItsHighestWholeLevel(t *testing.T) {
	model := reference.Ishigami().Model
	method, err := model.Decode(1, "method: quadrature, rule: clenshaw-curtis, level: 5")
	if err != nil {
		t.Fatal(err)
	}
	found, err := method.Run(t.Context(), reference.Session(newSpy(model).interruptAt(100), nil))
	want := withinCost(t, model, "method: quadrature, rule: clenshaw-curtis, level: 3")
	if err == nil || found.State != result.Running || asJSON(t, found.Outputs) != asJSON(t, want.Outputs) {
		t.Errorf("got %s, %v", asJSON(t, found), err)
	}
}

func TestRandomisedGridIsUnbiased(t *testing.T) {
	model := scalarModel(3, nil)
	model.Outputs = run.Layout{{Name: "y", Length: 2}}
	model.Function = func(y, x []float64) { y[0], y[1] = 1e9+8*x[0]*x[1]*x[2], 7 }
	found := withinCost(t, model, "method: quadrature, rule: randomised, replicates: 1024")
	y := found.Outputs[0].Value
	if math.Abs(y.Mean.Value-1e9-1) > 4*y.Mean.Stderr || math.Abs(y.Variance.Value-37.0/27) > 4*y.Variance.Stderr || y.Mean.Stderr > 0.03 {
		t.Errorf("got %+v and %+v", y.Mean, y.Variance)
	}
	if flat := found.Outputs[1].Value; flat.Mean.Low != 7 || flat.Variance.High != 0 {
		t.Errorf("got %+v and %+v", flat.Mean, flat.Variance)
	}
}
