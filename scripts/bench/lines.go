package main

import (
	"fmt"
	"os"
	"path/filepath"
)

const trivialPython = `import json, sys
for line in sys.stdin:
    x = json.loads(line)
    print(json.dumps({"y": x["x1"] + x["x2"] * x["x3"]}), flush=True)
`

const linesCampaign = `
inputs:
  x1: {dist: uniform, min: 0, max: 1}
  x2: {dist: uniform, min: 0, max: 1}
  x3: {dist: uniform, min: 0, max: 1}
model: {protocol: lines, command: python3 model.py, files: [model.py], timeout: 1m, outputs: {y: {}}}
analyses:
  ranking: {method: sobol, samples: 32768}
`

// measureLines finds the cost of a run that a long-lived process makes, starts included.
func measureLines(dir string) ([]row, error) {
	const repetitions, target = 3, 10_000
	if err := os.WriteFile(filepath.Join(dir, "model.py"), []byte(trivialPython), 0o644); err != nil {
		return nil, err
	}
	var rates series
	var runs int
	for range repetitions {
		c, file, err := timeCampaign(dir, linesCampaign, "--workers", "2")
		if err != nil {
			return nil, err
		}
		runs = file.Runs.New - file.Runs.Failed
		rates = append(rates, float64(runs)/c.seconds)
	}
	return []row{{
		fmt.Sprintf("a trivial Python model by `protocol: lines`, %d runs on 2 slots", runs),
		rates.spread("%.0f") + " runs a second", fmt.Sprint("at least ", target), rates.median() >= target,
	}}, nil
}
