package analysis_test

import (
	"math"
	"testing"

	"alea/internal/law"
	"alea/internal/reference"
	"alea/internal/run"
)

func rmsIndexError(t *testing.T, c reference.IndexCase, seeds int, options string) float64 {
	t.Helper()
	var squares, count float64
	for seed := range seeds {
		for _, miss := range indexErrors(t, c, seed+1, "method: sobol, "+options) {
			squares, count = squares+miss*miss, count+1
		}
	}
	return math.Sqrt(squares / count)
}

func TestAssistFindsIshigamiFrom320Runs(t *testing.T) {
	if rms := rmsIndexError(t, reference.Ishigami(), seedsUnlessShort(5), "samples: 64, assist: chaos"); !(rms <= 0.002) {
		t.Errorf("the rms error is %v", rms)
	}
}

func TestAssistDoesNoHarm(t *testing.T) {
	if testing.Short() {
		t.Skip("many fits")
	}
	for _, c := range []reference.IndexCase{reference.GFunction(), reference.Jump(), reference.HalfStep()} {
		if with, without := rmsIndexError(t, c, 3, "samples: 64, assist: chaos"), rmsIndexError(t, c, 3, "samples: 64"); !(with <= 1.1*without) {
			t.Errorf("%s: the rms error is %v, and %v without", c.Name, with, without)
		}
	}
}

// A control that is the model leaves only its exact moments, so this checks each of
// them. The variances are 1/3 (x1), 4/9 (x2, x3) and 1/27 (x1, x3, x4).
func TestAssistIsExactOnAPolynomial(t *testing.T) {
	side := law.Uniform{Min: -1, Max: 1}
	model := overLaws(func(x []float64) float64 { return 1e6 + x[0] + 2*x[1]*x[2] + x[0]*x[2]*x[3] }, side, side, side, side, nil, side)
	for _, options := range []string{"order: 2", "order: 3, estimator: jansen", "order: 2, estimator: martinez, sampler: random",
		"order: 2, estimator: saltelli, replicates: 5", "order: 2, estimator: mauntz-kucherenko, sampler: lhs"} {
		found := sobol(t, model, "samples: 32, assist: chaos, "+options)
		y := found.Outputs[0].Value
		checkFirstMoments(t, found, 1e6, 22.0/27, 1e-8)
		checkIndices(t, y.First, "x1 x2 x3 x4 x6", 1e-8, 9.0/22, 0, 0, 0, 0)
		checkIndices(t, y.Total, "x1 x2 x3 x4 x6", 1e-8, 10.0/22, 12.0/22, 13.0/22, 1.0/22, 0)
		checkIndices(t, y.Second[3:6], "x1,x6 x2,x3 x2,x4", 1e-8, 0, 12.0/22, 0)
		if len(y.Third) > 0 {
			checkIndices(t, y.Third[3:4], "x1,x3,x4", 1e-8, 1.0/22)
		}
	}
	checkIndices(t, sobol(t, model, "samples: 32, assist: chaos, groups: [a, b, b, a, c]").Aggregated.First, "a b c", 1e-8, 9.0/22, 12.0/22, 0)
	if found := sobol(t, model, "assist: chaos, stop: {width: 0.001}"); found.Samples != 64 {
		t.Errorf("it stops at %d rows", found.Samples)
	}
}

func TestAssistIsKeptByOutput(t *testing.T) {
	model := reference.HalfStep().Model
	step := model.Function
	model.Outputs = run.Layout{{Name: "step"}, {Name: "smooth"}, {Name: "constant"}}
	model.Function = func(y, x []float64) { step(y, x); y[1], y[2] = math.Exp(x[0]*x[1]), 3 }
	plain, assisted := sobol(t, model, "samples: 128"), sobol(t, model, "samples: 128, assist: chaos")
	for i, want := range []int{0, 8, 0} {
		with, without := assisted.Outputs[i].Value, plain.Outputs[i].Value
		if same := asJSON(t, with.Indices) == asJSON(t, without.Indices); with.Assisted.Kept != want || same != (want == 0) {
			t.Errorf("%s: kept in %d replicates", assisted.Outputs[i].Name, with.Assisted.Kept)
		}
	}
	if assisted.Runs != plain.Runs {
		t.Errorf("%d runs, and %d without", assisted.Runs, plain.Runs)
	}
}

func TestAssistOptions(t *testing.T) {
	model := reference.Ishigami().Model
	if notes := decodeSobol(t, model, "assist: chaos").Cost().Notes; notes != nil {
		t.Errorf("got the notes %q", notes)
	}
	checkMentions(t, warnings(sobol(t, model, "samples: 8, assist: chaos")), "assist is not used")
	checkDecodeError(t, model, "method: sobol, assist: kriging", "chaos")
	checkDecodeError(t, model, "method: sobol, assist: chaos, replicates: 2", "from 4 to 64 replicates")
	checkDecodeError(t, model, "method: sobol, assist: chaos, samples: 100000000", "memory")
}
