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

// checkTruth requires every estimate to be near its true value, both in absolute
// terms and by its own standard error, and there to be that many indices an output.
func checkTruth(t *testing.T, c reference.IndexCase, found *result.Analysis, indices int, tolerance float64) {
	t.Helper()
	comparisons := reference.Compare(found, c.Truth())
	want := indices + 2
	if outputs := len(c.Outputs); outputs > 1 {
		want = outputs*want + indices
	}
	if found.State != result.Finished || len(comparisons) != want {
		t.Fatalf("got state %s and %d estimates, want %d", found.State, len(comparisons), want)
	}
	for _, e := range comparisons {
		limit := tolerance
		if e.Inputs == "" {
			limit *= e.Truth
		}
		// Student's law on 7 degrees of freedom passes 10 once in 50,000 draws.
		if miss := math.Abs(e.Value - e.Truth); !(miss <= limit && miss <= 10*e.Stderr+1e-12) || !e.HasInterval() {
			t.Errorf("%s %s %s: got %+v, want %v", e.Output, e.Kind, e.Inputs, e.Estimate, e.Truth)
		}
	}
}

func TestSobolFindsTheTrueIndices(t *testing.T) {
	for _, c := range reference.IndexCases() {
		indices := 2 * len(c.Inputs.Varying())
		for _, estimator := range []string{"auto", "saltelli", "jansen", "mauntz-kucherenko", "martinez"} {
			t.Run(c.Name+"/"+estimator, func(t *testing.T) {
				checkTruth(t, c, sobol(t, c.Model, "samples: 32768, estimator: "+estimator), indices, 0.015)
			})
		}
		for _, options := range []string{"lhs", "random", "random, interval: bootstrap", "random, interval: replicates"} {
			t.Run(c.Name+"/"+options, func(t *testing.T) {
				checkTruth(t, c, sobol(t, c.Model, "samples: 32768, sampler: "+options), indices, 0.04)
			})
		}
	}
}

func TestSobolFindsInteractions(t *testing.T) {
	for _, test := range []struct {
		reference.IndexCase
		order, indices, rowRuns int
	}{
		{reference.Ishigami(), 2, 6 + 3, 8},
		{reference.Ishigami(), 3, 6 + 3 + 1, 8},
		{reference.GFunction(), 2, 16 + 28, 18},
		{reference.Beam(), 2, 8 + 6, 10},
		{reference.Beam(), 3, 8 + 6 + 4, 16},
		{reference.TwoOutputs(), 3, 6 + 3 + 1, 8},
	} {
		for _, options := range []string{"estimator: auto", "estimator: jansen", "estimator: martinez", "sampler: random"} {
			t.Run(fmt.Sprint(test.Name, "/", test.order, "/", options), func(t *testing.T) {
				found := sobol(t, test.Model, fmt.Sprintf("samples: 32768, order: %d, %s", test.order, options))
				checkTruth(t, test.IndexCase, found, test.indices, 0.04)
				if found.Runs != 32768*test.rowRuns {
					t.Errorf("got %d runs, want %d a row", found.Runs, test.rowRuns)
				}
			})
		}
	}
}

// In a product of centred factors, all the variance is the interaction of them all.
func TestSobolFindsAPureTriple(t *testing.T) {
	model := scalarModel(4, func(x []float64) float64 { return (x[0] - 0.5) * (x[1] - 0.5) * (x[3] - 0.5) })
	found := sobol(t, model, "samples: 16384, order: 3").Aggregated
	checkIndices(t, found.Second, "x1,x2 x1,x3 x1,x4 x2,x3 x2,x4 x3,x4", 0.03, 0, 0, 0, 0, 0, 0)
	checkIndices(t, found.Third, "x1,x2,x3 x1,x2,x4 x1,x3,x4 x2,x3,x4", 0.03, 0, 1, 0, 0)
}

func TestSobolFindsMirroredPairs(t *testing.T) {
	// The variances are 1/144, 4/144 and 1/144.
	model := scalarModel(5, func(x []float64) float64 {
		return (x[0]-0.5)*(x[2]-0.5) + 2*(x[1]-0.5)*(x[2]-0.5) + x[3]/math.Sqrt(12)
	})
	checkIndices(t, sobol(t, model, "samples: 16384, order: 2").Aggregated.Second,
		"x1,x2 x1,x3 x1,x4 x1,x5 x2,x3 x2,x4 x2,x5 x3,x4 x3,x5 x4,x5", 0.02, 0, 1.0/6, 0, 0, 4.0/6, 0, 0, 0, 0, 0)
}

func TestSobolIgnoresAnOffset(t *testing.T) {
	for _, options := range []string{"", "sampler: random", "sampler: random, interval: bootstrap", "estimator: saltelli"} {
		plain := sobol(t, scalarModel(2, func(x []float64) float64 { return x[0] + 2*x[1] }), options)
		offset := sobol(t, scalarModel(2, func(x []float64) float64 { return 1e9 + x[0] + 2*x[1] }), options)
		checkIndices(t, offset.Aggregated.First, "x1 x2", 0.07, 0.2, 0.8)
		for i, index := range offset.Aggregated.First {
			got, want := index.Value, plain.Aggregated.First[i].Value
			if !(math.Abs(got.Low-want.Low)+math.Abs(got.High-want.High) < 1e-6) {
				t.Errorf("%s: got %+v, want %+v", options, got, want)
			}
		}
	}
}

func TestSobolGivesNoIndexToAConstantOutput(t *testing.T) {
	for name, f := range map[string]func(x []float64) float64{
		"exact":    func([]float64) float64 { return 192.53 },
		"zero":     func([]float64) float64 { return 0 },
		"rounding": func(x []float64) float64 { return (192.53 + x[0]) - x[0] + x[1] - x[1] },
	} {
		alone := scalarModel(2, f)
		beside := reference.Model{Inputs: alone.Inputs, Outputs: run.Layout{{Name: "y"}, {Name: "z"}},
			Function: func(y, x []float64) { y[0], y[1] = f(x), 1e-20*(x[0]+2*x[1]) }}
		for _, model := range []reference.Model{alone, beside} {
			found := sobol(t, model, "")
			y := found.Outputs[0].Value
			if found.State != result.Finished || y.First[0].Value.Defined() || y.Total[1].Value.Defined() || y.Variance.Value != 0 {
				t.Errorf("%s: got %s", name, asJSON(t, found))
			}
			checkMentions(t, y.First[0].Value.Reason, "template")
			checkMentions(t, warnings(found), "no indices for y:")
			if len(model.Outputs) == 1 {
				checkMentions(t, found.Aggregated.First[0].Value.Reason, "does not vary")
				continue
			}
			checkIndices(t, found.Outputs[1].Value.First, "x1 x2", 0.01, 0.2, 0.8)
			checkIndices(t, found.Aggregated.First, "x1 x2", 0.01, 0.2, 0.8)
		}
	}
}

func TestSobolWorksOnTinySamples(t *testing.T) {
	model := scalarModel(3, func(x []float64) float64 { return x[0] + x[1]*x[2] })
	model.Inputs = reference.Alike(3, law.Normal{SD: 1})
	for _, options := range []string{"sampler: sobol", "sampler: lhs", "sampler: random", "sampler: random, interval: bootstrap"} {
		for _, samples := range []int{2, 3, 8, 9} {
			found := sobol(t, model, fmt.Sprintf("samples: %d, %s", samples, options))
			index := found.Aggregated.Total[0].Value
			if found.Failed > 0 || found.Samples != samples || !index.Defined() || samples >= 8 && !index.HasInterval() {
				t.Errorf("%s, %d samples: got %s", options, samples, asJSON(t, found))
			}
		}
	}
}

func TestSobolGroups(t *testing.T) {
	uniform := law.Uniform{Max: 1}
	model := scalarModel(0, func(x []float64) float64 { return x[0] + x[1]*x[2] + x[3] })
	model.Inputs = law.Independent(law.Input{Name: "x1", Law: uniform}, law.NewConstant("k", 1),
		law.Input{Name: "x2", Law: uniform}, law.Input{Name: "x3", Law: uniform})
	for groups, names := range map[string]string{
		"[b, a, b]": "b a", "[b, c, a, b]": "b a", "{a: [x2], b: [x3, x1]}": "b a", "{b: [x1, k, x3]}": "b x2", "{x1: [x1, x3], c: k}": "x1 x2",
	} {
		found := sobol(t, model, "groups: "+groups)
		checkIndices(t, found.Aggregated.First, names, 0.01, 2.0/3, 1.0/3)
		checkIndices(t, found.Aggregated.Total, names, 0.01, 2.0/3, 1.0/3)
	}
	single := sobol(t, model, "groups: {all: [x1, x2, x3]}, order: 2, estimator: saltelli")
	checkIndices(t, single.Aggregated.First, "all", 0, 1)
	checkIndices(t, single.Aggregated.Total, "all", 0, 1)
	checkIndices(t, sobol(t, model, "").Aggregated.First, "x1 x2 x3", 0.01, 1.0/3, 1.0/3, 1.0/3)
}

func TestSobolTakesDependentInputsOnlyAsAGroup(t *testing.T) {
	copula, err := law.NewCopula(law.CopulaSpec{
		Family: "gaussian", Inputs: []int{0, 2}, Measure: "correlation", Matrix: [][]float64{{1, 0.9}, {0.9, 1}},
	})
	if err != nil {
		t.Fatal(err)
	}
	model := scalarModel(0, func(x []float64) float64 { return x[0] + x[1] + x[2] })
	model.Inputs = law.NewJoint(reference.Alike(3, law.Normal{SD: 1}).Inputs(), copula)
	for _, options := range []string{"", "groups: {g: [x1, x2]}"} {
		_, err := model.Decode(1, "method: sobol, "+options)
		checkMentions(t, fmt.Sprint(err), "x1, x3 depend on each other", "groups: {together: [x1, x3]}")
	}
	checkIndices(t, sobol(t, model, "samples: 4096, groups: {g: [x1, x3]}").Aggregated.First, "g x2", 0.01, 3.8/4.8, 1/4.8)
}

// Beyond a few outputs, the delta method's aggregate falls back on batches.
func TestSobolAggregatesALongVector(t *testing.T) {
	scalar := scalarModel(2, func(x []float64) float64 { return x[0] + 2*x[1] })
	want := sobol(t, scalar, "samples: 4096, sampler: random").Aggregated.First[0].Value
	for length, tolerance := range map[int]float64{3: 1e-9, 40: 0.4} {
		vector := reference.Model{Inputs: scalar.Inputs, Outputs: run.Layout{{Name: "y", Length: length}}, Function: func(y, x []float64) {
			for i := range y {
				y[i] = float64(i) * (x[0] + 2*x[1])
			}
		}}
		got := sobol(t, vector, "samples: 4096, sampler: random").Aggregated.First[0].Value
		if !(math.Abs(got.Value-want.Value) < 1e-12 && math.Abs(got.Stderr/want.Stderr-1) < tolerance) {
			t.Errorf("length %d: got %+v, want %+v", length, got, want)
		}
	}
}

func BenchmarkSobolInMemory(b *testing.B) {
	for _, sampler := range []string{"sobol", "lhs", "random"} {
		b.Run(sampler, func(b *testing.B) {
			for b.Loop() {
				sobol(b, reference.Ishigami().Model, "samples: 2^20, sampler: "+sampler)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*5<<20), "ns/run")
		})
	}
}
