package estimators

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// The ranks are 1 + scipy.stats.binom.ppf(0.95, n, level).
func TestWilksRanksOfHugeSamples(t *testing.T) {
	for _, test := range []struct {
		n     int
		level float64
		rank  int
	}{
		{1e6, 0.5, 500823}, {1e6, 0.999999, 1000001}, {1e8, 0.95, 95003586}, {1e8, 0.999999, 99999917}, {1 << 31, 0.5, 1073779937},
	} {
		if got := WilksRank(test.n, test.level, 0.95); got != test.rank {
			t.Errorf("%+v: got %d", test, got)
		}
	}
}

func TestAnOrderWindowIsRightOrSaysThatItDoesNotKnow(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 500 {
		window, distinct := NewOrderWindow(), 1+random.IntN(30)
		var values []float64
		for range 60 {
			values = append(values, float64(random.IntN(distinct)))
			window.Add(values[len(values)-1])
			first := random.IntN(len(values) + 1)
			last, before := first+random.IntN(20), window
			before.Inside = slices.Clone(window.Inside)
			if random.IntN(10) == 0 {
				window.Narrow(first, last)
			}
			slices.Sort(values)
			for i, want := range values {
				_, had := before.At(i + 1)
				if got, kept := window.At(i + 1); kept && got != want || had && !kept && first <= i+1 && i+1 <= last {
					t.Fatalf("rank %d of %v is %v in %+v", i+1, values, got, window)
				}
			}
		}
	}
}
