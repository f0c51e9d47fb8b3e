package main

import (
	"fmt"
	"strings"
)

// manyInputs has rows of d + 2 runs of d inputs, so its numbers grow as d squared.
func manyInputs(count int) string {
	var inputs, terms []string
	for i := range count {
		inputs = append(inputs, fmt.Sprintf("x%d: {dist: uniform, min: 0, max: 1}", i))
		terms = append(terms, fmt.Sprintf("%d*x%d", i+1, i))
	}
	return fmt.Sprintf("inputs: {%s}\nmodel: {outputs: {y: {formula: %s}}}\nanalyses: {ranking: {method: sobol, samples: 64}}\n",
		strings.Join(inputs, ", "), strings.Join(terms, " + "))
}

func manyComponents(count int) string {
	return fmt.Sprintf(`
inputs: {a: &u {dist: uniform, min: 0, max: 1}, b: *u, c: *u}
model:
  command: awk 'BEGIN {print "t y"; for (t = 1; t <= %d; t++) print t, {{a}} + t*{{b}} + {{c}}/t}'
  outputs: {y: {column: y}}
analyses: {ranking: {method: sobol, samples: 64}}
`, count)
}

// timeSizes runs two sizes of a campaign by turns, so that the machine's drift falls on both.
func timeSizes(dir string, repetitions int, larger, smaller string) (large, small costs, err error) {
	for range repetitions {
		for campaign, measured := range map[string]*costs{larger: &large, smaller: &small} {
			c, _, err := timeCampaign(dir, campaign)
			if err != nil {
				return costs{}, costs{}, err
			}
			measured.add(c)
		}
	}
	return large, small, nil
}

// measureScale compares two sizes of a campaign, the larger with four times the numbers.
func measureScale(dir string) (rows []row, err error) {
	const repetitions, most = 3, 5
	for _, pair := range []struct{ task, large, small string }{
		{"1,000 inputs against 500, for 4 times the numbers", manyInputs(1000), manyInputs(500)},
		{"10,000 output components against 2,500", manyComponents(10_000), manyComponents(2500)},
	} {
		large, small, err := timeSizes(dir, repetitions, pair.large, pair.small)
		if err != nil {
			return nil, err
		}
		rows = append(rows, atMost(pair.task+": the time", "s", large.seconds, small.seconds, most),
			atMost("the same: the heap", "MB", large.megabytes, small.megabytes, most))
	}
	return rows, nil
}
