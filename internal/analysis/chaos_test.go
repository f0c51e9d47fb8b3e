package analysis_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"alea/internal/analysis"
	"alea/internal/law"
	"alea/internal/random"
	"alea/internal/reference"
	"alea/internal/result"
	"alea/internal/run"
)

func chaos(t *testing.T, model reference.Model, options string) *result.Analysis {
	t.Helper()
	return withinCost(t, model, "method: chaos, "+options)
}

// indexErrors returns those of every index, after checking that there are some.
func indexErrors(t *testing.T, c reference.IndexCase, seed int, options string) (errors []float64) {
	t.Helper()
	found, err := c.Analyse(seed, options, reference.Checkpoints(nil))
	if err != nil || found.State != result.Finished {
		t.Fatalf("%s: %+v, %v", options, found, err)
	}
	for _, e := range reference.Compare(found, c.Truth()) {
		if e.Inputs != "" {
			errors = append(errors, math.Abs(e.Value-e.Truth))
		}
	}
	return errors
}

func seedsUnlessShort(seeds int) int {
	if testing.Short() {
		return 2
	}
	return seeds
}

func TestChaosFindsIshigamiFrom100Runs(t *testing.T) {
	var largest []float64
	for seed := range seedsUnlessShort(20) {
		largest = append(largest, slices.Max(indexErrors(t, reference.Ishigami(), seed+1, "method: chaos, samples: 100")))
	}
	if slices.Sort(largest); !(largest[len(largest)/2] <= 2e-4) {
		t.Errorf("the largest errors are %v", largest)
	}
}

// On kinks the picked terms leave the expansion too flat, by more than it misses.
func TestChaosIntervalsAllowForPickingTheTerms(t *testing.T) {
	t.Parallel()
	g, missed := reference.GFunction(), 0
	for seed := range seedsUnlessShort(12) {
		found, err := g.Analyse(seed+1, "method: chaos, samples: 200", reference.Checkpoints(nil))
		if err != nil {
			t.Fatal(err)
		}
		if found.Outputs[0].Value.Variance.High < g.Truth().Outputs[0].Value.Variance.Value {
			missed++
		}
	}
	if missed > 1 {
		t.Errorf("the variance is above its interval for %d seeds", missed)
	}
}

// The polynomial x1 + x1 x2 x3 x4 on (-1, 1) has the variances 1/3 and 1/81.
func TestChaosIsExactOnAPolynomial(t *testing.T) {
	for _, fit := range []string{"samples: 120", "samples: 120, degree: 4", "samples: 120, fit: regression, degree: 4", "samples: 120, fit: regression",
		"fit: projection, degree: 4", "fit: projection, degree: 4, grid: smolyak", "fit: projection, degree: 4, samples: 700"} {
		for _, size := range []struct{ offset, unit float64 }{{0, 1}, {1e9, 1}, {0, 1e-150}} {
			side := law.Uniform{Min: -1, Max: 1}
			model := overLaws(func(x []float64) float64 { return size.offset + size.unit*x[0]*(1+x[1]*x[3]*x[4]) }, side, side, nil, side, side)
			found := chaos(t, model, fit+", order: 4")
			y := found.Outputs[0].Value
			checkFirstMoments(t, found, size.offset, 28.0/81*size.unit*size.unit, 1e-5)
			checkIndices(t, y.First, "x1 x2 x4 x5", 1e-5, 27.0/28, 0, 0, 0)
			checkIndices(t, y.Total, "x1 x2 x4 x5", 1e-5, 1, 1.0/28, 1.0/28, 1.0/28)
			checkIndices(t, y.Higher, "x1,x2,x4,x5", 1e-5, 1.0/28)
			if !(y.Q2.Value > 1-1e-8) || y.Chaos.Unreliable || len(y.Second) != 6 || len(y.Third) != 4 || len(y.Observed) != len(y.Predicted) {
				t.Errorf("%s at %v: %s", fit, size, asJSON(t, y))
			}
		}
	}
}

func TestChaosTakesEveryLaw(t *testing.T) {
	identity, choice := func(x float64) float64 { return x }, law.NewChoice([]float64{1, 2, 5}, []float64{0.5, 0.25, 0.25})
	half, _ := law.Truncate(law.Normal{SD: 1}, 0, math.Inf(1))
	for _, c := range []struct {
		law            law.Marginal
		f              func(float64) float64
		options        string
		mean, variance float64
	}{
		{law.Normal{Mean: 10, SD: 0.1}, identity, "degree: 6", 10, 0.01},
		{law.Normal{Mean: 10, SD: 0.1}, identity, "degree: 6, fit: regression", 10, 0.01},
		{law.Gamma{Shape: 3, Scale: 2}, identity, "", 6, 12},
		{law.Triangular{Mode: 1, Max: 2}, identity, "", 1, 1.0 / 6},
		{half, func(x float64) float64 { return x * x }, "", 1, 2},
		{law.LogNormal{LogSD: 2}, math.Log, "", 0, 4},
		{law.LogUniform{Min: 1, Max: 1e6}, math.Log10, "", 3, 3},
		{law.Student{DF: 3, Scale: 1}, identity, "", 0, 3},
		{law.Student{DF: 1, Scale: 1}, math.Atan, "", 0, math.Pi * math.Pi / 12},
		{choice, func(x float64) float64 { return x * x }, "", 7.75, 100.6875},
		{choice, func(x float64) float64 { return x * x }, "fit: projection, degree: 2", 7.75, 100.6875},
	} {
		t.Run(fmt.Sprintf("%T %s", c.law, c.options), func(t *testing.T) {
			found := chaos(t, overLaws(func(x []float64) float64 { return c.f(x[0]) }, c.law), "samples: 60, "+c.options)
			checkFirstMoments(t, found, c.mean, c.variance, 1e-7)
		})
	}
}

// With a correlation of 0.9, u1 + u2 has the variance 3.8.
func TestChaosWithholdsOnlyTheIndicesOfTiedInputs(t *testing.T) {
	model, unit := scalarModel(3, func(x []float64) float64 { return x[0] + x[1] + x[2] }), law.Normal{SD: 1}
	copula, _ := law.NewCopula(law.CopulaSpec{Family: "gaussian", Measure: "correlation", Inputs: []int{0, 1}, Matrix: [][]float64{{1, 0.9}, {0.9, 1}}})
	model.Inputs = law.NewJoint(reference.Alike(3, unit).Inputs(), copula)
	for _, fit := range []string{"samples: 30", "fit: projection"} {
		found := chaos(t, model, fit+", order: 2")
		checkFirstMoments(t, found, 0, 4.8, 1e-9)
		y := found.Outputs[0].Value
		checkIndices(t, y.Total[2:], "x3", 1e-9, 1/4.8)
		if y.First[0].Value.Defined() || y.Total[1].Value.Defined() || y.Second[2].Value.Defined() {
			t.Errorf("got %s", asJSON(t, y.Indices))
		}
		checkMentions(t, warnings(found), "no indices for x1, x2", "groups")
		checkIndices(t, chaos(t, model, fit+", groups: {both: [x1, x2]}").Aggregated.First, "both x3", 1e-9, 3.8/4.8, 1/4.8)
	}
}

func TestChaosAggregatesAndSkipsAConstant(t *testing.T) {
	model := reference.TwoOutputs().Model
	model.Outputs = run.Layout{{Name: "y1"}, {Name: "y2"}, {Name: "c"}}
	inner := model.Function
	model.Function = func(y, x []float64) { inner(y, x); y[2] = 192.53 }
	for _, fit := range []string{"samples: 20, test: 5", "fit: projection"} {
		found := chaos(t, model, fit)
		checkIndices(t, found.Aggregated.First, "x1 x2 x3", 1e-12, 1.0/14, 4.0/14, 9.0/14)
		if c := found.Outputs[2].Value; c.Mean.Value != 192.53 || c.Variance.Value != 0 || c.First[0].Value.Defined() || !found.Aggregated.First[0].Value.HasInterval() {
			t.Errorf("got %s", asJSON(t, found))
		}
		checkMentions(t, warnings(found), "no indices for c")
	}
}

func TestChaosFlagsAFitOfNoise(t *testing.T) {
	noise := scalarModel(6, func(x []float64) float64 {
		return random.Key(math.Float64bits(x[0] + math.Pi*x[1] + x[2]*x[3] + x[4]/x[5])).Uniform(0)
	})
	for _, options := range []string{"samples: 12", "samples: 30, degree: 5", "samples: 100", "samples: 90, fit: regression, degree: 3", "samples: 100, fit: projection", "fit: projection, degree: 2"} {
		for seed := range seedsUnlessShort(4) {
			found, _ := noise.Analyse(seed, "method: chaos, "+options, nil)
			y := found.Outputs[0].Value
			if index := y.Total[0].Value; !(y.Q2.Value < 0.5) || !y.Chaos.Unreliable || index.Reason == "" || index.High-index.Low < 0.5 {
				t.Errorf("%s: Q² is %v, with %+v", options, y.Q2.Value, index)
			}
			checkMentions(t, warnings(found), "fits y (Q² ", "not reliable")
		}
	}
}

func TestChaosRefusesBeforeAnyRun(t *testing.T) {
	six, fifty := scalarModel(6, nil), scalarModel(50, nil)
	checkDecodeError(t, six, "method: chaos, fit: regression, degree: 4, samples: 210", "210 terms", "at least 212 runs", "fit: lars")
	checkDecodeError(t, fifty, "method: chaos, degree: 5", "3478761 terms", "memory")
	checkDecodeError(t, fifty, "method: chaos, degree: 60, fit: regression", "more than 2147483647 terms")
	checkDecodeError(t, fifty, "method: chaos, samples: 2000000000", "memory")
	checkDecodeError(t, fifty, "method: chaos, degree: 9, fit: projection", "needs a grid of")
	checkDecodeError(t, six, "method: chaos, samples: 3", "samples", "5")
	checkDecodeError(t, six, "method: chaos, norm: 2", "at most 1")
	checkDecodeError(t, six, "method: chaos, grid: tensor", "needs fit: projection")
	checkDecodeError(t, overLaws(nil, law.Student{DF: 5, Scale: 1}), "method: chaos, fit: projection", "x1", "too heavy")
	checkDecodeError(t, overLaws(nil, nil), "method: chaos", "every input is constant")
}

func TestChaosDropsFailedRuns(t *testing.T) {
	model := failingSum(func(x []float64) bool { return x[0] > 0.9 })
	if found := chaos(t, model, "samples: 64"); found.State != result.Inconclusive || len(found.Outputs) > 0 {
		t.Errorf("got %+v", found)
	}
	found := chaos(t, model, "samples: 64, max_failed: 0.2")
	checkFirstMoments(t, found, 1, 1.0/6, 1e-9)
	checkMentions(t, warnings(found), "runs failed")
	checkMentions(t, chaos(t, model, "fit: projection, max_failed: 0.9").Reason, "every one of its points")
}

// countedDecisions records in memory, and counts the choices that were made.
type countedDecisions struct {
	recorded map[string][]float64
	made     int
}

func (d *countedDecisions) Decide(key string, choose func() []float64) ([]float64, error) {
	if d.recorded[key] == nil {
		d.recorded[key] = choose()
		d.made++
	}
	return d.recorded[key], nil
}

func TestExpansionsAreRecordedAndIgnoreBlocks(t *testing.T) {
	model := reference.Ishigami().Model
	for options, fits := range map[string]int{"method: chaos, samples: 40, test: 9": 1, "method: chaos, samples: 70, fit: regression": 1, "method: sobol, assist: chaos, samples: 16": 8} {
		method, _ := model.Decode(1, options)
		decisions, texts := &countedDecisions{recorded: map[string][]float64{}}, map[string]bool{}
		for _, size := range []int{64, 3} {
			session := reference.Session(reference.Evaluator{Model: model, BlockSize: func() int { return size }}, reference.Checkpoints{})
			session.Decisions = decisions
			found, _ := method.Run(t.Context(), session)
			texts[asJSON(t, found)] = true
		}
		if texts[asJSON(t, withinCheckpoints(t, model, options))] = true; decisions.made != fits || len(texts) != 1 {
			t.Errorf("%s: %d fits gave %d results", options, decisions.made, len(texts))
		}
		interrupted := newSpy(model).interruptAt(5)
		interrupted.BlockSize = func() int { return 5 }
		if found, err := method.Run(t.Context(), reference.Session(interrupted, reference.Checkpoints{})); err == nil || found.State != result.Running || found.Runs == 0 {
			t.Errorf("%s: an interruption gives %+v, %v", options, found, err)
		}
	}
}

func withinCheckpoints(t *testing.T, model reference.Model, options string) *result.Analysis {
	t.Helper()
	found, err := model.Analyse(1, options, reference.Checkpoints{})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestChaosPredicts(t *testing.T) {
	choice := law.NewChoice([]float64{1, 2, 5}, []float64{0.5, 0.25, 0.25})
	model := overLaws(func(x []float64) float64 { return x[0]*x[2]*x[2] + x[1] }, law.Gamma{Shape: 2, Scale: 1}, nil, choice)
	for _, options := range []string{"samples: 40", "fit: projection"} {
		method, _ := model.Decode(1, "method: chaos, "+options)
		fitted, _, err := method.(analysis.Fitter).Fit(t.Context(), reference.Session(reference.Evaluator{Model: model}, nil))
		if err != nil {
			t.Fatal(err)
		}
		y := run.NewMatrix(2, 1)
		if fitted.Predict(run.Matrix{Rows: 2, Columns: 3, Values: []float64{0.5, 2, 5, 3, 2, 2}}, y); math.Abs(y.Values[0]-14.5)+math.Abs(y.Values[1]-14) > 1e-9 {
			t.Errorf("%s predicts %v", options, y.Values)
		}
	}
}
