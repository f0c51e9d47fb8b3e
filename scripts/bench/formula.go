package main

import "fmt"

const ishigami = `
inputs:
  x1: {dist: uniform, min: -pi, max: pi}
  x2: {dist: uniform, min: -pi, max: pi}
  x3: {dist: uniform, min: -pi, max: pi}
model:
  outputs:
    y: {formula: sin(x1) + 7*sin(x2)^2 + 0.1*x3^4*sin(x1)}
analyses:
  ranking: {method: sobol, samples: %d}
`

// measureFormula finds the cost of everything but the simulator.
func measureFormula(dir string) ([]row, error) {
	const repetitions, small, growth = 3, 1 << 19, 8
	var rates, smallHeap, largeHeap series
	var smallRuns, largeRuns int
	for range repetitions {
		c, file, err := timeCampaign(dir, fmt.Sprintf(ishigami, small))
		if err != nil {
			return nil, err
		}
		smallHeap, smallRuns = append(smallHeap, c.megabytes), file.Runs.New
		if c, file, err = timeCampaign(dir, fmt.Sprintf(ishigami, growth*small)); err != nil {
			return nil, err
		}
		largeHeap, largeRuns = append(largeHeap, c.megabytes), file.Runs.New
		rates = append(rates, float64(largeRuns)/c.seconds/1e6)
	}
	return []row{
		{fmt.Sprintf("Ishigami, %d runs", largeRuns), rates.spread("%.2f") + " million runs a second", "at least 0.2", rates.median() >= 0.2},
		{
			fmt.Sprintf("its peak heap, against that of %d runs", smallRuns),
			largeHeap.spread("%.0f") + " MB against " + smallHeap.spread("%.0f") + " MB",
			fmt.Sprintf("at most 1.5 times, for %d times the runs", growth), largeHeap.median() <= 1.5*smallHeap.median(),
		},
	}, nil
}
