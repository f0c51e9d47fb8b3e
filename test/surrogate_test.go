package test

import (
	"math"
	"strconv"
	"strings"
	"testing"
)

const surfaceCampaign = `
inputs:
  a: {dist: uniform, min: 0, max: 1}
  b: {dist: normal, mean: 0, sd: 1}
model:
  command: |
    ` + countLaunch + `echo "y = {{1 + 2*a + a*b}}"
  outputs:
    y: {}
analyses:
  rank: {method: sobol, surrogate: fit}
  risk: {method: subset, surrogate: fit, event: y > 5, risk: 0.05}
  fit: {method: response-surface, samples: 32}
  process: {method: kriging, samples: 16}
  spread: {method: moments, surrogate: process, samples: 64}
`

// checkPredictions asks for a point within the runs, and one far outside.
func (s *study) checkPredictions() string {
	s.t.Helper()
	s.write("points.csv", "b;remark;a\r\n0,5;near;0,5\r\n10;far;3\r\n")
	text := s.start("coordinator", "predict", "c.campaign", "fit", "points.csv").exits(0, "1 of 2 points lie outside", "line 3").stdout.String()
	lines := strings.Fields(text)
	if len(lines) != 3 || lines[0] != "a,b,y,y_sd" {
		s.t.Fatalf("got %q", text)
	}
	for i, want := range []float64{2.25, 37} {
		if got, _ := strconv.ParseFloat(strings.Split(lines[i+1], ",")[2], 64); math.Abs(got-want) > 1e-9 {
			s.t.Errorf("got %s, want y = %g", lines[i+1], want)
		}
	}
	return text + s.start("coordinator", "predict", "c.campaign", "process", "points.csv").exits(0).stdout.String()
}

func TestSurrogatesResumeAndPredict(t *testing.T) {
	t.Parallel()
	const slots = 3
	whole := newStudy(t, surfaceCampaign)
	want := whole.run("--workers", "1")
	stopped := whole.checkPredictions()
	if len(whole.launches()) != 32 {
		t.Errorf("%d runs were made for fits of 32", len(whole.launches()))
	}

	s := newStudy(t, surfaceCampaign)
	s.write("points.csv", "a,b\n0,0\n")
	idle := s.startRun("--workers", "0")
	s.joinFile()
	s.start("coordinator", "predict", "c.campaign", "fit", "points.csv").exits(1, "not fitted yet")
	s.start("coordinator", "predict", "c.campaign", "rank", "points.csv").exits(2, "fits no surrogate", "fit, process")
	s.status()
	idle.kill()
	coordinator := s.startRun("--workers", "3")
	s.awaitLaunches(10)
	coordinator.kill()
	if sameBytes(t, s.run("--workers", "2"), want); s.repeats() > slots {
		t.Errorf("a kill with %d runs in flight repeated %d", slots, s.repeats())
	}

	// With no worker, one more analysis keeps the campaign live.
	s.write("c.yaml", surfaceCampaign+"  more: {method: oat}\n")
	live := s.startRun("--workers", "0")
	eventually(t, "the campaign is live", func() bool { return s.status().Live })
	if got := s.checkPredictions(); got != stopped {
		t.Errorf("live, it predicts\n%s\nand stopped\n%s", got, stopped)
	}
	live.kill()
}
