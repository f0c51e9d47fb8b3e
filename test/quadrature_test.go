package test

import (
	"strings"
	"testing"
)

const gridCampaign = `
inputs:
  a: {dist: uniform, min: 1, max: 2}
  b: {dist: triangular, min: 0, mode: 1, max: 3}
model:
  command: |
    ` + countLaunch + `echo "y = {{a*exp(b/4):%.7g}}"
  outputs:
    y: {}
analyses:
  sparse: {method: quadrature, rule: clenshaw-curtis, level: 3}
  plane: {method: taylor}
  bowl: {method: taylor, order: 2}
`

func TestGridsResumeAndRepeatNoRunAtAHigherLevel(t *testing.T) {
	t.Parallel()
	const slots = 3
	want := newStudy(t, gridCampaign).run("--workers", "1")
	if sparse, bowl := want.Analyses[0].Value, want.Analyses[2].Value; sparse.Runs != 29 || want.Runs.Total != 29+bowl.Runs {
		t.Fatalf("got %+v and %s", want.Runs, want.bytes)
	}

	s := newStudy(t, strings.Replace(gridCampaign, countLaunch, countLaunch+`[ -e "$STUDY/open" ] || [ $(wc -l < "$STUDY/launches") -le 25 ] || sleep 600; `, 1))
	coordinator := s.startRun("--workers", "3")
	s.awaitLaunches(26)
	coordinator.kill()
	s.status()
	s.write("open", "")
	if sameBytes(t, s.run("--workers", "2"), want); s.repeats() > slots {
		t.Errorf("a kill with %d runs in flight repeated %d", slots, s.repeats())
	}
	s.edit("level: 3", "level: 4")
	if runs := s.run().Runs; runs.New != 65-29 {
		t.Errorf("the next level took %+v", runs)
	}
	text := s.start("coordinator", "run", "c.yaml").exits(0).stdout.String()
	for _, words := range []string{"smolyak grid of level 4", "to first order: mean", "importance"} {
		if !strings.Contains(text, words) {
			t.Errorf("%q is not in:\n%s", words, text)
		}
	}
}
