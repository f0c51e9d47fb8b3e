package analysis_test

import (
	"math"
	"slices"
	"testing"

	"alea/internal/law"
	"alea/internal/reference"
	"alea/internal/result"
)

func TestCorrelationFindsTheTrueCoefficients(t *testing.T) {
	for _, c := range reference.CorrelationCases() {
		for _, sampler := range []string{"random", "sobol"} {
			found := concluded(t, c.Model, "method: correlation, samples: 4096, sampler: "+sampler)
			for _, coefficient := range c.Compare(found.Outputs[0].Value) {
				checkHeld(t, c.Name+" "+coefficient.Kind+" "+coefficient.Inputs, coefficient.Estimate, coefficient.Truth, 0.2)
			}
		}
	}
}

func TestCorrelationNamesTheAssumptionThatFails(t *testing.T) {
	steep := scalarModel(2, func(x []float64) float64 { return math.Exp(200 * x[0]) })
	found := concluded(t, steep, "method: correlation")
	checkMentions(t, warnings(found), "not linear, so go by spearman")
	if y := found.Outputs[0].Value; math.Abs(y.Spearman[0].Value.Low-1) > 1e-12 || y.PRCC[1].Value.Defined() {
		t.Errorf("a monotone function of x1 gives %+v", y)
	}
	checkMentions(t, warnings(concluded(t, reference.Ishigami().Model, "method: correlation")), "R² is below 0.7 for y", "nor monotone")
	checkRefusals(t, steep, "correlation", map[string]string{"samples: 5": "at least 6 runs", "samples: 1e8": "in memory"})
}

func TestRoundingGivesNoPartialCorrelation(t *testing.T) {
	model := scalarModel(3, func(x []float64) float64 { return 1e9 + x[0] + 2*x[1] })
	if pcc := concluded(t, model, "method: correlation").Outputs[0].Value.PCC; pcc[0].Value.Value != 1 || pcc[2].Value.Defined() {
		t.Errorf("got %+v, want 1 for x1 and nothing for the unused x3", pcc)
	}
}

// tiedSum is u1 + u2, for standard normal inputs of correlation 0.6.
func tiedSum(t *testing.T) reference.Model {
	t.Helper()
	copula, err := law.NewCopula(law.CopulaSpec{Family: "gaussian", Inputs: []int{0, 1}, Measure: "correlation", Matrix: [][]float64{{1, 0.6}, {0.6, 1}}})
	if err != nil {
		t.Fatal(err)
	}
	model := scalarModel(2, func(x []float64) float64 { return x[0] + x[1] })
	model.Inputs = law.NewJoint(reference.Alike(2, law.Normal{SD: 1}).Inputs(), copula)
	return model
}

func TestIndicesOfDependentInputs(t *testing.T) {
	model := tiedSum(t)
	linear, byRank := concluded(t, model, "method: correlation"), concluded(t, model, "method: sobol, estimator: rank")
	checkHeld(t, "pearson", linear.Outputs[0].Value.Pearson[0].Value, math.Sqrt(0.8), 0.05)
	checkHeld(t, "src", linear.Outputs[0].Value.SRC[0].Value, 1/math.Sqrt(3.2), 0.08)
	checkHeld(t, "first", byRank.Outputs[0].Value.First[0].Value, 0.8, 0.1)
	checkMentions(t, warnings(linear), "x1, x2 are not independent")
	checkMentions(t, warnings(byRank), "x1, x2 are not independent", "total indices need a pick-freeze design")
	checkRefusals(t, model, "fast", map[string]string{"samples: 999": "needs independent inputs", "samples: 99": "at least 134 runs"})
	checkRefusals(t, model, "mckay", map[string]string{"samples: 999": "needs independent inputs", "samples: 9": "at least 32 runs"})
	checkRefusals(t, model, "sobol", map[string]string{"estimator: rank, order: 2": "needs a pick-freeze design"})
}

var firstOrderMethods = []string{"sobol, estimator: rank, samples: 8192", "sobol, estimator: rank, samples: 8192, sampler: sobol", "mckay, samples: 16384", "fast, samples: 16384"}

func TestFirstOrderMethodsFindTheTrueIndices(t *testing.T) {
	for _, c := range []reference.IndexCase{reference.Ishigami(), reference.Beam()} {
		for _, options := range firstOrderMethods {
			for _, index := range c.CompareIndices(concluded(t, c.Model, "method: "+options).Outputs[0].Value) {
				checkHeld(t, c.Name+" "+options+" "+index.Kind+" "+index.Inputs, index.Estimate, index.Truth, 0.2)
			}
		}
	}
}

func TestFirstOrderMethodsTakeChoicesAndConstants(t *testing.T) {
	// Both terms have variance 1/4.
	model := scalarModel(3, func(x []float64) float64 { return x[0] + x[1]*x[2] })
	model.Inputs = law.Independent(law.Input{Name: "coin", Law: law.NewChoice([]float64{0, 1}, []float64{1, 1})},
		law.NewConstant("k", 0.5), law.Input{Name: "u", Law: law.Normal{SD: 1}})
	for _, options := range firstOrderMethods {
		for _, index := range concluded(t, model, "method: "+options).Outputs[0].Value.First {
			checkHeld(t, options+" "+index.Name, index.Value, 0.5, 0.15)
		}
	}
}

func TestIndicesIgnoreOffsetsAndUnits(t *testing.T) {
	for _, options := range []string{"correlation", "sobol, estimator: rank", "mckay", "fast"} {
		found := concluded(t, mixedOutputs(), "method: "+options)
		checkMentions(t, warnings(found), "no indices for flat")
		all := func(output int) result.Map[result.Estimate] {
			y := found.Outputs[output].Value
			return slices.Concat(y.First, y.Total, y.Pearson, y.SRC, y.PCC)
		}
		for i, want := range all(0) {
			far, tiny, flat := all(2)[i].Value, all(3)[i].Value, all(4)[i].Value
			if !(math.Abs(far.Low-want.Value.Low) < 1e-4 && math.Abs(tiny.High-want.Value.High) < 1e-9) || flat.Defined() {
				t.Errorf("%s: %+v becomes %+v, %+v and %+v", options, want, far, tiny, flat)
			}
		}
	}
}

// The seed makes half of the variance.
func TestASeedGetsItsTrueIndexOrNone(t *testing.T) {
	model := scalarModel(2, func(x []float64) float64 { return x[0] + math.Mod(x[1]*math.Phi, 1) })
	model.Inputs = law.Independent(model.Inputs.Inputs()[0], law.NewSeed("s"))
	checkIndices(t, concluded(t, model, "method: mckay").Outputs[0].Value.First, "x1 s", 0.1, 0.5, 0.5)
	found := concluded(t, model, "method: sobol, estimator: rank")
	if first := found.Outputs[0].Value.First; !(math.Abs(first[0].Value.Value-0.5) < 0.1) || first[1].Value.Defined() {
		t.Errorf("got %+v", first)
	}
	checkMentions(t, warnings(found), "no index for s")
	checkRefusals(t, model, "fast", map[string]string{"samples: 1000": "s is a seed"})
}
