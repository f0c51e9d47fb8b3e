package analysis_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"alea/internal/analysis"
	"alea/internal/document"
	"alea/internal/random"
	"alea/internal/reference"
	"alea/internal/result"
	"alea/internal/run"
)

func decodeSection(model reference.Model, text string) ([]analysis.Analysis, error) {
	root, err := document.Parse("c.yaml", []byte(text))
	if err != nil {
		return nil, err
	}
	problem := analysis.Problem{Seed: 1, Inputs: model.Inputs}
	// Here data is {reach, copies}: 40 runs with inputs from 0 to reach, each so many times.
	problem.ReadData = func(option *document.Node) *analysis.Data {
		reach, copies := option.Get("reach").Number(1), option.Get("copies").Int(1, 1, 9)
		runs := run.Block{Layout: model.Outputs, Inputs: run.NewMatrix(40*copies, len(model.Inputs.Inputs())), Outputs: run.NewMatrix(40*copies, 1)}
		for i := range runs.Len() {
			for j := range runs.Inputs.Columns {
				runs.Inputs.Row(i)[j] = reach * random.Key(1).Derive(i%40).Uniform(j)
			}
			model.Function(runs.Outputs.Row(i), runs.Inputs.Row(i))
		}
		return &analysis.Data{Name: "runs.csv", Runs: runs}
	}
	for _, output := range model.Outputs {
		problem.Outputs = append(problem.Outputs, output.Name)
	}
	return analysis.Decode(root, problem), root.Err()
}

// runSection runs the analyses at once, as a campaign does, and counts the model's runs.
func runSection(t *testing.T, model reference.Model, text string) (results map[string]*result.Analysis, runs int) {
	t.Helper()
	analyses, err := decodeSection(model, text)
	if err != nil {
		t.Fatal(err)
	}
	var made atomic.Int64
	counted := model
	counted.Function = func(y, x []float64) { made.Add(1); model.Function(y, x) }
	var running sync.WaitGroup
	found, errs := make([]*result.Analysis, len(analyses)), make([]error, len(analyses))
	for i, a := range analyses {
		running.Go(func() {
			found[i], errs[i] = a.Run(t.Context(), reference.Session(reference.Evaluator{Model: counted}, reference.Checkpoints(nil)))
		})
	}
	if running.Wait(); errors.Join(errs...) != nil {
		t.Fatal(errs)
	}
	results = map[string]*result.Analysis{}
	for i, a := range analyses {
		results[a.Name] = found[i]
	}
	return results, int(made.Load())
}

// The parabola is a polynomial of degree 2, so its surface is exact.
func TestEveryMethodRunsOnOneFit(t *testing.T) {
	c := reference.Parabola()
	text := "fit: {method: response-surface, samples: 16}\nsearch: {method: form, event: y < 0}\n"
	_, runs := runSection(t, c.Model, text)
	searched := runs - 16
	for name, options := range map[string]string{
		"sobol": "samples: 256", "moments": "", "oat": "", "morris": "", "taylor": "order: 2", "quadrature": "", "correlation": "samples: 64",
		"fast": "", "mckay": "", "bifurcation": "", "design": "kind: composite", "quantile": "level: 0.9", "response-surface": "",
		"form": "event: y < 0", "monte-carlo": "event: y < 0", "subset": "event: y < 0, risk: 0.02", "particles": "event: y < 0",
		"importance": "event: y < 0, around: search",
	} {
		text = fmt.Sprintf("%s: {method: %[1]s, surrogate: fit, %s}\n", name, options) + text
	}
	results, runs := runSection(t, c.Model, text+"twice: {method: taylor, surrogate: response-surface}")
	if runs != 16+searched {
		t.Errorf("%d runs were made, and the fit and the search take %d", runs, 16+searched)
	}
	for name, found := range results {
		if name == "fit" || name == "search" {
			continue
		}
		if s := found.Surrogate; found.State != result.Finished || found.Runs != 16 || s == nil || s.Evaluations == 0 || !(s.LeastQ2().Value > 1-1e-12) {
			t.Errorf("%s: %s", name, asJSON(t, found))
		}
	}
	checkClose(t, "beta", results["form"].Beta, 2.5, 1e-4)
	checkClose(t, "the mean", results["taylor"].Outputs[0].Value.Mean, 2.7, 1e-6)
	checkClose(t, "the probability", results["importance"].Probability, c.Probability, 0.15)
	checkMentions(t, results["quantile"].Outputs[0].Value.Statement, "On surrogate fit (Q² ", "evaluations")
	subset := results["subset"]
	if checkMentions(t, subset.Statement+fmt.Sprint(subset.Conditions), "not on the model itself", "surrogate fit (response-surface, Q² "); subset.Verdict != result.Guaranteed {
		t.Errorf("the verdict is %s", subset.Verdict)
	}
}

func TestDoubtfulSurrogatesGiveNoVerdict(t *testing.T) {
	const user = "\nrisk: {method: monte-carlo, surrogate: fit, risk: 0.01, event: y > %g}"
	for words, c := range map[string]struct {
		model     reference.Model
		fit       string
		threshold float64
	}{
		"at least 0.99":           {scalarModel(2, func(x []float64) float64 { return math.Sin(40 * x[0]) }), "degree: 1", 0.9},
		"error is unknown":        {scalarModel(2, func([]float64) float64 { return 1 }), "degree: 1", 2},
		"own runs failed":         {failingSum(func(x []float64) bool { return x[0] > 0.97 }), "samples: 128", 3},
		"surrogate is moved by 3": {scalarModel(1, func(x []float64) float64 { return x[0] + 0.15*x[0]*x[0] }), "degree: 1", 1.13},
		"fit is inconclusive":     {failingSum(func(x []float64) bool { return x[0] > 0.5 }), "degree: 1", 3},
	} {
		results, _ := runSection(t, c.model, "fit: {method: response-surface, "+c.fit+"}"+fmt.Sprintf(user, c.threshold))
		found := results["risk"]
		if checkMentions(t, found.Statement+found.Reason, words); found.Verdict == result.Guaranteed || found.Surrogate == nil {
			t.Errorf("%s: %s", words, asJSON(t, found))
		}
	}
}

// The event has a probability of 0.5, and begins beyond the narrow table.
func TestATableThatCoversTooLittleGivesNoVerdict(t *testing.T) {
	model := scalarModel(2, func(x []float64) float64 { return x[1] + 1e6*max(0, x[0]-0.5) })
	results, _ := runSection(t, model, `
narrow: {method: response-surface, data: {reach: 0.4}}
again: {method: response-surface, surrogate: narrow}
direct: {method: monte-carlo, surrogate: narrow, event: y > 2, risk: 0.01}
chained: {method: monte-carlo, surrogate: again, event: y > 2, risk: 0.01}
wide: {method: response-surface, data: {reach: 1}}
covered: {method: moments, surrogate: wide}`)
	for _, name := range []string{"direct", "chained"} {
		if checkMentions(t, warnings(results[name]), "x1, x2 reach well beyond the runs of runs.csv"); results[name].Verdict != result.Undecided {
			t.Errorf("%s: %s", name, results[name].Statement)
		}
	}
	if names := results["covered"].Surrogate.Extrapolated; names != nil {
		t.Errorf("a table from the inputs' laws does not cover %v", names)
	}
}

func TestAFlatteredOrMissingQ2IsWarnedOf(t *testing.T) {
	results, _ := runSection(t, scalarModel(2, func(x []float64) float64 { return x[0] * x[1] }), `
surface: {method: response-surface, data: {copies: 2}}
chaos: {method: chaos, degree: 2, data: {copies: 2}}
single: {method: response-surface, data: {copies: 1}}
grid: {method: chaos, fit: projection, degree: 1, test: 0}
mean: {method: moments, surrogate: grid}`)
	for name, copied := range map[string]bool{"surface": true, "chaos": true, "single": false} {
		if said := warnings(results[name]); strings.Contains(said, "flatters Q²") != copied {
			t.Errorf("%s: %q", name, said)
		}
	}
	checkMentions(t, warnings(results["mean"]), "surrogate grid has no Q² for y")
}

func TestAFitOfAPoorFitIsPoor(t *testing.T) {
	results, _ := runSection(t, reference.Ishigami().Model, `
poor: {method: response-surface}
exact: {method: response-surface, surrogate: poor}
risk: {method: monte-carlo, surrogate: exact, event: y > 100, risk: 0.01}`)
	risk := results["risk"]
	if checkClose(t, "Q²", &risk.Surrogate.Q2[0].Value, results["poor"].Outputs[0].Value.Q2.Value, 1e-6); risk.Verdict != result.Undecided {
		t.Errorf("the verdict is %s", risk.Verdict)
	}
}

// A plane sees none of the four branches, and a quartic only roughly. Neither may cost a region.
func TestImportanceAroundASurrogateSamplesTheModel(t *testing.T) {
	c := reference.FourBranches()
	for _, around := range []string{"plane", "good", "search"} {
		results, _ := runSection(t, c.Model, `
plane: {method: response-surface, degree: 1}
good: {method: response-surface, degree: 4}
search: {method: form, event: y < 0, surrogate: good}
risk: {method: importance, event: y < 0, around: `+around+"}")
		if checkImportance(t, around, results["risk"], c.Probability, 1.5); results["risk"].Surrogate != nil {
			t.Errorf("around %s, the result is marked as the surrogate's", around)
		}
	}
}

func TestReplayNeitherWaitsForAFitNorKeepsIt(t *testing.T) {
	model := scalarModel(1, func(x []float64) float64 { return x[0] })
	analyses, err := decodeSection(model, "user: {method: moments, surrogate: fit}\nfit: {method: response-surface}")
	if err != nil {
		t.Fatal(err)
	}
	runOn := func(ctx context.Context, evaluator *spy) (*result.Analysis, error) {
		return analyses[0].Run(ctx, reference.Session(evaluator, reference.Checkpoints(nil)))
	}
	live := newSpy(model)
	live.tamper = func([]run.Block) error {
		if found, err := runOn(analysis.Replaying(t.Context()), newSpy(model).interruptAt(0)); !errors.Is(err, errInterrupted) || found.State != result.Running {
			t.Errorf("a replay that lacks runs gave %v", err)
		}
		return nil
	}
	if _, err := runOn(analysis.Replaying(t.Context()), newSpy(model)); err != nil {
		t.Fatal(err)
	}
	if _, err := runOn(t.Context(), live); err != nil || live.rows == 0 {
		t.Errorf("the campaign read %d runs: %v", live.rows, err)
	}
}

func TestWrongSurrogatesAreRefused(t *testing.T) {
	model := firstInput()
	model.Outputs = run.Layout{{Name: "y"}, {Name: "z"}, {Name: "v", Length: 2}}
	const others = "\nfit: {method: response-surface, outputs: [y, 'v[1]']}\nrank: {method: sobol}\nloop: {method: response-surface, surrogate: a}\nf: {method: form, event: z > 1}"
	for options, words := range map[string]string{
		"sobol, surrogate: fti":                                  `got "fti"; did you mean "fit"`,
		"sobol, surrogate: rank":                                 "method sobol fits no function",
		"sobol, surrogate: [fit]":                                "surrogate must be",
		"response-surface, surrogate: a":                         "cannot rest on itself: a needs a",
		"response-surface, surrogate: loop":                      "a needs loop needs a",
		"sobol, surrogate: fit, outputs: z":                      "surrogate fit does not give z; it fits only y, v[1]",
		"sobol, surrogate: fit, outputs: v":                      "does not give v",
		"subset, surrogate: fit, event: 'v[0] > 1'":              "does not give v[0]",
		"sobol, surrogate: fit, data: runs.csv":                  "both replace the model",
		"multilevel, surrogate: fit":                             "compares several models",
		"importance, event: z > 1, around: fit":                  "does not give z",
		"importance, event: y > 1, around: rank":                 "rank is not one",
		"importance, event: y > 1, around: f, surrogate: fit":    "does not give z",
		"importance, event: y > 1, around: loop, surrogate: fit": "cannot rest on itself",
	} {
		_, err := decodeSection(model, "a: {method: "+options+"}"+others)
		checkMentions(t, fmt.Sprint(options, ": ", err), words)
	}
}

func TestRecallMakesNoNewFit(t *testing.T) {
	model := firstInput()
	method, err := model.Decode(1, "method: kriging, samples: 8")
	if err != nil {
		t.Fatal(err)
	}
	session := reference.Session(reference.Evaluator{Model: model}, reference.Checkpoints(nil))
	if _, _, err := analysis.Recall(t.Context(), method.(analysis.Fitter), session); !errors.Is(err, analysis.ErrNotRecorded) {
		t.Errorf("with no decision recorded, the error is %v", err)
	}
}
