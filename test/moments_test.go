package test

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"alea/internal/result"
)

const sampledInputs = `
inputs:
  x: {dist: uniform, min: 0, max: 1}
  u: {dist: normal, mean: 0, sd: 1}
`

const sampledMethods = sampledInputs + `
model:
  command: |
    ` + countLaunch + `echo "y = {{exp(x) + u/4}}"
  outputs:
    y: {}
analyses:
  spread: {method: moments, samples: 64, sampler: halton}
  linear: {method: correlation, samples: 64, sampler: halton}
  ranks: {method: sobol, estimator: rank, samples: 64, sampler: halton}
  control: {method: moments, samples: 32, reduction: {control: 1 + x, mean: 1.5}}
  mirror: {method: moments, samples: 32, reduction: antithetic}
  biased: {method: moments, samples: 32, reduction: {importance: {x: {dist: normal, mean: 1, sd: 1}}}}
  strata: {method: moments, samples: 64, reduction: {stratified: x, strata: 2, allocation: neyman}}
  mckay: {method: mckay, samples: 32}
  fast: {method: fast, samples: 70, harmonics: 2}
`

func TestSampledMethodsShareRunsAndResume(t *testing.T) {
	t.Parallel()
	const runs = 64 + 32 + 16 + 32 + 64 + 32 + 2*2*35
	want := newStudy(t, sampledMethods).run("--workers", "1")
	if want.Runs.Total != runs {
		t.Errorf("%d runs, want %d", want.Runs.Total, runs)
	}
	for _, entry := range want.Analyses {
		if mean := entry.Value.Outputs[0].Value.Mean; mean != nil && !(math.Abs(mean.Value-(math.E-1)) < mean.High-mean.Low) {
			t.Errorf("%s: mean %+v", entry.Name, mean)
		}
	}
	s := newStudy(t, sampledMethods)
	s.killAfter(runs / 2)
	s.resumesTo(want)
	s.prints("variance reduction: control", "gain", "prcc", "R²", "first")
}

// Sorting a table by its output must neither bias an index nor narrow an interval.
func TestSampledMethodsOnASortedTable(t *testing.T) {
	t.Parallel()
	s := newStudy(t, sampledInputs+`
model: {outputs: {y: {formula: exp(x) + u/4}}}
analyses:
  spread: {method: moments, samples: 2000, sampler: random}
  linear: {method: correlation, samples: 2000, sampler: random}
  ranks: {method: sobol, estimator: rank, samples: 2000}
`)
	made := s.run().Analyses
	records := strings.Split(strings.TrimSpace(s.start("coordinator", "export", "c.campaign").exits(0).stdout.String()), "\n")
	first := slices.Index(strings.Split(records[0], ","), "x")
	outputs := map[string]float64{}
	for i, record := range records {
		cells := strings.Split(record, ",")[first:][:3]
		records[i] = strings.Join(cells, ",")
		outputs[records[i]], _ = strconv.ParseFloat(cells[2], 64) // the header stays first
	}
	slices.SortFunc(records[1:], func(a, b string) int { return int(math.Copysign(1, outputs[a]-outputs[b])) })
	s.write("runs.csv", strings.Join(records, "\n"))
	s.write("c.yaml", sampledInputs+`
analyses:
  spread: {method: moments, data: runs.csv}
  linear: {method: correlation, data: runs.csv}
  ranks: {method: sobol, data: runs.csv}
`)
	for i, entry := range s.run("--dir", "again").Analyses {
		pick := func(y *result.Output) result.Estimate {
			if indices := slices.Concat(y.PRCC, y.First); len(indices) > 0 {
				return indices[0].Value
			}
			return *y.SD
		}
		got, want := pick(entry.Value.Outputs[0].Value), pick(made[i].Value.Outputs[0].Value)
		if !(math.Abs(got.Value-want.Value) < 1e-12 && math.Abs(math.Log(got.Stderr/want.Stderr)) < 0.7) {
			t.Errorf("%s: the table gives %+v, want %+v", entry.Name, got, want)
		}
	}
}
