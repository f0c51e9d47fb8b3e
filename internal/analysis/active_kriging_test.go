package analysis_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"alea/internal/reference"
	"alea/internal/result"
)

func TestActiveKrigingIsWithinTenPerCentFromFewRuns(t *testing.T) {
	if testing.Short() {
		t.Skip("forty analyses")
	}
	for runs, c := range map[int]reference.ProbabilityCase{50: reference.Product(), 100: reference.FourBranches()} {
		within, held := 0, 0
		for seed := 1; seed <= 20; seed++ {
			found := locate(t, c.Model, seed, fmt.Sprintf("active-kriging, event: %s, max_runs: %d", c.Event, runs))
			if found.Runs > runs {
				t.Errorf("%s made %d runs", c.Name, found.Runs)
			}
			if math.Abs(found.Probability.Value/c.Probability-1) <= 0.1 {
				within++
			}
			if found.Bound.Value >= c.Probability {
				held++
			}
		}
		if within < 18 || held < 18 {
			t.Errorf("%s: of 20 seeds, %d are within 10%% and %d bounds hold", c.Name, within, held)
		}
	}
}

func TestActiveKrigingBoundsHardEventsOrGivesNoNumber(t *testing.T) {
	if testing.Short() {
		t.Skip("twenty analyses")
	}
	cases := []reference.ProbabilityCase{reference.Plane(), reference.Decoy(), reference.Grades(), reference.Plateau(), reference.Rounded(),
		reference.DependentProduct(), reference.CrashingBranch(), reference.DeceptiveCases()[0]}
	for i, c := range slices.Concat(cases, reference.LearningCases()) {
		found := locate(t, c.Model, 1, "active-kriging, confidence: 0.99, event: "+c.Event)
		if found.State != result.Finished && i >= len(cases) {
			checkNoNumber(t, found, "max_runs")
		} else if !(found.Probability.Low <= c.Probability && c.Probability <= found.Probability.High) {
			t.Errorf("%s: got %+v, want %v", c.Name, found.Probability, c.Probability)
		}
	}
}

func TestActiveKrigingEndsWithAReason(t *testing.T) {
	for words, g := range map[string]func(u []float64) float64{
		"not reached": func(u []float64) float64 { return 1 + u[0]*u[0] },
		"same value":  func([]float64) float64 { return 1 },
		"runs failed": func([]float64) float64 { return math.NaN() },
		"max_failed":  func(u []float64) float64 { return 3 - math.Sqrt(u[0]-u[1]) },
	} {
		checkNoNumber(t, locate(t, reference.LimitState("", 2, g), 1, "active-kriging, max_runs: 32, risk: 0.5"), words)
	}
	checkNoNumber(t, locate(t, reference.FourBranches().Model, 1, "active-kriging, max_runs: 8"), "max_runs")
}

func TestActiveKrigingOfLikelyEventsAndAwkwardScales(t *testing.T) {
	for _, c := range []struct {
		event string
		truth float64
		g     func(u float64) float64
	}{
		{"y < 0", 1, func(u float64) float64 { return u - 5000 }},
		{"y < 0", 0.5, func(u float64) float64 { return u }},
		{"y > 1000000003", normalTail(3), func(u float64) float64 { return 1e9 + u }},
		{"y > 3e-140", normalTail(3), func(u float64) float64 { return 1e-140 * u }},
	} {
		found := locate(t, oneInput(c.g), 1, "active-kriging, event: "+c.event)
		if checkClose(t, c.event, found.Probability, c.truth, 0.1); found.Probability.High > 1 {
			t.Errorf("%s: got %+v", c.event, found.Probability)
		}
	}
}

func TestActiveKrigingGivesVerdicts(t *testing.T) {
	c := reference.Parabola()
	for factor, want := range map[float64]result.Verdict{0.5: result.Violated, 2: result.Guaranteed} {
		if found := locate(t, c.Model, 1, fmt.Sprint("active-kriging, risk: ", factor*c.Probability)); found.Verdict != want {
			t.Errorf("at %v times the truth, got %s", factor, found.Statement)
		}
	}
	// The runs that fail hide three quarters of this event.
	crashing := reference.CrashingBranch()
	found := locate(t, crashing.Model, 1, fmt.Sprint("active-kriging, max_runs: 60, risk: ", 0.7*crashing.Probability))
	if found.Verdict != result.Undecided || !found.UndecidedByFailures {
		t.Errorf("got %s %s", found.Reason, found.Statement)
	}
}

func TestActiveKrigingExplainsWithNoFurtherRun(t *testing.T) {
	if testing.Short() {
		t.Skip("a large sample of the surrogate")
	}
	c := reference.ExplainedProduct()
	options := "active-kriging, max_runs: 50, event: " + c.Event
	found := locate(t, c.Model, 1, options+", explain: true")
	if checkExplained(t, found, c.Truths, 0.05); found.Runs != locate(t, c.Model, 1, options).Runs {
		t.Errorf("explain made runs")
	}
}

// The simulator prints 1e30 where it has no answer, which is in the event.
func TestActiveKrigingIsNotMisledByAHugeValue(t *testing.T) {
	for edge, truth := range map[float64]float64{0.8: 1 - 0.8*0.9, 0.3: 1 - 0.3*0.9} {
		model := scalarModel(2, func(x []float64) float64 {
			if x[0] > edge {
				return 1e30
			}
			return x[1]
		})
		found, err := model.Analyse(1, "method: active-kriging, event: y > 0.9, max_runs: 28", reference.Checkpoints(nil))
		if err != nil {
			t.Fatal(err)
		}
		if p := found.Probability; p.Low > truth || p.High < truth {
			t.Errorf("got %+v, want %v or no number", p, truth)
		}
	}
}
