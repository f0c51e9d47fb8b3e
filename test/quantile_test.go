package test

import (
	"strings"
	"testing"

	"alea/internal/result"
)

// wilks fails at its eighth run for as long as the file broken exists.
const wilks = `
inputs:
  x: {dist: uniform, min: 0, max: 1}
model:
  command: |
    ` + countLaunch + `[ -e "$STUDY/broken" -a "$ALEA_RUN" = random.A:7 ] || echo "y = {{x}}"
  outputs:
    y: {}
analyses:
  peak: {method: quantile, samples: 59}
`

func TestQuantileResumesAndGrows(t *testing.T) {
	t.Parallel()
	const slots = 3
	large := strings.Replace(wilks, "samples: 59", "samples: 130", 1)
	want := newStudy(t, large).run("--workers", "1")

	s := newStudy(t, wilks)
	s.run()
	s.write("c.yaml", large)
	coordinator := s.startRun("--workers", "3")
	s.awaitLaunches(75)
	coordinator.kill()
	if sameBytes(t, s.run("--workers", "2"), want); s.repeats() > slots {
		t.Errorf("a kill with %d runs in flight repeated %d", slots, s.repeats())
	}
	text := s.start("coordinator", "run", "c.yaml").exits(0).stdout.String()
	for _, words := range []string{"With 95% confidence, y is at most 0.9", "rank 128 of 130", "the inputs follow the laws"} {
		if !strings.Contains(text, words) {
			t.Errorf("%q is not in:\n%s", words, text)
		}
	}
}

func TestQuantileNeeds59GoodRuns(t *testing.T) {
	t.Parallel()
	s := newStudy(t, strings.Replace(wilks, "samples: 59", "samples: 58", 1))
	s.startRun().exits(2, "samples must be at least 59")

	s.write("c.yaml", wilks)
	s.write("broken", "")
	peak, _ := s.startRun().exits(1).outcome().Analyses.Get("peak")
	if peak.State != result.Inconclusive || peak.Failed != 1 || peak.Outputs[0].Value.Bound.Defined() {
		t.Errorf("a failed run gives %+v", peak)
	}

	s.edit("samples: 59", "samples: 93")
	peak, _ = s.run().Analyses.Get("peak")
	if y := peak.Outputs[0].Value; y.Rank != 92 || !y.Bound.Defined() || len(s.launches()) != 93 {
		t.Errorf("%d launches give %+v", len(s.launches()), y)
	}
}
