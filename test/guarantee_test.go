package test

import (
	"strings"
	"testing"

	"alea/internal/result"
)

// tailStudy has a probability of 0.0228, and crashes in a tenth of its runs until the file mended exists.
const tailStudy = `
inputs:
  u: {dist: normal, mean: 0, sd: 1}
  seed: {dist: seed}
model:
  command: |
    ` + countLaunch + `[ $(({{seed}} % 10)) != 0 -o -e "$STUDY/mended" ] && echo "y = {{u}}"
  outputs:
    y: {}
    margin: {formula: 2 - y}
analyses:
  risk: {method: METHOD, event: margin < 0, risk: 0.9, max_failed: 0.5}
`

func TestProbabilitiesResumeInMidLevel(t *testing.T) {
	t.Parallel()
	for _, method := range []string{"monte-carlo, stop: {cov: 0.01}, samples: 130", "subset, samples: 60, p0: 0.2, scout: false", "particles, particles: 15, moves: 2, scout: false"} {
		t.Run(method, func(t *testing.T) {
			t.Parallel()
			campaign := strings.Replace(tailStudy, "METHOD", method, 1)
			want := newStudy(t, campaign).run("--workers", "2")

			const slots = 3
			s := newStudy(t, campaign)
			coordinator := s.startRun("--workers", "3")
			s.awaitLaunches(want.Runs.Total * 3 / 5)
			coordinator.kill()
			s.status()
			got := s.run("--workers", "7")
			if sameBytes(t, got, want); s.repeats() > slots || got.Runs.Total != want.Runs.Total {
				t.Errorf("%d runs were repeated, and %d stored of %d", s.repeats(), got.Runs.Total, want.Runs.Total)
			}
			s.startRun().exits(0)

			// Mended runs and an edited formula send the chains elsewhere, in new streams.
			s.write("mended", "")
			if mended := s.run("--retry-failed").Analyses[0].Value; want.Runs.Failed == 0 || mended.Failed > 0 || mended.State != result.Finished {
				t.Errorf("%d runs failed; after the retry: %+v", want.Runs.Failed, mended)
			}
			s.edit("2 - y", "1.5 - abs(y)")
			s.run()
		})
	}
}
