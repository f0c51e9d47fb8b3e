package analysis_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"alea/internal/law"
	"alea/internal/plan"
	"alea/internal/reference"
	"alea/internal/result"
	"alea/internal/run"
)

// concluded runs an analysis that must finish.
func concluded(t *testing.T, model reference.Model, options string) *result.Analysis {
	t.Helper()
	found, err := model.Analyse(1, options, reference.Checkpoints(nil))
	if err != nil || found.State != result.Finished {
		t.Fatalf("%s: %+v, %v", options, found, err)
	}
	return found
}

// checkHeld requires the truth within twice the interval, and that no wider than a width.
func checkHeld(t *testing.T, what string, got result.Estimate, truth, width float64) {
	t.Helper()
	if !(2*got.Low-got.Value <= truth && truth <= 2*got.High-got.Value && got.High-got.Low <= width) {
		t.Errorf("%s: got %+v, want %v within a width of %v", what, got, truth, width)
	}
}

func checkRefusals(t *testing.T, model reference.Model, method string, refusals map[string]string) {
	t.Helper()
	for options, words := range refusals {
		_, err := model.AnalyseDrawing(law.Uniform{Min: 0.5, Max: 1}, 1, "method: "+method+", "+options)
		checkMentions(t, fmt.Sprint(options, ": ", err), words)
	}
}

func TestMomentsOnEverySampler(t *testing.T) {
	c := reference.ExpOfUniform()
	for _, sampler := range plan.Samplers {
		width := 0.001 // even points must be far better than random ones
		if sampler == plan.Random {
			width = 0.03
		}
		y := concluded(t, c.Model, "method: moments, samples: 8192, sampler: "+sampler).Outputs[0].Value
		checkHeld(t, sampler, *y.Mean, c.Mean, width)
		checkHeld(t, sampler, *y.Variance, c.Variance, width)
		checkHeld(t, sampler, *y.SD, math.Sqrt(c.Variance), width)
		if median := y.Percentiles[50]; math.Abs(median-math.Sqrt(math.E)) > 0.08 {
			t.Errorf("%s: median %v", sampler, median)
		}
	}
}

func TestTwoRunsClaimNoExactVariance(t *testing.T) {
	c := reference.ExpOfUniform()
	for _, sampler := range plan.Samplers {
		if got := concluded(t, c.Model, "method: moments, samples: 2, sampler: "+sampler).Outputs[0].Value.Variance; !(got.Low == 0 && got.High > 10*got.Value) {
			t.Errorf("%s: got %+v", sampler, got)
		}
	}
}

func TestMomentsWarnOfALawWithNoVariance(t *testing.T) {
	model := scalarModel(1, func(x []float64) float64 { return x[0] })
	for df, wild := range map[float64]bool{1: true, 2: true, 2.5: false, 30: false} {
		model.Inputs = reference.Alike(1, law.Student{DF: df, Location: 1e9, Scale: 1})
		if said := warnings(concluded(t, model, "method: moments")); strings.Contains(said, "tails of x1 are too heavy") != wild {
			t.Errorf("df %v: %q", df, said)
		}
	}
}

func TestEveryVarianceWarnsOfALawWithNone(t *testing.T) {
	model := scalarModel(2, func(x []float64) float64 { return x[0] })
	model.Inputs = law.Independent(law.Input{Name: "x", Law: law.Student{DF: 1.5, Scale: 1}}, law.NewConstant("n", 1))
	for _, method := range []string{
		"sobol", "sobol, estimator: rank", "fast", "mckay", "correlation", "chaos, samples: 30",
		"multilevel, budget: 300, levels: [{cost: 1, constants: {n: 2}}, {cost: 2}]",
	} {
		checkMentions(t, warnings(concluded(t, model, "method: "+method)), "tails of x are too heavy")
	}
}

func TestASmallOrShortenedSampleIsWarnedOf(t *testing.T) {
	model := reference.ExpOfUniform().Model
	for _, method := range []string{
		"sobol", "sobol, estimator: rank", "fast", "mckay", "correlation", "moments", "quantile",
		"monte-carlo, event: y > 2", "chaos", "kriging", "response-surface",
	} {
		checkMentions(t, warnings(concluded(t, model, "samples: 1024, max_runs: 140, method: "+method)), "of the 1024 samples")
	}
	checkMentions(t, warnings(sobol(t, model, "samples: 16")), "intervals are often too narrow")
}

func TestMaxRunsIsCountedInRunsAndNotInPairs(t *testing.T) {
	found := concluded(t, reference.ExpOfUniform().Model, "method: moments, reduction: antithetic, samples: 100, max_runs: 40")
	checkMentions(t, warnings(found), "only 40 of the 100 samples")
}

func TestSobolIndicesOnEverySampler(t *testing.T) {
	c := reference.Ishigami()
	for _, sampler := range plan.Samplers {
		for _, index := range c.CompareIndices(sobol(t, c.Model, "samples: 2048, sampler: "+sampler).Outputs[0].Value) {
			checkHeld(t, sampler+" "+index.Kind+" "+index.Inputs, index.Estimate, index.Truth, 0.2)
		}
	}
}

// Each variance is a closed form for exp(x) on U(0, 1).
func TestReductionsReachTheirVariances(t *testing.T) {
	c, covariance := reference.ExpOfUniform(), (3-math.E)/2
	within, sds := 0.0, 0.0
	for k := range 4 {
		low, high := math.Exp(float64(k)/4), math.Exp(float64(k+1)/4)
		variance := 2*(high*high-low*low) - 16*(high-low)*(high-low)
		within, sds = within+variance/4, sds+math.Sqrt(variance)/4
	}
	for reduction, want := range map[string]float64{
		"{control: 1 + x1, mean: 1.5, coefficient: 1}":    0.0437,
		"{control: 1 + x1, mean: 1.5}":                    c.Variance - 12*covariance*covariance,
		"antithetic":                                      c.Variance + math.E - c.Mean*c.Mean,
		"{stratified: x1, strata: 4}":                     within,
		"{stratified: x1, strata: 4, allocation: neyman}": sds * sds,
	} {
		y := concluded(t, c.Model, "method: moments, samples: 65536, reduction: "+reduction).Outputs[0].Value
		checkHeld(t, reduction, *y.Mean, c.Mean, 0.005)
		checkHeld(t, reduction, *y.Variance, c.Variance, 0.005)
		if math.Abs(y.ReducedVariance.Value/want-1) > 0.12 || math.Abs(y.Gain.Value*want/c.Variance-1) > 0.12 {
			t.Errorf("%s: variance %v and gain %v, want %v and %v", reduction, y.ReducedVariance.Value, y.Gain.Value, want, c.Variance/want)
		}
	}
}

func TestNeymanSpendsWhereTheOutputSpreads(t *testing.T) {
	model := scalarModel(2, func(x []float64) float64 { return x[1] * math.Floor(x[0]+0.25) })
	found := concluded(t, model, "method: moments, samples: 4096, reduction: {stratified: x1, strata: 4, allocation: neyman}")
	if checkHeld(t, "mean", *found.Outputs[0].Value.Mean, 0.125, 0.006); found.Allocation[3] != 13.0/16 || found.Runs != 4096 {
		t.Errorf("%d runs are shared as %v", found.Runs, found.Allocation)
	}
}

func TestImportanceReachesAFarTailAtAnyOffset(t *testing.T) {
	for _, offset := range []float64{0, 1e9} {
		c := reference.Exceedance(4)
		step := c.Function
		c.Function = func(y, x []float64) { step(y, x); y[0] += offset }
		found, err := c.AnalyseDrawing(law.Normal{Mean: 4, SD: 1}, 1, "method: moments, samples: 20000, reduction: {importance: {x1: {}}}")
		if err != nil {
			t.Fatal(err)
		}
		y := found.Outputs[0].Value
		checkHeld(t, "mean", *y.Mean, offset+c.Mean, 4e-6)
		if want := math.Exp(16)*math.Erfc(8/math.Sqrt2)/2 - c.Mean*c.Mean; math.Abs(y.ReducedVariance.Value/want-1) > 0.15 {
			t.Errorf("a run has variance %v, want %v", y.ReducedVariance.Value, want)
		}
	}
}

// mixedOutputs has a vector, its first component at other scales, and a constant.
func mixedOutputs() reference.Model {
	return reference.Model{
		Inputs: reference.Alike(3, law.Uniform{Max: 1}), Outputs: run.Layout{{Name: "v", Length: 2}, {Name: "far"}, {Name: "tiny"}, {Name: "flat"}},
		Function: func(y, x []float64) {
			y[0], y[1], y[4] = math.Exp(x[0])+x[1], x[0], 192.53
			y[2], y[3] = 1e9+y[0], 1e-140*y[0]
		},
	}
}

func TestMomentsOfAwkwardOutputs(t *testing.T) {
	found := concluded(t, mixedOutputs(), "method: moments")
	plain, far, tiny, flat := found.Outputs[0].Value, found.Outputs[2].Value, found.Outputs[3].Value, found.Outputs[4].Value
	if math.Abs(far.SD.High-plain.SD.High) > 1e-6 || math.Abs(1e140*tiny.SD.High-plain.SD.High) > 1e-12 || flat.Mean.Low != 192.53 || flat.SD.High != 0 {
		t.Errorf("sd %+v, with an offset %+v, scaled %+v, constant %+v", plain.SD, far.SD, tiny.SD, flat.SD)
	}
	checkMentions(t, warnings(found), "no spread for flat")

	const controlled = `method: moments, outputs: ["v[0]"], reduction: {control: "v[1] + x2", mean: `
	found = concluded(t, mixedOutputs(), controlled+"1}")
	if checkHeld(t, "controlled", *found.Outputs[0].Value.Mean, math.E-0.5, 0.03); len(found.Outputs) != 1 || len(found.Warnings) > 0 {
		t.Errorf("got %+v", found)
	}
	checkMentions(t, warnings(concluded(t, mixedOutputs(), controlled+"1.2}")), "away from its stated mean")
}

func TestMomentsStopOnPrecision(t *testing.T) {
	c := reference.ExpOfUniform()
	// A width of 0.05 takes 0.242 (3.92/0.05)² = 1487 runs, and a cov of 0.01 takes 820.
	for stop, want := range map[string]int{"{width: 0.05}": 2048, "{cov: 0.01}": 1024} {
		if found := concluded(t, c.Model, "method: moments, sampler: random, stop: "+stop); found.Runs != want {
			t.Errorf("%s: stopped at %d runs, want %d", stop, found.Runs, want)
		}
	}
	capped := concluded(t, c.Model, "method: moments, stop: {width: 1e-9}, max_runs: 300")
	if checkMentions(t, warnings(capped), "less precise than stop asks"); capped.Runs != 300 {
		t.Errorf("%d runs", capped.Runs)
	}
}

func TestMomentsRefuseBadOptions(t *testing.T) {
	checkRefusals(t, scalarModel(2, func(x []float64) float64 { return x[0] }), "moments", map[string]string{
		"reduction: control":                            "needs more",
		"reduction: {control: x1}":                      "mean",
		"reduction: {control: x3, mean: 0}":             "neither an input nor an output",
		"reduction: {control: 2, mean: 2}":              "must vary",
		"reduction: {control: x1, stratified: x1}":      "reduction is one of",
		"reduction: {stratified: z}":                    "unknown input",
		"reduction: {stratified: x1}, sampler: lhs":     "stratifies every input already",
		"reduction: {stratified: x1}, samples: 20":      "at least 32 runs",
		"reduction: {stratified: [x1, x2], strata: 99}": "9801 strata",
		"reduction: {importance: {x1: {}}}":             "never draws",
		"stop: {}":                                      "stop needs",
	})
}

// plainSampleMethods are small analyses of each kind that reads a sample run by run.
var plainSampleMethods = []string{
	"moments, samples: 5000", "moments, samples: 5000, sampler: random", "moments, stop: {cov: 0.002}, sampler: faure",
	"moments, reduction: antithetic", "moments, reduction: {stratified: x1, allocation: neyman}", "moments, reduction: {control: x1, mean: 0.5}",
	"correlation", "sobol, estimator: rank", "mckay", "fast, samples: 600",
}

func TestSampleMethodsIgnoreBlocksAndInterruptions(t *testing.T) {
	model := failingSum(func(x []float64) bool { return x[1] > 0.99 })
	for _, options := range plainSampleMethods {
		want := concluded(t, model, "method: "+options)
		checkMentions(t, warnings(want), "runs failed")
		method, _ := model.Decode(1, "method: "+options)
		if cost := method.Cost(); cost.Runs < want.Runs || !cost.AtMost && cost.Runs != want.Runs {
			t.Errorf("%s: %d runs, for a cost of %+v", options, want.Runs, cost)
		}
		checkpoints, sizes := reference.Checkpoints{}, rand.New(rand.NewPCG(1, 2))
		for _, stop := range []int{0, 1, 30, want.Runs / 3, want.Runs * 4 / 9, math.MaxInt} {
			evaluator := newSpy(model).interruptAt(stop)
			evaluator.BlockSize = func() int { return 1 + sizes.IntN(20) }
			got, err := method.Run(t.Context(), reference.Session(evaluator, sometimesDue{checkpoints, sizes}))
			if text := asJSON(t, got); err != nil && got.State != result.Running || err == nil && text != asJSON(t, want) {
				t.Errorf("%s, interrupted at %d: %v, %s", options, stop, err, text)
			}
		}
		broken, err := failingSum(func(x []float64) bool { return x[0] > x[1] }).Analyse(1, "method: "+options, reference.Checkpoints(nil))
		if err != nil || broken.State != result.Inconclusive || len(broken.Outputs) > 0 {
			t.Errorf("%s, with half the runs failed: %+v, %v", options, broken, err)
		}
	}
}

type sometimesDue struct {
	reference.Checkpoints
	chance *rand.Rand
}

func (s sometimesDue) Due() bool { return s.chance.IntN(20) == 0 }

func TestMomentsGrowFromABoundedCheckpoint(t *testing.T) {
	model, checkpoints := reference.ExpOfUniform().Model, reference.Checkpoints{}
	var sizes []int
	for _, samples := range []int{10_000, 100_000} {
		options, evaluator := fmt.Sprint("method: moments, sampler: random, samples: ", samples), newSpy(model)
		method, _ := model.Decode(1, options)
		got, err := method.Run(t.Context(), reference.Session(evaluator, checkpoints))
		if err != nil || asJSON(t, got) != asJSON(t, concluded(t, model, options)) || evaluator.rows > 90_000 {
			t.Errorf("%d samples: read %d rows, for %+v, %v", samples, evaluator.rows, got, err)
		}
		for _, state := range checkpoints {
			sizes = append(sizes, len(state))
		}
	}
	if len(sizes) != 2 || sizes[1] > sizes[0]*5/4 {
		t.Errorf("the checkpoints have %v bytes", sizes)
	}
}
