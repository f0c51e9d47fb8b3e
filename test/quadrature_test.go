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
	want := newStudy(t, gridCampaign).run("--workers", "1")
	if sparse, bowl := want.Analyses[0].Value, want.Analyses[2].Value; sparse.Runs != 29 || want.Runs.Total != 29+bowl.Runs {
		t.Fatalf("got %+v and %s", want.Runs, want.bytes)
	}

	s := newStudy(t, strings.Replace(gridCampaign, countLaunch, countLaunch+`[ -e "$STUDY/open" ] || [ $(wc -l < "$STUDY/launches") -le 25 ] || sleep 600; `, 1))
	s.killAfter(26)
	s.write("open", "")
	s.resumesTo(want)
	s.edit("level: 3", "level: 4")
	if runs := s.run().Runs; runs.New != 65-29 {
		t.Errorf("the next level took %+v", runs)
	}
	s.prints("smolyak grid of level 4", "to first order: mean", "importance")
}
