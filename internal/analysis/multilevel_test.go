package analysis_test

import (
	"math"
	"testing"

	"alea/internal/reference"
)

func TestMultilevelFindsTheLastLevelsMean(t *testing.T) {
	for _, c := range reference.LevelCases() {
		found, err := c.Analyse(1, "method: multilevel, budget: 40000, levels: "+c.Levels, reference.Checkpoints(nil))
		if err != nil {
			t.Fatal(err)
		}
		y := found.Outputs[0].Value
		if !(math.Abs(y.Mean.Value-c.Mean) < 4*y.Mean.Stderr) || y.SpeedUp.Value < 5 || found.Spent > 40000 || found.Spent < 39900 {
			t.Errorf("%s: got %+v, %v times sooner for %v; want %v", c.Name, y.Mean, y.SpeedUp.Value, found.Spent, c.Mean)
		}
	}
}

// With y = n x, the terms are x and 0.1 x, at costs of 1 and 25.
func TestMultilevelAllotsByRootOfVarianceOverCost(t *testing.T) {
	model := reference.LevelCases()[0].Model
	model.Function = func(y, x []float64) { y[0] = 1e9 + x[0]*x[1] }
	const options = "method: multilevel, budget: 150000, levels: [{cost: 1, constants: {n: 1}}, {cost: 24, constants: {n: 1.1}}]"
	found, err := model.Analyse(1, options, reference.Checkpoints(nil))
	if err != nil {
		t.Fatal(err)
	}
	for l, want := range []float64{100_000, 2000} {
		if got := found.Allotment[l].Samples; math.Abs(float64(got)/want-1) > 0.05 {
			t.Errorf("level %d has %d samples, want %v", l+1, got, want)
		}
	}
	if got, want := found.Outputs[0].Value.Mean.Stderr, math.Sqrt((1/1e5+0.01/2000)/12); math.Abs(got/want-1) > 0.05 {
		t.Errorf("the standard error is %v, want %v", got, want)
	}
	if capped, _ := model.Analyse(1, options+", max_runs: 5000", reference.Checkpoints(nil)); capped.Runs > 5000 || capped.Runs < 4500 {
		t.Errorf("max_runs 5000 gave %d runs", capped.Runs)
	}
}

func TestMultilevelWithholdsAfterFailures(t *testing.T) {
	c := reference.LevelCases()[0]
	c.Function = func(y, x []float64) { y[0] = math.Sqrt(x[0] - x[1]/200) }
	found, err := c.Analyse(1, "method: multilevel, budget: 40000, pilot: 100, levels: "+c.Levels, reference.Checkpoints(nil))
	if err != nil || len(found.Outputs) > 0 || found.Runs != 700 {
		t.Fatalf("got %+v, %v; want no number, and only the pilots' runs", found, err)
	}
	checkMentions(t, found.Reason, "on level", "max_failed")
}

func TestMultilevelRefusals(t *testing.T) {
	for options, want := range map[string]string{
		"budget: 1e4, levels: [{cost: 1}]":                                   "at least two levels",
		"budget: 1e4, levels: [{cost: 1}, {cost: 2}]":                        "the same model",
		"budget: 1e4, levels: [{cost: 3, constants: {n: 1}}, {cost: 2}]":     "cheapest to the costliest",
		"budget: 1e4, levels: [{cost: 1, constants: {x: 1}}, {cost: 2}]":     "only a constant",
		"budget: 1e4, levels: [{cost: 1, constants: {N: 1}}, {cost: 2}]":     `did you mean "n"`,
		"budget: 10, levels: [{cost: 1, constants: {n: 1}}, {cost: 2}]":      "budget must be at least 32",
		"budget: 1e4, levels: [{constants: {n: 1}}, {cost: 2}], max_runs: 9": "cost",
	} {
		if _, err := reference.LevelCases()[0].Decode(1, "method: multilevel, "+options); err == nil {
			t.Errorf("%s is accepted", options)
		} else {
			checkMentions(t, err.Error(), want)
		}
	}
}
