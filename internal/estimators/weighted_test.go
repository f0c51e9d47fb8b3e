package estimators_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"alea/internal/estimators"
)

func TestEqualWeightsGiveClopperPearson(t *testing.T) {
	const weight = 1e-200
	var hits estimators.WeightedHits
	for range 5 {
		hits.Add(weight)
	}
	// The 95% interval for 5 of 20, from the tables.
	if low, high := hits.Lower(20, 0.975)/weight, hits.Upper(20, 0.975)/weight; math.Abs(low-0.0866) > 1e-4 || math.Abs(high-0.4910) > 1e-4 || hits.Worth() != 5 {
		t.Errorf("got [%v, %v], worth %v", low, high, hits.Worth())
	}
}

func TestTheUpperLimitHoldsOnSkewedWeights(t *testing.T) {
	const trials, samples, sd, scale = 2000, 200, 1.5, 1e-6
	random, truth := rand.New(rand.NewPCG(1, 0)), scale*math.Exp(sd*sd/2)/2
	held, heldIfNormal := 0, 0
	for range trials {
		var hits estimators.WeightedHits
		for range samples {
			if random.IntN(2) == 0 {
				hits.Add(scale * math.Exp(sd*random.NormFloat64()))
			}
		}
		if hits.Upper(samples, 0.95) >= truth {
			held++
		}
		if estimate, stderr := hits.Estimate(samples); estimate+1.645*stderr >= truth {
			heldIfNormal++
		}
	}
	if held < 0.94*trials || heldIfNormal > 0.9*trials {
		t.Errorf("of %d limits %d held, and %d normal ones", trials, held, heldIfNormal)
	}
}
