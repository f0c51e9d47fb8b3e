package test

import (
	"math"
	"strings"
	"testing"
)

const expansions = `
inputs:
  a: {dist: uniform, min: -1, max: 1}
  b: {dist: normal, mean: 0, sd: 1}
model:
  command: |
    ` + countLaunch + `awk 'BEGIN { printf "y = %.17g\n", ({{a}}) * (1 + ({{b}})) }'
  outputs:
    y: {}
analyses:
  sparse: {method: chaos, samples: 24, test: 8}
  grid: {method: chaos, fit: projection, degree: 2, test: 8}
  assisted: {method: sobol, samples: 24, assist: chaos}
  plain: {method: sobol, samples: 24}
`

// On two levels, every odd polynomial is a straight line. The variances are 1/3 and 4/3.
func TestChaosOnAFactorialTable(t *testing.T) {
	t.Parallel()
	s := newStudy(t, `
inputs:
  a: {dist: uniform, min: -1, max: 1}
  b: {dist: uniform, min: -1, max: 1}
analyses:
  fit: {method: chaos, data: runs.csv, degree: 7}
`)
	s.write("runs.csv", "a,b,y\n"+strings.Repeat("-1,-1,-3.01\n1,-1,-1\n-1,1,1\n1,1,3.01\n-1,-1,-2.99\n1,-1,-1\n-1,1,1\n1,1,2.99\n", 3))
	fit, _ := s.run().Analyses.Get("fit")
	if y := fit.Outputs[0].Value; !(math.Abs(y.Variance.Value-5.0/3) < 1e-9) || !strings.Contains(strings.Join(fit.Warnings, " "), "few of the values of a, b") {
		t.Errorf("got the variance %v, with the warnings %q", y.Variance.Value, fit.Warnings)
	}
}

// Half of the variance is a's own, and half its interaction with b.
func TestExpansionsResumeAndReadTables(t *testing.T) {
	t.Parallel()
	const slots = 3
	reference := newStudy(t, expansions)
	want := reference.run("--workers", "1")
	if launches := len(reference.launches()); launches != 24*4+8+9 {
		t.Errorf("the analyses share too few runs: %d launches", launches)
	}

	s := newStudy(t, expansions)
	coordinator := s.startRun("--workers", "3")
	s.awaitLaunches(50)
	coordinator.kill()
	if sameBytes(t, s.run("--workers", "2"), want); s.repeats() > slots {
		t.Errorf("a kill with %d runs in flight repeated %d", slots, s.repeats())
	}
	sameBytes(t, s.run(), want)
	text := s.start("coordinator", "run", "c.yaml").exits(0).stdout.String()
	for _, words := range []string{"3 terms up to degree 2, by lars", "assisted by a chaos expansion in 8 of 8", "assist: chaos may narrow"} {
		if strings.Count(text, words) != 1 {
			t.Errorf("%q is not once in:\n%s", words, text)
		}
	}

	s.write("runs.csv", s.start("coordinator", "export", "c.campaign").exits(0).stdout.String())
	s.edit("plain: {method: sobol, samples: 24}", "table: {method: chaos, data: runs.csv, test: 20}\n  rows: {method: sobol, data: runs.csv, assist: chaos}")
	for _, entry := range s.run().Analyses {
		if y := entry.Value.Outputs[0].Value; !(math.Abs(y.First[0].Value.Value-0.5) < 1e-9) {
			t.Errorf("%s gives %+v", entry.Name, y.First)
		}
	}
}
