package test

import (
	"math"
	"strings"
	"testing"
)

func TestKrigingsResumeWithNoRepeatedRun(t *testing.T) {
	t.Parallel()
	const slots = 3
	const campaign = `
inputs:
  u: {dist: normal, mean: 0, sd: 1}
  v: {dist: normal, mean: 0, sd: 1}
model:
  command: |
    ` + countLaunch + `echo "y = {{2.5 - (u + v)/sqrt(2) + 0.1*(u - v)^2:%.8g}}"
  outputs: {y: {}}
analyses:
  fit: {method: kriging, samples: 12, enrich: 8}
  risk: {method: active-kriging, event: y < 0, risk: 0.01}
`
	want := newStudy(t, campaign).run("--workers", "1")
	if risk := want.Analyses[1].Value; risk.Verdict != "guaranteed" || math.Abs(risk.Probability.Value/4.207306e-3-1) > 0.1 {
		t.Fatalf("got %s", want.bytes)
	}

	s := newStudy(t, strings.Replace(campaign, countLaunch, countLaunch+`[ -e "$STUDY/open" ] || [ $(wc -l < "$STUDY/launches") -le 28 ] || sleep 600; `, 1))
	coordinator := s.startRun("--workers", "3")
	s.awaitLaunches(29)
	coordinator.kill()
	s.status()
	s.write("open", "")
	if sameBytes(t, s.run("--workers", "2"), want); s.repeats() > slots {
		t.Errorf("a kill with %d runs in flight repeated %d", slots, s.repeats())
	}
	launches := len(s.launches())
	text := s.start("coordinator", "run", "c.yaml").exits(0).stdout.String()
	for _, words := range []string{"Q²", "nugget", "the surrogate chose 8 of the runs", "for the surrogate's error", "verdict: guaranteed"} {
		if !strings.Contains(text, words) || len(s.launches()) != launches {
			t.Errorf("%q is not in this, or it made runs:\n%s", words, text)
		}
	}
}

func TestKrigingFitsATableWithRepeatedPoints(t *testing.T) {
	t.Parallel()
	s := newStudy(t, "inputs: {x: {dist: uniform, min: 0, max: 1}}\nanalyses: {fit: {method: kriging, data: runs.csv}}\n")
	s.write("runs.csv", "x,same,noisy\n0,0,0\n0.5,0.25,0.2\n0.5,0.25,0.25\n0.5000000000001,0.25,0.3\n1,1,1\n")
	fit := s.run().Analyses[0].Value
	if noisy := fit.Outputs[1].Value; !(noisy.Nugget.Value > 0) || math.Abs(noisy.NoiseSD.Value-0.05) > 0.02 {
		t.Errorf("got a nugget of %+v and noise of %+v", noisy.Nugget, noisy.NoiseSD)
	}
	// Twins must not predict each other.
	s.edit("data:", "outputs: [same], data:")
	if fit = s.run().Analyses[0].Value; len(fit.Outputs[0].Value.Observed) != 3 || !strings.Contains(strings.Join(fit.Warnings, ""), "2 of the 5 runs repeat") {
		t.Errorf("got %+v", fit)
	}
}
