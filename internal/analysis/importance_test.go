package analysis_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"alea/internal/law"
	"alea/internal/reference"
	"alea/internal/result"
)

// checkImportance allows for four of the analysis's own standard errors.
func checkImportance(t *testing.T, name string, found *result.Analysis, truth, widest float64) {
	t.Helper()
	if found.State != result.Finished {
		t.Errorf("%s: %s", name, found.Reason)
	} else if p := found.Probability; math.Abs(p.Value-truth) > 4*p.Stderr || found.Bound.Value > widest*truth || found.Bound.Value < p.Value {
		t.Errorf("%s: got %+v and the bound %v, want %v", name, p, found.Bound.Value, truth)
	}
}

func TestImportanceOnTheReferenceCases(t *testing.T) {
	for _, c := range reference.ProbabilityCases() {
		for _, around := range []string{"design-points", "cross-entropy"} {
			found := locate(t, c.Model, 1, fmt.Sprintf("importance, around: %s, event: %s, risk: %g", around, c.Event, 2*c.Probability))
			if checkImportance(t, c.Name, found, c.Probability, 1.5); found.Verdict != result.Guaranteed || found.Around != around {
				t.Errorf("%s: %s around %s", c.Name, found.Verdict, found.Around)
			}
			checkMentions(t, strings.Join(found.Conditions, "\n"), "no likely region besides")
		}
	}
}

func TestImportanceOnAwkwardCases(t *testing.T) {
	if testing.Short() {
		t.Skip("tens of thousands of runs on 100 inputs")
	}
	for _, c := range append(reference.AwkwardCases(), reference.Corner(), reference.Plateau(), reference.Rounded(), reference.Sphere()) {
		checkImportance(t, c.Name, locate(t, c.Model, 1, "importance, event: "+c.Event), c.Probability, 3)
	}
	yesOrNo := reference.LimitState("", 5, func(u []float64) float64 { return math.Copysign(1, 3.5-math.Abs(floats.Sum(u))/math.Sqrt(5)) })
	checkImportance(t, "yes or no, two sides", locate(t, yesOrNo, 1, "importance"), 2*normalTail(3.5), 3)
}

func TestImportanceFindsTheRegionsThatFormMissed(t *testing.T) {
	// The first analysis of the file is the one that runs.
	const file = "importance, event: y < 0, around: one}\none: {method: form, starts: 1, event: y < 0"
	for _, c := range []reference.ProbabilityCase{reference.FourBranches(), reference.Decoy(), reference.Saddle()} {
		for seed := range 10 {
			checkImportance(t, c.Name, locate(t, c.Model, seed, file), c.Probability, 1.6)
		}
	}
}

func TestImportanceSharesRunsAndGrows(t *testing.T) {
	l := newLedger(reference.FourBranches().Model)
	newRuns := func(options string) (int, *result.Analysis) {
		before := len(l.points)
		found, err := l.analyse(t, options)
		if err != nil {
			t.Fatal(err)
		}
		return len(l.points) - before, found
	}
	searched, _ := newRuns("form, sorm: false, starts: 9")
	const around = ", around: f}\nf: {method: form, event: y < 0, starts: 9"
	if made, found := newRuns("importance, samples: 300" + around); made != found.Runs-searched || found.Around != "f" {
		t.Errorf("%d new runs of %d, after a search of %d", made, found.Runs, searched)
	}
	if made, _ := newRuns("importance, samples: 1000, risk: 0.01, explain: true" + around); made != 700 {
		t.Errorf("700 more samples made %d runs", made)
	}
}

func TestImportanceOnCommonEventsIsMonteCarlo(t *testing.T) {
	certain := locate(t, reference.LimitState("", 2, func(u []float64) float64 { return u[0] - 5000 }), 1, "importance, samples: 100")
	// Clopper and Pearson's limit for 100 hits of 100.
	if checkClose(t, "the lower bound", certain.LowerBound, math.Pow(0.05, 0.01), 1e-6); certain.Probability.Value != 1 || certain.Bound.Value != 1 {
		t.Errorf("got %s", asJSON(t, certain))
	}
	checkImportance(t, "-1 - u", locate(t, reference.LimitState("", 2, func(u []float64) float64 { return -1 - u[0] }), 1, "importance"), 0.841345, 1.1)
}

func TestImportanceTakesAChoice(t *testing.T) {
	choice, err := law.NewChoiceInput("load", []float64{0, 2}, nil, []law.Term{{Value: 0.99}, {Value: 0.01}})
	if err != nil {
		t.Fatal(err)
	}
	model := reference.LimitState("", 2, func(x []float64) float64 { return 4 - x[0] - x[1] })
	model.Inputs = law.Independent(model.Inputs.Inputs()[0], choice)
	checkImportance(t, "a choice", locate(t, model, 1, "importance"), 0.99*normalTail(4)+0.01*normalTail(2), 1.6)
}

func TestImportanceCountsFailedRunsAgainstEachBound(t *testing.T) {
	plane := reference.Plane()
	crashing := plane.Model
	crashing.Function = func(y, u []float64) {
		if plane.Function(y, u); math.Mod(math.Abs(u[0]+1)*1e7/7, 1) < 0.002 {
			y[0] = math.NaN()
		}
	}
	for seed := range 20 {
		if found := locate(t, crashing, seed, "importance, risk: 1e-4"); found.Verdict == result.Violated || found.State != result.Finished {
			t.Errorf("seed %d: %s", seed, asJSON(t, found))
		}
	}

	// The simulator crashes in a region of its own, far likelier than the event.
	hiding := reference.LimitState("", 5, func(u []float64) float64 {
		if u[1] < -3.5 {
			return math.NaN()
		}
		return 5 - u[0]
	})
	for seed := range 20 {
		if found := locate(t, hiding, seed, "importance, risk: 1e-5, max_failed: 1"); found.Verdict == result.Guaranteed || found.Verdict == result.Violated {
			t.Errorf("seed %d: %s", seed, found.Statement)
		}
	}
	checkNoNumber(t, locate(t, hiding, 1, "importance"), "max_failed")
}

func TestImportanceIsNotStoppedByCrashesFarOut(t *testing.T) {
	model := reference.LimitState("", 20, func(u []float64) float64 {
		if slices.Min(u) < -8 {
			return math.NaN()
		}
		return 4.5 - u[0]
	})
	found := locate(t, model, 1, "importance")
	checkImportance(t, "crashes beyond 8 sd", found, normalTail(4.5), 1.5)
	checkMentions(t, warnings(found), "runs failed")
}

func TestImportanceSaysWhyItHasNoNumber(t *testing.T) {
	of := func(inputs int, options string, g func(u []float64) float64) *result.Analysis {
		return locate(t, reference.LimitState("", inputs, g), 1, "importance"+options)
	}
	checkNoNumber(t, of(2, "", func(u []float64) float64 { return 1 + u[0]*u[0] }), "not reached")
	checkNoNumber(t, of(2, "", func([]float64) float64 { return 1 }), "not reached")
	checkNoNumber(t, of(2, "", func([]float64) float64 { return math.NaN() }), "runs failed")
	checkNoNumber(t, locate(t, reference.Noisy().Model, 1, "importance, samples: 50"), "raise samples")

	for _, limit := range []int{290, 450, 700, 1500} {
		found := locate(t, reference.Saddle().Model, 1, fmt.Sprint("importance, max_runs: ", limit))
		if checkMentions(t, found.Reason+warnings(found), "max_runs"); found.Runs > limit {
			t.Errorf("%d runs pass max_runs, %d", found.Runs, limit)
		}
	}
}

func BenchmarkImportance100Inputs(b *testing.B) {
	model := reference.LimitState("", 100, func(u []float64) float64 { return 2.5 - min(u[0], u[1]) })
	for b.Loop() {
		locate(b, model, 1, "importance")
	}
}

// The simulator crashes in most of the event.
func TestImportanceIntervalAllowsForFailedRuns(t *testing.T) {
	model := reference.LimitState("", 2, func(u []float64) float64 {
		if u[0] > 3.3 {
			return math.NaN()
		}
		return 3.2 - u[0]
	})
	found := locate(t, model, 1, "importance, max_failed: 1, confidence: 0.999")
	if p, truth := found.Probability, normalTail(3.2); !(p.Low <= truth && truth <= p.High && found.Bound.Value <= p.High) {
		t.Errorf("got %+v and the bound %v, want %v within", p, found.Bound.Value, truth)
	}
}
