package estimators_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"alea/internal/estimators"
)

func TestClopperPearson(t *testing.T) {
	const z = 1.959964
	for _, test := range []struct{ hits, runs, lower, upper, tolerance float64 }{
		{0, 20, 0, 1 - math.Pow(0.025, 1.0/20), 1e-10},
		{20, 20, math.Pow(0.025, 1.0/20), 1, 1e-10},
		{5, 10, 0.187086, 0.812914, 1e-5},                               // the usual tables
		{10, 2e9, 4.795389 / 2e9, 18.390356 / 2e9, 1e-4},                // Garwood's Poisson limits
		{1e8, 1e9, 0.1 - z*0.3/31622.777, 0.1 + z*0.3/31622.777, 1e-06}, // the normal limit
	} {
		b := estimators.Binomial{Hits: test.hits, Runs: test.runs}
		if lower, upper := b.Lower(0.975), b.Upper(0.975); math.Abs(lower-test.lower) > test.tolerance*test.lower || math.Abs(upper/test.upper-1) > test.tolerance {
			t.Errorf("%+v: got %v to %v", test, lower, upper)
		}
	}
}

// The chance of every path through the stopping tests is summed, so the coverage is exact.
func TestBinomialBoundsHoldAfterStopping(t *testing.T) {
	const enough = 6
	sizes := []float64{20, 25, 31, 38, 47, 58, 72, 90}
	for p := 0.02; p < 0.5; p += 0.02 {
		var tooLow, tooHigh, previous float64
		var passed []estimators.Binomial
		going := []float64{1} // by the number of hits
		for stage, size := range sizes {
			next := make([]float64, int(size)+1)
			for hits, chance := range going {
				for more := 0.0; more <= size-previous; more++ {
					next[hits+int(more)] += chance * distuv.Binomial{N: size - previous, P: p}.Prob(more)
				}
			}
			for hits, chance := range next {
				if b := (estimators.Binomial{Hits: float64(hits), Runs: size, Passed: passed}); hits >= enough || stage == len(sizes)-1 {
					if b.Upper(0.95) < p {
						tooLow += chance
					}
					if b.Lower(0.95) > p {
						tooHigh += chance
					}
				}
			}
			going, previous, passed = next[:enough], size, append(passed, estimators.Binomial{Hits: enough, Runs: size})
		}
		if tooLow > 0.05 || tooHigh > 0.05 {
			t.Errorf("at p = %.2f the upper bound fails with chance %.4f, and the lower %.4f", p, tooLow, tooHigh)
		}
	}
}

func TestRareMassOfEqualWeightsIsPoisson(t *testing.T) {
	var mass estimators.RareMass
	mass.Add(0, 1)
	if mass.Upper(0.975) != 0 {
		t.Error("no run stands for a probability")
	}
	mass.Add(10, 1e-3)
	if got := mass.Upper(0.975); math.Abs(got-18.390356e-3) > 1e-8 { // Garwood's limit
		t.Errorf("got %v", got)
	}
}
