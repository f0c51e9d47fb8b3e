package analysis_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"alea/internal/reference"
	"alea/internal/result"
	"alea/internal/run"
)

func firstInput() reference.Model { return scalarModel(1, func(x []float64) float64 { return x[0] }) }

func quantileOf(t *testing.T, model reference.Model, options string) (*result.Analysis, *result.Output) {
	t.Helper()
	found, err := model.Analyse(1, "method: quantile, "+options, reference.Checkpoints(nil))
	if err != nil {
		t.Fatal(err)
	}
	y, _ := found.Outputs.Get("y")
	return found, y
}

// recorded is y = f(index of the run, x), and notes each value that it gives.
func recorded(f func(index int, x float64) float64) (reference.Model, func() (sorted []float64)) {
	indices, values := map[float64]int{}, []float64{}
	model := scalarModel(1, func(x []float64) float64 {
		if _, known := indices[x[0]]; !known {
			indices[x[0]], values = len(values), append(values, f(len(values), x[0]))
		}
		return values[indices[x[0]]]
	})
	return model, func() []float64 {
		return slices.Sorted(slices.Values(slices.DeleteFunc(slices.Clone(values), math.IsNaN)))
	}
}

// The tables are those of Perrin (2018); 93 is Wilks's (1941) two-sided sample.
func TestWilksLeastSamples(t *testing.T) {
	for _, test := range []struct {
		level, confidence float64
		side              string
		least             int
	}{
		{.5, .95, "upper", 5}, {.8, .95, "upper", 14}, {.9, .95, "upper", 29}, {.9, .99, "upper", 44},
		{.95, .95, "upper", 59}, {.95, .99, "upper", 90}, {.99, .95, "upper", 299}, {.99, .99, "upper", 459},
		{.05, .95, "lower", 59}, {.95, .95, "both", 93}, {.5, .875, "upper", 3},
	} {
		options := fmt.Sprintf("level: %g, confidence: %g, side: %s", test.level, test.confidence, test.side)
		if found, y := quantileOf(t, firstInput(), options); found.Runs != test.least || !y.Bound.Defined() {
			t.Errorf("%s: %d runs and the bound %v, want %d runs", options, found.Runs, y.Bound, test.least)
		}
		for _, key := range []string{"samples", "max_runs"} {
			_, err := firstInput().Decode(1, fmt.Sprintf("method: quantile, %s, %s: %d", options, key, test.least-1))
			checkMentions(t, fmt.Sprint(err), fmt.Sprintf("%s must be at least %d", key, test.least))
		}
	}
}

func TestWilksRanks(t *testing.T) {
	for _, row := range [][3]int{
		{59, 59, 57}, {80, 80, 76}, {100, 99, 95}, {130, 128, 124}, {170, 167, 162}, {220, 215, 209},
		{300, 292, 285}, {400, 388, 380}, {500, 484, 475}, {800, 771, 760}, {1000, 962, 950},
	} {
		n, rank, empirical := row[0], row[1], row[2]
		model, sorted := recorded(func(_ int, x float64) float64 { return x })
		_, upper := quantileOf(t, model, fmt.Sprint("samples: ", n))
		if upper.Rank != rank || upper.Bound.Value != sorted()[rank-1] || upper.Quantile.Value != sorted()[empirical-1] {
			t.Errorf("%d samples: got %+v, want the ranks %d and %d", n, upper.QuantileBounds, rank, empirical)
		}
		_, lower := quantileOf(t, model, fmt.Sprint("level: 0.05, side: lower, samples: ", n))
		if lower.Rank != n+1-rank || lower.Bound.Value != sorted()[n-rank] {
			t.Errorf("%d samples: got %+v, want the rank %d", n, lower.QuantileBounds, n+1-rank)
		}
	}
}

func TestQuantileRefusals(t *testing.T) {
	for options, words := range map[string]string{
		"sampler: lhs":          "only for independent points",
		"level: 95":             "level",
		"level: 0.999999999999": "method: subset",
		"side: left":            "upper",
	} {
		_, err := firstInput().Decode(1, "method: quantile, "+options)
		checkMentions(t, fmt.Sprint(err), words)
	}
}

func TestAFailedRunCountsAgainstEachBound(t *testing.T) {
	oneFails := func() (reference.Model, func() []float64) {
		return recorded(func(index int, x float64) float64 {
			if index == 7 {
				return math.NaN()
			}
			return x
		})
	}
	for options, needed := range map[string]string{"side: upper": "93", "side: lower, level: 0.05": "93", "side: both": "153"} {
		model, _ := oneFails()
		found, y := quantileOf(t, model, options)
		if found.State != result.Inconclusive || y.Bound.Defined() || y.Statement != "" || found.Failed != 1 {
			t.Errorf("%s: got %s", options, asJSON(t, found))
		}
		checkMentions(t, found.Reason, "raise samples to "+needed)
	}
	model, sorted := oneFails()
	found, y := quantileOf(t, model, "side: both, samples: 153")
	if values := sorted(); y.LowerRank != 2 || y.Rank != 152 || y.LowerBound.Value != values[0] || y.Bound.Value != values[151] {
		t.Errorf("got %s", asJSON(t, found))
	}
	checkMentions(t, fmt.Sprint(found.Conditions), "the runs that failed (1)")

	found, _ = quantileOf(t, failingSum(func([]float64) bool { return true }), "")
	checkMentions(t, found.Reason, "59 of 59", "no sample is large enough")
	found, _ = quantileOf(t, failingSum(func(x []float64) bool { return x[0] < 0.2 }), "level: 0.5, samples: 200")
	checkMentions(t, found.Reason, "max_failed")
}

func TestQuantilesOfALargeSampleAreExact(t *testing.T) {
	const n = 60_000
	for name, f := range map[string]func(int, float64) float64{
		"continuous": func(_ int, x float64) float64 { return x },
		"ties":       func(_ int, x float64) float64 { return math.Floor(20 * x) },
		"two values": func(_ int, x float64) float64 { return math.Floor(x + 0.2) },
		"constant":   func(int, float64) float64 { return 3 },
		"a late burst of failures": func(index int, x float64) float64 {
			if index >= n-n/11 {
				return math.NaN()
			}
			return x
		},
	} {
		model, sorted := recorded(f)
		_, y := quantileOf(t, model, fmt.Sprint("level: 0.8, side: both, max_failed: 0.1, samples: ", n))
		values := sorted()
		if y.Quantile.Value != values[(4*len(values)+4)/5-1] || y.Bound.Value != values[y.Rank-1] ||
			y.LowerBound.Value != values[y.LowerRank-1-(n-len(values))] || !y.Quantile.HasInterval() {
			t.Errorf("%s: got %s", name, asJSON(t, y))
		}
	}
}

func TestQuantileGrowsFromASmallCheckpoint(t *testing.T) {
	const large = "level: 0.5, samples: 400000"
	want, _ := quantileOf(t, firstInput(), large)
	checkpoints, random := reference.Checkpoints{}, rand.New(rand.NewPCG(1, 0))
	resume := func(options string, evaluator *spy) (*result.Analysis, error) {
		evaluator.BlockSize = func() int { return 1 + random.IntN(5000) }
		method, err := evaluator.Model.Decode(1, "method: quantile, "+options)
		if err != nil {
			t.Fatal(err)
		}
		return method.Run(t.Context(), reference.Session(evaluator, checkpoints))
	}
	if _, err := resume("level: 0.5, samples: 100000", newSpy(firstInput())); err != nil {
		t.Fatal(err)
	}
	partial, err := resume(large, newSpy(firstInput()).interruptAt(200_000))
	if y := partial.Outputs[0].Value; err == nil || partial.State != result.Running || y.Bound != nil || !y.Quantile.HasInterval() {
		t.Errorf("an interruption gives %v and %s", err, asJSON(t, partial))
	}
	rest := newSpy(firstInput())
	got, err := resume(large, rest)
	if err != nil || asJSON(t, got) != asJSON(t, want) || rest.rows != 300_000 || !slices.Equal(rest.requests[0].Streams, []string{"random.A"}) {
		t.Errorf("%v after %d runs of %v: got %s", err, rest.rows, rest.requests[0].Streams, asJSON(t, got))
	}
	for _, state := range checkpoints {
		if len(state) > 400_000*8/10 {
			t.Errorf("the state takes %d bytes, over a tenth of the sample", len(state))
		}
	}
}

func TestQuantilesOfAVector(t *testing.T) {
	model := firstInput()
	model.Outputs, model.Function = run.Layout{{Name: "y", Length: 3}}, func(y, x []float64) { y[0], y[1], y[2] = x[0], -x[0], 7 }
	found, _ := quantileOf(t, model, "side: both")
	up, down := found.Outputs[0], found.Outputs[1]
	if up.Name != "y[0]" || up.Value.Bound.Value != -down.Value.LowerBound.Value || up.Value.LowerBound.Value != -down.Value.Bound.Value {
		t.Errorf("got %s", asJSON(t, found))
	}
	checkMentions(t, warnings(found), "same value of y[2]")
}

func TestQuantileStatementsRoundOutwards(t *testing.T) {
	for want, values := range map[string][2]float64{
		"y lies from 1.23456 to 2.34568 with":     {1.234569, 2.345671},
		"y lies from -2.34568 to -1.23456 with":   {-2.345671, -1.234569},
		"y lies from 0 to 0.3 with":               {0, 0.3},
		"from 1000000000.25 to 1000000000.5 with": {1e9 + 0.25, 1e9 + 0.5},
	} {
		model, _ := recorded(func(index int, _ float64) float64 { return values[index%2] })
		_, y := quantileOf(t, model, "side: both")
		checkMentions(t, y.Statement, "With 95% confidence", want, "a probability of at least 95%", "93 runs")
	}
}
