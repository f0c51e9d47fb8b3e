package analysis_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"alea/internal/analysis"
	"alea/internal/law"
	"alea/internal/random"
	"alea/internal/reference"
	"alea/internal/result"
	"alea/internal/run"
)

var (
	splittingMethods = []string{"subset", "particles"}
	sampledMethods   = []string{"monte-carlo", "subset", "particles"}
)

// sampled runs a method, as in "subset, event: y < 0", under a seed.
func sampled(t *testing.T, model reference.Model, seed int, options string) *result.Analysis {
	t.Helper()
	found, err := model.Analyse(seed, "method: "+options, reference.Checkpoints(nil))
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func oneInput(g func(u float64) float64) reference.Model {
	return reference.LimitState("", 1, func(u []float64) float64 { return g(u[0]) })
}

// crashing fails that share of a model's runs, at random.
func crashing(model reference.Model, share float64) reference.Model {
	function := model.Function
	model.Function = func(y, x []float64) {
		if function(y, x); random.Key(math.Float64bits(x[0])).Uniform(0) < share {
			y[0] = math.NaN()
		}
	}
	return model
}

// chainLedger is an evaluator that, like a store, requires a run to keep its point.
type chainLedger struct {
	t     *testing.T
	model reference.Model
	mu    sync.Mutex
	runs  map[run.ID][]float64
	// before sees each request, and its error ends the evaluation.
	before func(analysis.Request) error
}

func newChainLedger(t *testing.T, model reference.Model) *chainLedger {
	return &chainLedger{t: t, model: model, runs: map[run.ID][]float64{}, before: func(analysis.Request) error { return nil }}
}

func (l *chainLedger) Evaluate(ctx context.Context, request analysis.Request, consume func([]run.Block) error) error {
	if err := l.before(request); err != nil {
		return err
	}
	return reference.Evaluator{Model: l.model}.Evaluate(ctx, request, func(blocks []run.Block) error {
		l.mu.Lock()
		for i := range blocks[0].Len() {
			id, point := blocks[0].ID(i), blocks[0].Inputs.Row(i)
			if stored, found := l.runs[id]; found && !slices.Equal(stored, point) {
				l.t.Errorf("run %v was at %v, and is now at %v", id, stored, point)
			}
			l.runs[id] = slices.Clone(point)
		}
		l.mu.Unlock()
		return consume(blocks)
	})
}

// analyse returns a result, and the number of runs that are new.
func (l *chainLedger) analyse(options string) (found *result.Analysis, made int, err error) {
	l.t.Helper()
	method, err := l.model.Decode(1, "method: "+options)
	if err != nil {
		l.t.Fatal(err)
	}
	before := len(l.runs)
	found, err = method.Run(l.t.Context(), reference.Session(l, reference.Checkpoints(nil)))
	return found, len(l.runs) - before, err
}

func (l *chainLedger) finish(options string) (found *result.Analysis, made int) {
	l.t.Helper()
	found, made, err := l.analyse(options)
	if err != nil {
		l.t.Fatal(err)
	}
	return found, made
}

func TestSampledProbabilitiesMatchTheirTruths(t *testing.T) {
	if testing.Short() {
		t.Skip("statistical")
	}
	for _, c := range append(reference.ProbabilityCases(), reference.HardProbabilityCases()...) {
		for _, method := range []string{"monte-carlo, samples: 30000", "subset, samples: 4000", "particles, particles: 300"} {
			found := sampled(t, c.Model, 1, method+", confidence: 0.9999, max_failed: 1, event: "+c.Event)
			p := found.Probability
			if found.State != result.Finished || !(p.Low <= c.Probability && c.Probability <= p.High) {
				t.Errorf("%s, %s: got %+v, want %g", c.Name, method, p, c.Probability)
			}
			if found.Hits == nil && found.Failed == 0 && !(math.Abs(math.Log(p.Value/c.Probability)) < math.Log(3)) {
				t.Errorf("%s, %s: %g is far from %g", c.Name, method, p.Value, c.Probability)
			}
		}
	}
}

func TestEventsAreRead(t *testing.T) {
	die, err := law.NewChoiceInput("die", []float64{1, 2, 3, 4}, nil, slices.Repeat([]law.Term{{Value: 1}}, 4))
	if err != nil {
		t.Fatal(err)
	}
	model := reference.Model{Inputs: law.Independent(die), Outputs: run.Layout{{Name: "y"}, {Name: "v", Length: 2}},
		Function: func(y, x []float64) { y[0], y[1], y[2] = x[0], 0, -x[0] }}
	for event, want := range map[string]float64{"y<2": 0.25, "y <= 2": 0.5, "y > 2e0": 0.5, " y >= +2 ": 0.75, "y ≥ 4": 0.25, "v[1] < -3": 0.25} {
		if p := sampled(t, model, 1, fmt.Sprintf("monte-carlo, event: %q", event)).Probability; !(math.Abs(p.Value-want) < 0.02) {
			t.Errorf("%s: got %v, want %v", event, p.Value, want)
		}
	}
	for _, method := range sampledMethods {
		checkMentions(t, sampled(t, model, 1, method+`, event: "v[2] < 0"`).Reason, "has no v[2]")
		checkMentions(t, sampled(t, model, 1, method+", event: v < 0").Reason, "2 components", "v[0]")
	}
}

func TestBadProbabilityOptionsAreRefused(t *testing.T) {
	for options, want := range map[string]string{
		"subset":                                      "event",
		"subset, event: y = 0":                        "OUTPUT op NUMBER",
		"subset, event: 0 < y < 1":                    "OUTPUT op NUMBER",
		"subset, event: z < 0":                        `unknown output "z"`,
		"subset, event: x1 < 0":                       "x1 is an input",
		"subset, event: y < x1":                       "finite number",
		"subset, event: y < NaN":                      "finite number",
		"subset, event: y < 0, samples: 5":            "at least 20 samples",
		"subset, event: y < 0, samples: 1e9":          "held in memory",
		"subset, event: y < 0, p0: 0.9":               "at most 0.5",
		"subset, event: y < 0, max_runs: 999":         "at least 1000",
		"subset, event: y < 0, risk: 5":               "risk",
		"subset, event: y < 0, confidence: 0.05":      "write 0.95",
		"particles, event: y < 0, particles: 1":       "particles",
		"particles, event: y < 0, moves: 0":           "moves",
		"monte-carlo, event: y < 0, stop: {width: 1}": "width",
	} {
		if _, err := reference.FarTail().Decode(1, "method: "+options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", options, err, want)
		}
	}
}

func TestVerdictsAndStatements(t *testing.T) {
	never := oneInput(func(float64) float64 { return 1 })
	// With no hit in n runs the bound is 1 - 0.05^(1/n): 2.9912e-3 for 1000, and 1e-3 at 2994.2.
	found := sampled(t, never, 1, "monte-carlo, event: y<0, samples: 1000, risk: 0.01")
	want := "With 95% confidence, the probability that y < 0 is at most 3e-3, which is within the allowed risk of 0.01 (Monte Carlo with the exact binomial bound, 1000 runs)."
	if found.Verdict != result.Guaranteed || found.Statement != want || math.Abs(found.Bound.Value-(1-math.Pow(0.05, 1e-3))) > 1e-12 || found.NormalBound.Defined() {
		t.Errorf("got %s", asJSON(t, found))
	}
	found = sampled(t, never, 1, "monte-carlo, event: y<0, samples: 1000, risk: 0.001")
	if found.Verdict != result.Undecided || found.RunsToDecide != 3000 || found.UndecidedByFailures {
		t.Errorf("got %s", asJSON(t, found))
	}
	c := reference.Parabola()
	for _, method := range sampledMethods {
		for risk, want := range map[string]result.Verdict{"": "", ", risk: 0.05": result.Guaranteed, ", risk: 1e-4": result.Violated} {
			if found := sampled(t, c.Model, 1, method+", event: y < 0"+risk); found.Verdict != want || len(found.Conditions) == 0 {
				t.Errorf("%s%s: got %s", method, risk, asJSON(t, found))
			}
		}
		// Halfway to the bound takes about four times the runs.
		found := sampled(t, c.Model, 1, method+", event: y < 0")
		found = sampled(t, c.Model, 1, fmt.Sprint(method, ", event: y < 0, risk: ", math.Sqrt(found.Probability.Value*found.Bound.Value)))
		if times := float64(found.RunsToDecide) / float64(found.Runs); found.Verdict != result.Undecided || times < 3 || times > 5 {
			t.Errorf("%s: got %s", method, asJSON(t, found))
		}
	}
}

func TestCrashesDecideNothing(t *testing.T) {
	plane := crashing(reference.Plane().Model, 0.002)
	for _, method := range []string{"monte-carlo, samples: 40000", "subset", "particles"} {
		for seed := range 5 {
			found := sampled(t, plane, seed, method+", event: y < 0, risk: 1e-4")
			if found.Verdict != result.Undecided || !found.UndecidedByFailures || found.Probability.Value > 1e-5 {
				t.Errorf("%s, seed %d: got %s", method, seed, asJSON(t, found))
			}
			checkMentions(t, found.Statement, "the failed runs are what keeps it undecided")
		}
		found := sampled(t, crashing(reference.Plane().Model, 0.2), 1, method+", event: y < 0, risk: 0.5")
		if checkMentions(t, found.Reason, "max_failed"); found.State != result.Inconclusive || found.Bound.Defined() || found.Verdict != "" {
			t.Errorf("%s: got %s", method, asJSON(t, found))
		}
		checkMentions(t, sampled(t, crashing(plane, 1), 1, method+", event: y < 0, max_failed: 1").Reason, "runs failed")
	}
}

func TestCertainEventTakesOneLevel(t *testing.T) {
	for _, method := range sampledMethods {
		found := sampled(t, oneInput(func(u float64) float64 { return u - 5000 }), 1, method+", event: y < 0")
		if found.Probability.Value != 1 || found.Bound.Value != 1 || found.Runs != found.Samples || len(found.Levels) > 1 {
			t.Errorf("%s: got %s", method, asJSON(t, found))
		}
	}
}

func TestInterruptedProbabilityHasNoVerdict(t *testing.T) {
	for _, method := range []string{"monte-carlo, stop: {cov: 0.1}", "subset", "particles"} {
		l := newChainLedger(t, reference.Saddle().Model)
		l.before = func(request analysis.Request) error {
			if request.Span.First > 0 {
				return errInterrupted
			}
			return nil
		}
		found, _, err := l.analyse(method + ", event: y < 0, risk: 0.5")
		if err == nil || found.State != result.Running || found.Runs == 0 || found.Bound != nil || found.Verdict != "" {
			t.Errorf("%s: got %v and %s", method, err, asJSON(t, found))
		}
	}
}

func TestMonteCarloStopsAndGrows(t *testing.T) {
	l := newChainLedger(t, reference.Bar().Model)
	found, _ := l.finish("monte-carlo, event: y < 0, stop: {cov: 0.1}")
	if cov := found.Probability.Stderr / found.Probability.Value; cov > 0.1 || cov < 0.08 {
		t.Errorf("stopped at a cov of %v", cov)
	}
	if _, made := l.finish("monte-carlo, event: y < 1, samples: 9000"); made != 9000-found.Runs || l.runs[run.ID{Stream: "random.A", Index: 8999}] == nil {
		t.Errorf("%d new runs after %d", made, found.Runs)
	}
	found, _ = l.finish("monte-carlo, event: y < 0, stop: {cov: 0.01}, max_runs: 777")
	if checkMentions(t, warnings(found), "cap of 777"); found.Runs != 777 {
		t.Errorf("%d runs", found.Runs)
	}
}

func TestMonteCarloCheckpointsChangeNoByte(t *testing.T) {
	calls, model := 0, crashing(reference.Bar().Model, 0.01)
	counted := model
	counted.Function = func(y, x []float64) { calls++; model.Function(y, x) }
	checkpoints := reference.Checkpoints{}
	for _, test := range []struct {
		options string
		calls   int
	}{{"event: y < 0, samples: 1000", 1000}, {"event: y < 0, samples: 3000", 2000}, {"event: y < 0, samples: 500", 500}, {"event: y < 9, samples: 600", 600}} {
		options := "monte-carlo, explain: true, " + test.options
		calls = 0
		found, err := counted.Analyse(1, "method: "+options, checkpoints)
		if err != nil || calls != test.calls || asJSON(t, found) != asJSON(t, sampled(t, model, 1, options)) {
			t.Errorf("%s: %v, %d runs read, and %s", options, err, calls, asJSON(t, found))
		}
	}
}
