//go:build full

package test

import (
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"alea/internal/result"
)

// beamTheory gives the law of the logarithm of the example's deflection,
// 4 F L³ / (E B H³), and each input's share of its variance.
func beamTheory() (logarithm distuv.Normal, shares []float64) {
	mean, variance := math.Log(4), 0.0
	for _, input := range []struct{ mean, sd, power float64 }{
		{2400, 240, 1}, {210e9, 10.5e9, -1}, {1, 0.01, 3}, {0.03, 0.0009, -1}, {0.05, 0.0015, -3},
	} {
		logVariance := math.Log1p(input.sd * input.sd / (input.mean * input.mean))
		mean += input.power * (math.Log(input.mean) - logVariance/2)
		variance += input.power * input.power * logVariance
		shares = append(shares, input.power*input.power*logVariance)
	}
	for i := range shares {
		shares[i] /= variance
	}
	return distuv.Normal{Mu: mean, Sigma: math.Sqrt(variance)}, shares
}

func TestBeamOnCalculixMatchesItsClosedForm(t *testing.T) {
	s := newStudy(t, "")
	s.start("coordinator", "init", "beam").exits(0)
	must(t, os.Rename(s.path("beam.yaml"), s.path("c.yaml")))
	s.edit("risk: 1e-4,", "risk: 1e-3, samples: 300,")
	found := s.run()
	if found.Runs.Failed > 0 {
		t.Fatalf("%d runs failed", found.Runs.Failed)
	}
	theory, shares := beamTheory()
	beta := (math.Log(0.023) - theory.Mu) / theory.Sigma

	// ccx is within 0.3% of the formula, which is 0.02 in beta.
	design, _ := found.Analyses.Get("design")
	if !(math.Abs(design.Beta.Value-beta) <= 0.03) {
		t.Errorf("beta is %v, want %v", design.Beta.Value, beta)
	}
	for i, share := range shares {
		if got := design.Importance[i]; !(math.Abs(got.Value.Value-share) <= 0.01) {
			t.Errorf("the importance of %s is %v, want %v", got.Name, got.Value.Value, share)
		}
	}

	// With 300 points a level, a factor of 10 is over three standard errors.
	risk, _ := found.Analyses.Get("risk")
	if want := distuv.UnitNormal.Survival(beta); risk.Verdict != result.Guaranteed || !(math.Abs(math.Log10(risk.Probability.Value/want)) < 1) {
		t.Errorf("the probability is %+v and the verdict %s, want %v", risk.Probability, risk.Verdict, want)
	}

	// The largest of 59 values is outside these levels twice in 1,000.
	usual, _ := found.Analyses.Get("usual")
	if level := theory.CDF(math.Log(usual.Outputs[0].Value.Bound.Value)); usual.Runs != 59 || !(0.889 < level && level < 0.99998) {
		t.Errorf("the bound from %d runs is at the level %v", usual.Runs, level)
	}
}
