package analysis_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"alea/internal/analysis"
	"alea/internal/law"
	"alea/internal/plan"
	"alea/internal/random"
	"alea/internal/reference"
	"alea/internal/result"
	"alea/internal/run"
)

// krigingOnFreshPoints returns the first output's true Q², and the share of the
// errors within 1.96 standard deviations.
func krigingOnFreshPoints(t *testing.T, model reference.Model, options string) (found *result.Analysis, q2, covered float64) {
	t.Helper()
	const count = 2000
	method, err := model.Decode(1, "method: kriging, "+options)
	if err != nil {
		t.Fatal(err)
	}
	fitted, found, err := method.(analysis.Fitter).Fit(t.Context(), reference.Session(reference.Evaluator{Model: model}, nil))
	if err != nil || fitted == nil {
		t.Fatalf("got %+v, %v", found, err)
	}
	width := fitted.Layout.Width()
	points, means, sds := run.NewMatrix(count, len(model.Inputs.Inputs())), run.NewMatrix(count, width), run.NewMatrix(count, width)
	plan.Sampler{Kind: plan.Random, Seed: 99}.A(model.Inputs).Fill(0, points)
	fitted.Predict(points, means)
	fitted.Spread(points, sds)
	var sum, squares, missed float64
	y := make([]float64, width)
	for i := range count {
		if model.Function(y, points.Row(i)); math.IsNaN(y[0]) {
			y[0] = means.Row(i)[0]
		}
		e := y[0] - means.Row(i)[0]
		if sum, squares, missed = sum+y[0], squares+y[0]*y[0], missed+e*e; math.Abs(e) <= 1.96*sds.Row(i)[0] {
			covered += 1.0 / count
		}
	}
	return found, 1 - missed/(squares-sum*sum/count), covered
}

func TestKrigingPredictsAndKnowsItsError(t *testing.T) {
	found, q2, covered := krigingOnFreshPoints(t, reference.Ishigami().Model, "samples: 128")
	y := found.Outputs[0].Value
	// On the same runs OpenTURNS reaches 0.92. The lower of our own two figures must not flatter.
	if q2 < 0.92 || covered < 0.85 || min(y.Q2.Value, y.RefitQ2.Value) > q2+0.02 || len(found.Warnings) > 0 || len(y.Predicted) != 128 {
		t.Errorf("on fresh points Q² is %v and %v are covered; got %+v and %q", q2, covered, y.Q2, found.Warnings)
	}
}

func TestKrigingTakesEveryKindOfInput(t *testing.T) {
	grade, err := law.NewChoiceInput("grade", nil, []string{"soft", "hard", "mixed"}, nil)
	if err != nil {
		t.Fatal(err)
	}
	model := scalarModel(1, func(x []float64) float64 {
		return math.Log(x[0]) + []float64{0, 9, -4}[int(x[1])] + x[2]*(x[4]-2e11)/1e11 + random.Key(x[3]).Uniform(0)
	})
	model.Inputs = law.Independent(law.Input{Name: "rate", Law: law.LogUniform{Min: 1e-9, Max: 1e-3}}, grade,
		law.NewConstant("g", 9.81), law.NewSeed("seed"), law.Input{Name: "E", Law: law.Normal{Mean: 2e11, SD: 1e10}})
	found, q2, covered := krigingOnFreshPoints(t, model, "trend: linear, kernel: matern52")
	if q2 < 0.995 || covered < 0.85 {
		t.Errorf("on fresh points Q² is %v and %v are covered", q2, covered)
	}
	checkClose(t, "the seed's noise", found.Outputs[0].Value.NoiseSD, 1/math.Sqrt(12), 0.25)
}

func TestKrigingOfAwkwardOutputs(t *testing.T) {
	found := concluded(t, mixedOutputs(), "method: kriging, samples: 24, kernel: matern52")
	for _, entry := range found.Outputs[:4] {
		if !(entry.Value.Q2.Value > 0.9999) {
			t.Errorf("%s has a Q² of %+v", entry.Name, entry.Value.Q2)
		}
	}
	checkUndefined(t, *found.Outputs[4].Value.Q2, "does not vary")
	checkMentions(t, warnings(found), "same value of flat")
}

func TestKrigingFlagsNoise(t *testing.T) {
	for seed, inputs := range []int{1, 3, 8, 8} {
		noise := rand.New(rand.NewPCG(uint64(seed), 0))
		found := concluded(t, scalarModel(inputs, func([]float64) float64 { return noise.NormFloat64() }), "method: kriging, samples: 30")
		checkMentions(t, warnings(found), "little better than the mean")
	}
}

func TestKrigingEnrichmentBeatsAsManyRandomRuns(t *testing.T) {
	const options = "sampler: random, kernel: matern52, "
	model := scalarModel(2, func(x []float64) float64 { return math.Sin(9*x[0]) * math.Cos(7*x[1]) })
	_, plain, _ := krigingOnFreshPoints(t, model, options+"samples: 50")
	found, enriched, _ := krigingOnFreshPoints(t, model, options+"samples: 20, enrich: 30, batch: 8")
	if 1-enriched > (1-plain)/2 || found.Runs != 50 || found.Enriched != 30 {
		t.Errorf("Q² is %v with %d runs chosen of %d, and %v with none", enriched, found.Enriched, found.Runs, plain)
	}
	if found = concluded(t, model, "method: kriging, "+options+"samples: 20, enrich: 300, target_q2: 0.95"); found.Runs > 80 || found.Outputs[0].Value.Q2.Value < 0.94 {
		t.Errorf("target_q2 gave a Q² of %v in %d runs", found.Outputs[0].Value.Q2.Value, found.Runs)
	}
}

func TestKrigingWithFailedRuns(t *testing.T) {
	model := failingSum(func(x []float64) bool { return x[0] > 0.8 })
	if found, err := model.Analyse(1, "method: kriging", nil); err != nil || found.State != result.Inconclusive || found.Outputs != nil {
		t.Errorf("got %+v, %v", found, err)
	}
	first := concluded(t, model, "method: kriging, samples: 32, max_failed: 1")
	found := concluded(t, model, "method: kriging, samples: 32, enrich: 20, max_failed: 1")
	if found.Failed-first.Failed > 8 {
		t.Errorf("%d of the 20 chosen runs failed", found.Failed-first.Failed)
	}
	checkMentions(t, warnings(found), "x1 is")
}

func TestKrigingRefusesBeforeAnyRun(t *testing.T) {
	for options, words := range map[string]string{
		"kriging, samples: 100000":                              "80 GB of memory",
		"kriging, enrich: 6000":                                 "GB of memory",
		"kriging, samples: 11, trend: quadratic":                "at least 12 runs",
		"kriging, max_runs: 2":                                  "at least 3 runs",
		"kriging, kernel: matern":                               "matern12",
		"kriging, nugget: -1":                                   "nugget",
		"kriging, batch: 4":                                     "enrich",
		"active-kriging, event: y < 0, max_runs: 6":             "more than 7 runs",
		"active-kriging, event: y < 0, max_runs: 100000":        "at most 1000",
		"active-kriging, event: y < 0, initial: 9, max_runs: 9": "leaves none",
	} {
		_, err := reference.Ishigami().Decode(1, "method: "+options)
		checkMentions(t, fmt.Sprint(options, ": ", err), words)
	}
	_, err := reference.Noisy().Decode(1, "method: active-kriging, event: y < 0")
	checkMentions(t, fmt.Sprint(err), "is a seed")
}

// thriftyLedger counts the decisions that are made, and not recalled.
type thriftyLedger struct {
	*ledger
	made int
}

func (l *thriftyLedger) Decide(key string, choose func() []float64) ([]float64, error) {
	return l.ledger.Decide(key, func() []float64 { l.made++; return choose() })
}

func (l *thriftyLedger) study(t *testing.T, options string) (*result.Analysis, error) {
	t.Helper()
	method, err := l.Model.Decode(1, "method: "+options)
	if err != nil {
		t.Fatal(err)
	}
	return method.Run(t.Context(), analysis.Session{Evaluator: l, Decisions: l, Expect: func(int) {}})
}

func TestKrigingsRepeatNeitherAFitNorARun(t *testing.T) {
	model := reference.FourBranches().Model
	for _, options := range []string{"kriging, samples: 12, enrich: 14", "active-kriging, event: y < 0, max_runs: 26"} {
		want, _ := model.Analyse(1, "method: "+options, nil)
		l := &thriftyLedger{ledger: newLedger(model)}
		l.room, l.BlockSize = 18, func() int { return 3 }
		if found, err := l.study(t, options); !errors.Is(err, errInterrupted) || found.State != result.Running || found.Runs == 0 {
			t.Fatalf("%s: got %+v, %v", options, found, err)
		}
		l.room = math.MaxInt
		for pass := range 2 {
			l.made = 0
			if found, err := l.study(t, options); err != nil || asJSON(t, found) != asJSON(t, want) || len(l.points) != 26 || pass == 1 && l.made > 0 {
				t.Fatalf("%s: %d runs and %d new decisions gave %+v, %v", options, len(l.points), l.made, found, err)
			}
		}
		if found, err := l.study(t, strings.NewReplacer("14", "19", "26", "31").Replace(options)); err != nil || found.Runs != 31 || len(l.points) != 31 {
			t.Errorf("%s: five runs more made %d in all: %+v, %v", options, len(l.points), found, err)
		}
	}
}

// Some simulators print the largest number where they have no answer.
func TestFitsOfTheLargestNumberCanBeWritten(t *testing.T) {
	model := scalarModel(2, func(x []float64) float64 {
		if x[0] > 0.7 {
			return math.MaxFloat64
		}
		if x[0] < 0.1 {
			return -math.MaxFloat64
		}
		return x[1]
	})
	for _, method := range []string{"kriging, samples: 16, enrich: 4", "active-kriging, event: y > 0.9, max_runs: 20", "response-surface", "chaos, fit: projection"} {
		found, err := model.Analyse(1, "method: "+method, reference.Checkpoints(nil))
		if err != nil {
			t.Fatal(err)
		}
		asJSON(t, found)
	}
}
