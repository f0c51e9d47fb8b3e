package analysis_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"alea/internal/analysis"
	"alea/internal/reference"
	"alea/internal/result"
)

// hidden has a failure region at u1 = 3.7 of which its output gives no sign, and a
// far rarer one that it leads to.
func hidden(inside float64) reference.Model {
	return reference.LimitState("", 4, func(u []float64) float64 {
		if u[0] > 3.7 {
			return inside
		}
		return 5 - u[1]
	})
}

func TestScoutsFindARegionThatTheLevelsLose(t *testing.T) {
	truth := normalTail(3.7) + normalTail(5)
	for _, method := range splittingMethods {
		var misled, rescued int
		for seed := range 8 {
			options := method + ", event: y < 0, risk: 1e-5"
			if sampled(t, hidden(-1), seed, options+", scout: false").Verdict == result.Guaranteed {
				misled++
			}
			found := sampled(t, hidden(-1), seed, options+", explain: true")
			if found.Verdict != result.Violated {
				t.Errorf("%s, seed %d: %s", method, seed, found.Statement)
			}
			if found.Around != "" {
				rescued++
				checkImportance(t, method, found, truth, 1.5)
				checkMentions(t, warnings(found)+found.Statement, "like scales", "(importance sampling,")
				checkIndices(t, found.Importance, "x1 x2 x3 x4", 0.05, 1, 0, 0, 0)
			}
		}
		if misled == 0 || rescued < misled {
			t.Errorf("%s: the levels were misled %d times, and rescued %d times", method, misled, rescued)
		}
	}
}

func TestScoutsFindARegionOfCrashes(t *testing.T) {
	for seed := range 8 {
		found := sampled(t, hidden(math.NaN()), seed, "subset, event: y < 0, risk: 1e-5")
		if found.Verdict == result.Guaranteed || found.Verdict == result.Violated {
			t.Errorf("seed %d: %s", seed, found.Statement)
		}
		checkMentions(t, found.Reason+found.Statement, "fail")
	}
}

func TestScoutsCostLittleWhereNothingIsLost(t *testing.T) {
	for _, c := range reference.ProbabilityCases() {
		plain, found := sampled(t, c.Model, 1, "subset, scout: false, event: "+c.Event), sampled(t, c.Model, 1, "subset, event: "+c.Event)
		if found.Bound.Value != plain.Bound.Value || found.Runs > plain.Runs*13/10 {
			t.Errorf("%s: %d runs and a bound of %v, against %d and %v", c.Name, found.Runs, found.Bound.Value, plain.Runs, plain.Bound.Value)
		}
		if said := strings.Contains(fmt.Sprint(found.Conditions), "found none"); said != (found.Runs > plain.Runs) {
			t.Errorf("%s: %d scouts, and the conditions %q", c.Name, found.Runs-plain.Runs, found.Conditions)
		}
	}
}

func TestScoutsKeepToMaxRunsAndResume(t *testing.T) {
	const options = "particles, moves: 3, event: y < 0"
	l := newChainLedger(t, hidden(-1))
	levels, _ := l.finish(options + ", scout: false")
	want := sampled(t, l.model, 1, options)
	for _, more := range []int{100, 400, 900, 1500, 2500} {
		found, _ := l.finish(fmt.Sprint(options, ", max_runs: ", levels.Runs+more))
		if checkMentions(t, found.Reason+warnings(found), "max_runs"); found.Runs > levels.Runs+more {
			t.Errorf("%d runs pass max_runs, %d", found.Runs, levels.Runs+more)
		}
	}
	for _, stream := range []string{"scout1.", "importance1."} {
		l.before = func(request analysis.Request) error {
			if strings.HasPrefix(request.Streams[0], stream) {
				return errInterrupted
			}
			return nil
		}
		if found, _, err := l.analyse(options); err == nil || found.State != result.Running || found.Bound != nil {
			t.Errorf("interrupted in %s: %v, and %s", stream, err, asJSON(t, found))
		}
	}
	l.before = func(analysis.Request) error { return nil }
	if got, _ := l.finish(options); asJSON(t, got) != asJSON(t, want) || len(l.runs) != want.Runs {
		t.Errorf("%d runs were made, for %s", len(l.runs), asJSON(t, got))
	}
	if _, made := l.finish(options + ", risk: 1e-3, confidence: 0.99, explain: true"); made > 0 {
		t.Errorf("another risk and confidence took %d runs", made)
	}
}
