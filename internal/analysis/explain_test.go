package analysis_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"alea/internal/analysis"
	"alea/internal/estimators"
	"alea/internal/law"
	"alea/internal/reference"
	"alea/internal/result"
)

// failingByRejection draws independent points of a standard normal law given an event.
func failingByRejection(count, dimensions int, fails func(u []float64) bool) *estimators.FailingSample {
	random, u := rand.New(rand.NewPCG(1, 0)), make([]float64, dimensions)
	var sample estimators.FailingSample
	for sample.Offered < count {
		for i := range u {
			u[i] = random.NormFloat64()
		}
		if fails(u) {
			sample.Add(u, 1, sample.Offered)
		}
	}
	return &sample
}

// failingBeyondPlane draws them without rejection.
func failingBeyondPlane(count int, beta float64, direction []float64) *estimators.FailingSample {
	random, u := rand.New(rand.NewPCG(1, 0)), make([]float64, len(direction))
	var sample estimators.FailingSample
	for j := range count {
		var along, square float64
		for i, a := range direction {
			u[i] = random.NormFloat64()
			along, square = along+a*u[i], square+a*a
		}
		depth := -distuv.UnitNormal.Quantile((1 - random.Float64()) * distuv.UnitNormal.CDF(-beta))
		for i, a := range direction {
			u[i] += a * (depth/math.Sqrt(square) - along/square)
		}
		sample.Add(u, 1, j)
	}
	return &sample
}

func standardInputs(count int) *law.Joint { return reference.Alike(count, law.Normal{SD: 1}) }

// checkExplained allows delta the same error as the shares, but relative.
func checkExplained(t *testing.T, found *result.Analysis, truths map[string][]float64, tolerance float64) {
	t.Helper()
	for kind, want := range truths {
		got := reference.Explained(found, kind)
		if len(got) != len(want) {
			t.Fatalf("%s has %d values, want %d", kind, len(got), len(want))
		}
		for i, truth := range want {
			allowed := tolerance
			if kind == "delta" {
				allowed *= truth
			}
			if !(math.Abs(got[i].Value-truth) <= allowed) {
				t.Errorf("%s of input %d is %+v, want %.4f", kind, i+1, got[i], truth)
			}
		}
	}
}

func checkUndefined(t *testing.T, estimate result.Estimate, reason string) {
	t.Helper()
	if estimate.Defined() {
		t.Errorf("got %+v, want no value", estimate)
	}
	checkMentions(t, estimate.Reason, reason)
}

func TestExplainOnExactSamplesOfTheProduct(t *testing.T) {
	c := reference.ExplainedProduct()
	// Given u2 and u3, the event is a tail of u1, whose mass weighs the point.
	random := rand.New(rand.NewPCG(1, 0))
	var sample estimators.FailingSample
	for j := range 60_000 {
		u2, u3 := random.NormFloat64(), random.NormFloat64()
		if mass := distuv.UnitNormal.CDF(1 - 250/((5+u2)*(10+u3))); mass > 1e-100 && u2 > -5 {
			sample.Add([]float64{-distuv.UnitNormal.Quantile((1 - random.Float64()) * mass), u2, u3}, mass, j)
		}
	}
	found := analysis.Explain(c.Inputs, &sample, c.Probability, 0)
	checkExplained(t, found, c.Truths, 0.03)
	if len(found.Warnings) > 0 {
		t.Errorf("warnings: %q", found.Warnings)
	}
}

func TestExplainOnExactSamplesOfPlanes(t *testing.T) {
	for name, test := range map[string]struct {
		points    int
		beta      float64
		direction []float64
	}{
		"slanted": {8000, 3, []float64{4, -2, 1, 0}},
		// Its delta is 0.4, and reweighting that far wastes most points.
		"common":          {64_000, 0.8, []float64{1, -2}},
		"one input":       {8000, 4, []float64{-1, 0}},
		"ten inputs":      {8000, 5, slices.Repeat([]float64{1}, 10)},
		"3 inputs of 100": {8000, 3, slices.Concat([]float64{4, -2, 1}, make([]float64, 97))},
	} {
		t.Run(name, func(t *testing.T) {
			c := reference.ExplainedPlane(name, test.beta, test.direction...)
			// With 8,000 points a total index has a standard error of 0.007.
			found := analysis.Explain(c.Inputs, failingBeyondPlane(test.points, test.beta, test.direction), c.Probability, 0)
			if checkExplained(t, found, c.Truths, 0.03); len(found.Warnings) > 0 {
				t.Errorf("warnings: %q", found.Warnings)
			}
		})
	}
}

func TestExplainGivesTheWorstCaseOfAGivenDelta(t *testing.T) {
	const delta, beta = 0.1, 3
	c := reference.ExplainedPlane("plane", beta, 3, 4)
	worst := analysis.Explain(c.Inputs, failingBeyondPlane(5000, beta, []float64{3, 4}), c.Probability, delta).Robustness
	want := distuv.UnitNormal.CDF(-(beta - delta*7/5) / (1 + delta))
	if worst.Delta.Value != delta || math.Abs(worst.Probability.Value/want-1) > 0.02 || worst.Bound.Value <= worst.Probability.Value || worst.Bound.Value > 1.05*want {
		t.Errorf("got %+v with the bound %v, want %v", worst, worst.Bound, want)
	}
	far := analysis.Explain(c.Inputs, failingBeyondPlane(200, beta, []float64{3, 4}), c.Probability, 0.9)
	if checkMentions(t, warnings(far), "lie far from the failing points"); far.Robustness.Bound != nil {
		t.Errorf("a bound of %v rests on too few points", far.Robustness.Bound)
	}
}

func TestExplainInputsThatActBothWays(t *testing.T) {
	saddle := reference.ExplainedSaddle()
	for name, test := range map[string]struct {
		fails       func(u []float64) bool
		probability float64
		truths      map[string][]float64
	}{
		"saddle":     {func(u []float64) bool { return u[0]*u[1] > 3 }, saddle.Probability, saddle.Truths},
		"both tails": {func(u []float64) bool { return math.Abs(u[0]) > 2 }, math.Erfc(math.Sqrt2), map[string][]float64{"first": {1, 0}, "total": {1, 0}}},
		"band":       {func(u []float64) bool { return math.Abs(u[1]) < 0.1 }, math.Erf(0.1 / math.Sqrt2), map[string][]float64{"first": {0, 1}, "total": {0, 1}}},
	} {
		t.Run(name, func(t *testing.T) {
			found := analysis.Explain(standardInputs(2), failingByRejection(5000, 2, test.fails), test.probability, 0)
			checkExplained(t, found, test.truths, 0.03)
			checkUndefined(t, found.Importance[0].Value, "opposite sides")
			checkMentions(t, warnings(found), "may be too low")
		})
	}
}

func TestExplainDiscreteInputs(t *testing.T) {
	// The event needs the middle one of three values, and x above its median.
	inputs := law.Independent(
		law.Input{Name: "grade", Law: law.NewChoice([]float64{1, 2, 3}, []float64{2, 1, 2})},
		law.Input{Name: "x", Law: law.Normal{SD: 1}}, law.NewConstant("fixed", 1), law.NewSeed("noise"))
	point := make([]float64, 4)
	found := analysis.Explain(inputs, failingByRejection(8000, 3, func(u []float64) bool {
		inputs.FromStandard(point, u)
		return point[0] == 2 && point[1] > 0
	}), 0.1, 0.1)
	// Of the variance 0.09, grade has 0.04 alone, x has 0.01, and both 0.04.
	checkIndices(t, found.First[:2], "grade x", 0.02, 4.0/9, 1.0/9)
	checkIndices(t, found.Total[:2], "grade x", 0.02, 8.0/9, 5.0/9)
	checkIndices(t, found.Robustness.Total[1:2], "x", 1e-9, 1)
	checkUndefined(t, found.Robustness.Individual[0].Value, "discrete")
	for _, shares := range []result.Map[result.Estimate]{found.First, found.Total, found.Importance} {
		checkUndefined(t, shares[2].Value, "seed")
	}
}

func TestExplainWithholdsWhatItCannotKnow(t *testing.T) {
	direction := []float64{1, 1}
	related := func(family func(j int) int) *estimators.FailingSample {
		sample := failingBeyondPlane(500, 3, direction)
		for j := range sample.Families {
			sample.Families[j] = family(j)
		}
		return sample
	}
	for count, reason := range map[int]string{0: "no run met the event", 1: "needs 10", 9: "needs 10"} {
		found := analysis.Explain(standardInputs(2), failingBeyondPlane(count, 3, direction), 1e-3, 0)
		for _, kind := range reference.ExplainedKinds {
			checkUndefined(t, reference.Explained(found, kind)[0], reason)
		}
	}
	checkUndefined(t, analysis.Explain(standardInputs(2), related(func(j int) int { return j }), 1, 0).First[0].Value, "every run")
	checkUndefined(t, analysis.Explain(standardInputs(2), failingBeyondPlane(500, -1, direction), 0.84, 0).Robustness.Delta, "cannot double")
	checkMentions(t, warnings(analysis.Explain(standardInputs(2), failingBeyondPlane(20, 3, direction), 1e-3, 0)), "count for only 20")
	wide := slices.Repeat([]float64{1}, 30)
	checkMentions(t, warnings(analysis.Explain(standardInputs(30), failingBeyondPlane(100, 3, wide), 1e-3, 0)), "few for 30 dimensions")

	inbred := analysis.Explain(standardInputs(2), related(func(j int) int { return j % 2 }), 1.35e-3, 0)
	checkMentions(t, warnings(inbred), "no intervals")
	for _, kind := range reference.ExplainedKinds {
		if got := reference.Explained(inbred, kind)[0]; !got.Defined() || got.HasInterval() || inbred.Robustness.Bound != nil {
			t.Errorf("two families give %s %+v", kind, got)
		}
	}
}

func TestFailingSampleStaysSmallAndEven(t *testing.T) {
	const offered = 1_000_000
	var sample estimators.FailingSample
	for j := range offered {
		sample.Add([]float64{float64(j), -float64(j)}, float64(j+1), j)
	}
	if sample.Len() != offered/16 || sample.Offered != offered {
		t.Fatalf("%d of %d points are kept", sample.Len(), sample.Offered)
	}
	for k, j := range sample.Families {
		if j != 16*k || sample.Weights[k] != float64(j+1) || sample.Coordinates[2*k+1] != -float64(j) {
			t.Fatalf("point %d is the one of index %d", k, j)
		}
	}
}

func BenchmarkExplain100Inputs100000Points(b *testing.B) {
	direction := slices.Repeat([]float64{1}, 100)
	sample := failingBeyondPlane(100_000, 3, direction)
	for b.Loop() {
		analysis.Explain(standardInputs(100), sample, 1.35e-3, 0)
	}
}

func TestEveryMethodExplainsTheProduct(t *testing.T) {
	if testing.Short() {
		t.Skip("statistical")
	}
	const seeds = 20
	c := reference.ExplainedProduct()
	// All but plain Monte Carlo make about 7,000 runs.
	for _, method := range []string{"subset, samples: 2000", "particles", "importance, samples: 6500", "monte-carlo, samples: 100000"} {
		t.Run(method, func(t *testing.T) {
			var trials []*result.Analysis
			for seed := range seeds {
				trials = append(trials, analyseWith(t, c.Model, seed+1, c.Options(method)+", explain: true"))
			}
			for _, kind := range []string{"first", "robustness.individual", "robustness.total"} {
				for i, truth := range c.Truths[kind] {
					var misses []float64
					for _, found := range trials {
						misses = append(misses, math.Abs(reference.Explained(found, kind)[i].Value-truth))
					}
					if slices.Sort(misses); math.IsNaN(misses[0]) || misses[seeds/2] > 0.05 {
						t.Errorf("%s of input %d is off by %.3f", kind, i+1, misses)
					}
				}
			}
			plain := analyseWith(t, c.Model, 1, c.Options(method))
			if plain.Runs != trials[0].Runs || plain.Probability.Value != trials[0].Probability.Value || plain.Robustness != nil {
				t.Errorf("without explain: %s", asJSON(t, plain))
			}
		})
	}
}

func TestExplainDependentInputs(t *testing.T) {
	inputs := standardInputs(3).Inputs()
	copula, err := law.NewCopula(law.CopulaSpec{Family: "gaussian", Inputs: []int{0, 1}, Measure: "correlation", Matrix: [][]float64{{1, 0.5}, {0.5, 1}}})
	if err != nil {
		t.Fatal(err)
	}
	// x1 + x2 has the variance 3, so this is a plane in two independent parts.
	model := reference.LimitState("tied", 3, func(x []float64) float64 { return 4 - x[0] - x[1] - x[2] })
	model.Inputs = law.NewJoint(inputs, copula)
	found := analyseWith(t, model, 1, "method: monte-carlo, event: y < 0, samples: 200000, explain: true")
	parts := reference.ExplainedPlane("parts", 2, math.Sqrt(3), 1).Truths
	checkIndices(t, found.First[2:], "x3", 0.01, parts["first"][1])
	checkIndices(t, found.Total[2:], "x3", 0.03, parts["total"][1])
	checkIndices(t, found.Importance, "x1 x2 x3", 0.03, 2.25/4, 0.75/4, 1.0/4)
	checkUndefined(t, found.First[0].Value, "independent")
	checkUndefined(t, found.Total[1].Value, "independent")
	checkMentions(t, warnings(found), "x1, x2 are dependent")
}

func analyseWith(t *testing.T, model reference.Model, seed int, options string) *result.Analysis {
	t.Helper()
	found, err := model.Analyse(seed, options, reference.Checkpoints(nil))
	if err != nil {
		t.Fatal(err)
	}
	return found
}
