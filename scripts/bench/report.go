package main

import (
	"fmt"
	"os"
	"path/filepath"
)

// rareWithFailures makes the report search for failing points, and pass over the store for the failed runs.
const rareWithFailures = `
inputs:
  x1: {dist: normal, mean: 0, sd: 1}
  x2: {dist: normal, mean: 0, sd: 1}
  x3: {dist: uniform, min: -0.0001, max: 1}
model:
  outputs:
    y: {formula: x1 + x2 + sqrt(x3)}
analyses:
  risk: {method: monte-carlo, event: y > 6, samples: 5000000, explain: true}
  usual: {method: quantile, level: 0.99, samples: 5000000}
`

// measureReport times the report from the writing of the result file to its own.
func measureReport(dir string) (rows []row, err error) {
	const repetitions = 3
	for _, study := range []struct{ name, campaign string }{
		{"Sobol' indices", fmt.Sprintf(ishigami, 1<<20)},
		{"a probability and a quantile, with failed runs", rareWithFailures},
	} {
		var added, seconds series
		var runs int
		var megabytes float64
		for range repetitions {
			c, file, err := timeCampaign(dir, study.campaign)
			if err != nil {
				return nil, err
			}
			before, err := os.Stat(filepath.Join(dir, "bench.campaign", "result.json"))
			if err != nil {
				return nil, err
			}
			report, err := os.Stat(filepath.Join(dir, "bench.campaign", "report.html"))
			if err != nil {
				return nil, err
			}
			took := report.ModTime().Sub(before.ModTime()).Seconds()
			added, seconds = append(added, 100*took/(c.seconds-took)), append(seconds, took)
			runs, megabytes = file.Runs.Total, float64(report.Size())/1e6
		}
		rows = append(rows,
			row{fmt.Sprintf("the report of %d runs: %s", runs, study.name), fmt.Sprintf("%.2f MB", megabytes), "under 3 MB", megabytes < 3},
			row{"the time that it adds", fmt.Sprintf("%.2f s, or %s", seconds.median(), added.spread("%.1f%%")), "under 20%", added.median() < 20})
	}
	return rows, nil
}
