package test

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"alea/internal/result"
)

const screenedModel = `
inputs:
  a: {dist: normal, mean: 45, sd: 10}
  b: {dist: uniform, min: 0, max: 1}
  c: {dist: choice, values: [1, 2]}
model:
  command: |
    ` + countLaunch + `echo "y = {{a + 10*b*c}}"
  outputs:
    y: {}
analyses:
`

func TestScreeningResumes(t *testing.T) {
	t.Parallel()
	campaign := screenedModel + `
  oat: {method: oat, sides: 2}
  morris: {method: morris, trajectories: 10}
  few: {method: bifurcation, mirror: true}
  fold: {method: design, kind: plackett-burman, foldover: true}
  star: {method: design, kind: composite}
  fill: {method: design, kind: lhs, samples: 12}
`
	whole := newStudy(t, campaign)
	want := whole.run("--workers", "1")
	if whole.repeats() > 0 {
		t.Errorf("%d runs were repeated", whole.repeats())
	}
	s := newStudy(t, campaign)
	s.killAfter(30)
	s.resumesTo(want)
	s.prints("at the medians", "mu*", "3 active inputs of 3", "composite design on 3 inputs", "least distance")
}

func TestSweepRunsOnlyTheRowsThatChanged(t *testing.T) {
	t.Parallel()
	s := newStudy(t, screenedModel+"  sweep: {method: design, kind: table, table: cases.csv}\n")
	s.write("cases.csv", "case,c,b,a\nfirst,1,0.1,40\nsecond,2,0.2,50\nthird,1,0.3,60\n")
	s.run()
	// Saved by a spreadsheet, with a row put first, one edited, and one repeated.
	s.write("cases.csv", "\ufeffa;b;c\r\n70;0,5;2\r\n60;0,30;1\r\n50;0,25;2\r\n40;0,1;1\r\n4e1;0,1;1\r\n")
	sweep := s.run().Analyses[0].Value
	if highest := sweep.Outputs[0].Value.Highest; len(s.launches()) != 5 || sweep.Runs != 4 || highest.Value != 80 || highest.Place != "line 2" {
		t.Errorf("%d launches give %+v, %+v", len(s.launches()), sweep, highest)
	}
	exported := strings.Split(s.start("coordinator", "export", "c.campaign").exits(0).stdout.String(), "\n")
	for row, want := range []string{"70,0.5,2,80", "60,0.3,1,63", "50,0.25,2,55", "40,0.1,1,41", "40,0.1,1,41"} {
		if !slices.Contains(exported, sweep.Design.Rows[row]+","+want+",ok,") {
			t.Errorf("row %d, run %s, is not in %q", row, sweep.Design.Rows[row], exported)
		}
	}

	s.write("cases.csv", "a,c\n10,1\n")
	s.startRun().exits(2, "input b has no column", "others: median")
	s.edit("cases.csv}", "cases.csv, others: median}")
	if got := s.run().Analyses[0].Value.Outputs[0].Value.Lowest.Value; got != 15 {
		t.Errorf("got %v, with b at its median", got)
	}
}

func TestScreeningExampleSetsAsideWhatMattersLeast(t *testing.T) {
	t.Parallel()
	s := newStudy(t, "")
	s.start("coordinator", "init", "screening").exits(0)
	s.write("c.yaml", s.read("screening.yaml"))
	found := s.run().Analyses
	muStar, total := found[0].Value.Outputs[0].Value.MuStar, found[1].Value.Outputs[0].Value.Total
	slices.SortFunc(muStar, func(a, b result.Entry[result.Estimate]) int { return cmp.Compare(b.Value.Value, a.Value.Value) })
	for _, input := range muStar[:5] {
		if _, ranked := total.Get(input.Name); !ranked {
			t.Errorf("%s is among the first five, and is not ranked", input.Name)
		}
	}
	if others, _ := total.Get("others"); !(others.High < 0.02) {
		t.Errorf("the others have a total index of %+v", others)
	}
}
