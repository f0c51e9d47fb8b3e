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
	large := strings.Replace(wilks, "samples: 59", "samples: 130", 1)
	want := newStudy(t, large).run("--workers", "1")

	s := newStudy(t, wilks)
	s.run()
	s.write("c.yaml", large)
	s.killAfter(75)
	s.resumesTo(want)
	s.prints("With 95% confidence, y is at most 0.9", "rank 128 of 130", "the inputs follow the laws")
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
