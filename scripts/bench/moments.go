package main

import (
	"fmt"
	"os/exec"
	"strconv"
	"strings"
)

const momentsOfExp = `
inputs:
  x: {dist: uniform, min: 0, max: 1}
model: {outputs: {y: {formula: exp(x)}}}
analyses:
  spread: {method: moments, samples: %d}
`

func measureMoments(dir string) ([]row, error) {
	const repetitions, small, growth = 5, 1 << 21, 8
	many, few, err := timeSizes(dir, repetitions, fmt.Sprintf(momentsOfExp, growth*small), fmt.Sprintf(momentsOfExp, small))
	if err != nil {
		return nil, err
	}
	task := fmt.Sprintf("peak heap of moments on %d runs, against that on %d", growth*small, small)
	return []row{atMost(task, "MB", many.megabytes, few.megabytes, 1.5)}, nil
}

// It prints the seconds that the six coefficients take, on a sample already in memory.
const openTURNSCorrelation = `
import sys, time, openturns as ot
points, inputs, formula = int(sys.argv[1]), int(sys.argv[2]), sys.argv[3]
x = ot.Normal(inputs).getSample(points)
y = ot.SymbolicFunction([f"u{i}" for i in range(inputs)], [formula])(x)
start = time.perf_counter()
c = ot.CorrelationAnalysis(x, y)
c.computePearsonCorrelation(), c.computeSpearmanCorrelation(), c.computeSRC(), c.computeSRRC(), c.computePCC(), c.computePRCC()
print(time.perf_counter() - start)
`

// measureCorrelation sets a whole campaign, with its runs, store and intervals, against the peer's bare estimates.
func measureCorrelation(dir string) ([]row, error) {
	const points, inputs, repetitions = 100_000, 20, 3
	campaign, formula := "inputs:\n", "u0*u1"
	for i := range inputs {
		campaign += fmt.Sprintf("  u%d: {dist: normal, mean: 0, sd: 1}\n", i)
		formula += fmt.Sprintf(" + u%d/%d", i, i+1)
	}
	campaign += fmt.Sprintf("model: {outputs: {y: {formula: %s}}}\nanalyses: {linear: {method: correlation, samples: %d, sampler: random}}\n", formula, points)
	var ours, theirs series
	for range repetitions {
		c, _, err := timeCampaign(dir, campaign)
		if err != nil {
			return nil, err
		}
		output, err := exec.Command("/usr/bin/python3", "-c", openTURNSCorrelation, strconv.Itoa(points), strconv.Itoa(inputs), formula).Output()
		if err != nil {
			return nil, fmt.Errorf("python3-openturns: %w", err)
		}
		seconds, err := strconv.ParseFloat(strings.TrimSpace(string(output)), 64)
		if err != nil {
			return nil, err
		}
		ours, theirs = append(ours, c.seconds), append(theirs, seconds)
	}
	return []row{{
		fmt.Sprintf("correlation on %d points of %d inputs: the whole campaign, against OpenTURNS's coefficients alone", points, inputs),
		ours.spread("%.1f") + " s against " + theirs.spread("%.1f") + " s", "no slower", ours.median() <= theirs.median(),
	}}, nil
}
