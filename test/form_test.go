package test

import (
	"math"
	"strings"
	"testing"
)

// twoSided is 3 - |u|, printed with six digits.
const twoSided = `
inputs:
  u: {dist: normal, mean: 0, sd: 1}
model:
  command: |
    ` + countLaunch + `echo "y = {{3 - abs(u):%.6g}}"
  outputs:
    y: {}
analyses:
  near: {method: form, event: y < 0}
`

func TestFormResumesInMidSearch(t *testing.T) {
	t.Parallel()
	campaign := strings.NewReplacer("abs(u)", "abs(u) + v*v/10", "model:", "  v: {dist: gumbel, mean: 0, sd: 1}\nmodel:").Replace(twoSided)
	want := newStudy(t, campaign).run("--workers", "1")
	if near := want.Analyses[0].Value; len(near.DesignPoints) != 2 {
		t.Fatalf("got %s", want.bytes)
	}

	s := newStudy(t, strings.Replace(campaign, countLaunch, countLaunch+`[ -e "$STUDY/open" ] || [ $(wc -l < "$STUDY/launches") -le 15 ] || sleep 600; `, 1))
	s.killAfter(16)
	s.write("open", "")
	s.resumesTo(want)
	s.prints("reliability index 3.00", "2 design points", "Breitung", "derivatives of the index")
}

func TestImportanceResumesAndSharesTheRunsOfForm(t *testing.T) {
	t.Parallel()
	// The same model as a formula has the same outcomes, and launches nothing.
	campaign := strings.Replace(twoSided, ":%.6g", "", 1) + "  risk: {method: importance, event: y < 0, around: near, samples: 100, risk: 0.01}\n"
	inputs, _, _ := strings.Cut(campaign, "  command:")
	_, analyses, _ := strings.Cut(campaign, "analyses:")
	formula := inputs + "  outputs:\n    y: {formula: 3 - abs(u)}\nanalyses:" + analyses
	want := newStudy(t, formula).run("--workers", "1")
	risk := want.Analyses[1].Value
	if truth := math.Erfc(3 / math.Sqrt2); risk.Verdict != "guaranteed" || math.Abs(risk.Probability.Value-truth) > 4*risk.Probability.Stderr || risk.Runs != want.Runs.Total {
		t.Fatalf("got %+v and %s", want.Runs, want.bytes)
	}

	s := newStudy(t, campaign)
	// The kills fall in the pilot sample and in the final one.
	for _, launches := range []int{100, risk.Runs - 70} {
		s.killAfter(launches)
	}
	if sameBytes(t, s.run("--workers", "2"), want); s.repeats() > 2*killedSlots {
		t.Errorf("two kills with %d runs in flight repeated %d", killedSlots, s.repeats())
	}
}
