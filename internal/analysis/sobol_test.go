package analysis_test

import (
	"fmt"
	"math"
	"testing"

	"alea/internal/reference"
	"alea/internal/result"
)

// sobol runs a Sobol' analysis with these further options.
func sobol(t testing.TB, model reference.Model, options string) *result.Analysis {
	t.Helper()
	found, err := model.Analyse(1, "method: sobol, "+options, reference.Checkpoints(nil))
	if err != nil {
		t.Fatal(err)
	}
	return found
}

// checkTruth requires every estimate to be near its true value, both in absolute
// terms and by its own standard error, and there to be that many indices an output.
func checkTruth(t *testing.T, c reference.IndexCase, found *result.Analysis, indices int, tolerance float64) {
	t.Helper()
	comparisons := reference.Compare(found, c.Truth())
	want := indices + 2
	if outputs := len(c.Outputs); outputs > 1 {
		want = outputs*want + indices
	}
	if found.State != result.Finished || len(comparisons) != want {
		t.Fatalf("got state %s and %d estimates, want %d", found.State, len(comparisons), want)
	}
	for _, e := range comparisons {
		limit := tolerance
		if e.Inputs == "" {
			limit *= e.Truth
		}
		// Student's law on 7 degrees of freedom passes 10 once in 50,000 draws.
		if miss := math.Abs(e.Value - e.Truth); !(miss <= limit && miss <= 10*e.Stderr+1e-12) || !e.HasInterval() {
			t.Errorf("%s %s %s: got %+v, want %v", e.Output, e.Kind, e.Inputs, e.Estimate, e.Truth)
		}
	}
}

func TestSobolFindsTheTrueIndices(t *testing.T) {
	for _, c := range reference.IndexCases() {
		indices := 2 * len(c.Inputs.Varying())
		for _, estimator := range []string{"auto", "saltelli", "jansen", "mauntz-kucherenko", "martinez"} {
			t.Run(c.Name+"/"+estimator, func(t *testing.T) {
				checkTruth(t, c, sobol(t, c.Model, "samples: 32768, estimator: "+estimator), indices, 0.015)
			})
		}
		for _, options := range []string{"lhs", "random", "random, interval: bootstrap", "random, interval: replicates"} {
			t.Run(c.Name+"/"+options, func(t *testing.T) {
				checkTruth(t, c, sobol(t, c.Model, "samples: 32768, sampler: "+options), indices, 0.04)
			})
		}
	}
}

func TestSobolFindsInteractions(t *testing.T) {
	for _, test := range []struct {
		reference.IndexCase
		order, indices, rowRuns int
	}{
		{reference.Ishigami(), 2, 6 + 3, 8},
		{reference.Ishigami(), 3, 6 + 3 + 1, 8},
		{reference.GFunction(), 2, 16 + 28, 18},
		{reference.Beam(), 2, 8 + 6, 10},
		{reference.Beam(), 3, 8 + 6 + 4, 16},
		{reference.TwoOutputs(), 3, 6 + 3 + 1, 8},
	} {
		for _, options := range []string{"estimator: auto", "estimator: jansen", "estimator: martinez", "sampler: random"} {
			t.Run(fmt.Sprint(test.Name, "/", test.order, "/", options), func(t *testing.T) {
				found := sobol(t, test.Model, fmt.Sprintf("samples: 32768, order: %d, %s", test.order, options))
				checkTruth(t, test.IndexCase, found, test.indices, 0.04)
				if found.Runs != 32768*test.rowRuns {
					t.Errorf("got %d runs, want %d a row", found.Runs, test.rowRuns)
				}
			})
		}
	}
}
