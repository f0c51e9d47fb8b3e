package analysis_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"testing"

	"alea/internal/analysis"
	"alea/internal/law"
	"alea/internal/reference"
	"alea/internal/result"
	"alea/internal/run"
)

// pointBook is an evaluator that keeps each run's point, and requires it never to change.
type pointBook struct {
	reference.Evaluator
	t      *testing.T
	mu     sync.Mutex
	points map[run.ID][]float64
	// room, if positive, is how many runs it makes before it is interrupted.
	room int
}

func newPointBook(t *testing.T, model reference.Model) *pointBook {
	return &pointBook{Evaluator: reference.Evaluator{Model: model}, t: t, points: map[run.ID][]float64{}}
}

func (b *pointBook) Evaluate(ctx context.Context, request analysis.Request, consume func([]run.Block) error) error {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.Evaluator.Evaluate(ctx, request, func(blocks []run.Block) error {
		if b.room > 0 && len(b.points) >= b.room {
			return errInterrupted
		}
		for _, block := range blocks {
			for i := range block.Len() {
				point := slices.Clone(block.Inputs.Row(i))
				if known, made := b.points[block.ID(i)]; made && !slices.Equal(known, point) || slices.ContainsFunc(point, func(x float64) bool { return math.IsNaN(x - x) }) {
					b.t.Errorf("run %v is at %v, and was at %v", block.ID(i), point, known)
				}
				b.points[block.ID(i)] = point
			}
		}
		return consume(blocks)
	})
}

func (b *pointBook) try(options string) (*result.Analysis, error) {
	b.t.Helper()
	method, err := b.Model.Decode(1, options)
	if err != nil {
		b.t.Fatal(err)
	}
	found, err := method.Run(b.t.Context(), reference.Session(b, reference.Checkpoints(nil)))
	if cost := method.Cost(); err == nil && (found.Runs > cost.Runs || found.Runs < cost.Runs && !cost.AtMost) {
		b.t.Errorf("%s: %d runs, for a cost of %+v", options, found.Runs, cost)
	}
	return found, err
}

func (b *pointBook) analyse(options string) *result.Analysis {
	b.t.Helper()
	found, err := b.try(options)
	if err != nil {
		b.t.Fatal(err)
	}
	return found
}

func screenWith(t *testing.T, model reference.Model, options string) (*result.Analysis, *result.Output) {
	t.Helper()
	found := newPointBook(t, model).analyse(options)
	if len(found.Outputs) == 0 {
		return found, nil
	}
	return found, found.Outputs[0].Value
}

var everyScreening = []string{
	"method: oat", "method: oat, sides: 2, tail: 0.1", "method: morris", "method: morris, design: trajectories", "method: morris, design: trajectories, levels: 6, tail: 0.1",
	"method: bifurcation", "method: bifurcation, mirror: true, design: two-stage, decreasing: [x1]", "method: design, kind: factorial", "method: design, kind: factorial, levels: 3",
	"method: design, kind: fractional", "method: design, kind: plackett-burman, foldover: true", "method: design, kind: rechtschaffner",
	"method: design, kind: composite", "method: design, kind: composite, star: rotatable", "method: design, kind: composite, inputs: [x1]", "method: design, kind: lhs, samples: 12, swaps: 500",
}

func TestScreeningTakesEveryKindOfInputAndOutput(t *testing.T) {
	choice, _ := law.NewChoiceInput("grade", nil, []string{"a", "b", "c"}, nil)
	cut, _ := law.Truncate(law.Normal{SD: 1}, 0, math.Inf(1))
	model := reference.Model{
		Inputs: law.Independent(law.NewConstant("c", 2), law.Input{Name: "x1", Law: law.Normal{Mean: 45, SD: 10}}, choice, law.NewSeed("s"),
			law.Input{Name: "cut", Law: cut}, law.Input{Name: "b", Law: law.Beta{Alpha: 2, Beta: 3, Max: 1}}),
		Outputs:  run.Layout{{Name: "v", Length: 2}, {Name: "flat"}},
		Function: func(y, x []float64) { y[0], y[1], y[2] = 1e9+x[0]*x[1]+x[2], 1e200*x[4], 7 },
	}
	book := newPointBook(t, model)
	for _, options := range everyScreening {
		book.BlockSize = nil
		found := book.analyse(options)
		book.BlockSize = func() int { return 3 }
		if found.State != result.Finished || len(found.Outputs) != 3 || asJSON(t, found) != asJSON(t, book.analyse(options)) {
			t.Errorf("%s: %s", options, asJSON(t, found))
		}
		for _, output := range found.Outputs {
			for _, entry := range slices.Concat(output.Value.Effect, output.Value.Sigma) {
				if !entry.Value.Defined() {
					t.Errorf("%s: %s has %+v", options, output.Name, entry)
				}
			}
		}
		cut := newPointBook(t, model)
		cut.room, cut.BlockSize = 2, func() int { return 1 }
		if partial, err := cut.try(options); err == nil || partial.State != result.Running || partial.Reason != "" {
			t.Errorf("%s, interrupted: %v, %s", options, err, asJSON(t, partial))
		}
	}
}

func TestScreeningWithholdsWhenEveryRunFails(t *testing.T) {
	for _, options := range everyScreening {
		if found, output := screenWith(t, scalarModel(3, func([]float64) float64 { return math.NaN() }), options+", max_failed: 1"); found.State != result.Inconclusive || output != nil || found.Failed != found.Runs {
			t.Errorf("%s: %s", options, asJSON(t, found))
		}
	}
}

func TestScreeningRefusals(t *testing.T) {
	for options, want := range map[string]string{
		"method: oat, max_runs: 30":                                                  "all of its 31 runs",
		"method: morris, levels: 4":                                                  "design: trajectories",
		"method: morris, design: trajectories, levels: 5":                            "must be even",
		"method: morris, max_runs: 61":                                               "at least 62",
		"method: bifurcation, decreasing: [x31]":                                     `unknown input "x31"`,
		"method: bifurcation, max_runs: 7":                                           "at least 8",
		"method: design":                                                             "kind",
		"method: design, kind: factorial":                                            "has 1073741824 points",
		"method: design, kind: factorial, levels: 100":                               "has 1e+60 points",
		"method: design, kind: factorial, inputs: [x1], levels: {x2: 3}":             "x2 is not among",
		"method: design, kind: fractional, runs: 16":                                 "from 32 to 65536",
		"method: design, kind: fractional, resolution: 12":                           "at least 131072 points",
		"method: design, kind: fractional, inputs: [x1, x2], generators: {x2: [x1]}": "could not be told",
		"method: design, kind: lhs, samples: 1e9":                                    "1000000000 points",
	} {
		_, err := scalarModel(30, nil).Decode(1, options)
		checkMentions(t, fmt.Sprint(err), want)
	}
}

func TestScreeningOfDependentInputs(t *testing.T) {
	model := scalarModel(3, func(x []float64) float64 { return x[0] + x[1] + x[2] })
	copula, err := law.NewCopula(law.CopulaSpec{Family: "clayton", Inputs: []int{0, 1}, Theta: 2})
	if err != nil {
		t.Fatal(err)
	}
	model.Inputs = law.NewJoint(model.Inputs.Inputs(), copula)
	_, err = model.Decode(1, "method: morris")
	checkMentions(t, fmt.Sprint(err), "needs independent inputs", "x1, x2")
	for _, design := range []string{"radial", "trajectories"} {
		_, y := screenWith(t, model, "method: morris, groups: {pair: [x1, x2]}, design: "+design)
		checkIndices(t, y.Mu[1:], "x3", 1e-12, 1)
	}
	found, _ := screenWith(t, model, "method: oat")
	checkMentions(t, warnings(found), "x1, x2 depend on each other")
}

func TestMorrisFindsNoCurveInALinearModelOfNormalInputs(t *testing.T) {
	const span = 2 * 1.6448536269514722 * 10 // from the 5% to the 95% quantile
	model := scalarModel(2, func(x []float64) float64 { return 3*x[0] - x[1] })
	model.Inputs = reference.Alike(2, law.Normal{Mean: 45, SD: 10})
	for _, design := range []string{"radial", "trajectories"} {
		_, y := screenWith(t, model, "method: morris, design: "+design)
		checkIndices(t, y.Mu, "x1 x2", 1e-9, 3*span, -span)
		checkIndices(t, y.Sigma, "x1 x2", 1e-9, 0, 0)
	}
}

func TestOneAtATime(t *testing.T) {
	model := scalarModel(3, func(x []float64) float64 { return 3*x[0] - x[1]*x[1] })
	book := newPointBook(t, model)
	y := book.analyse("method: oat").Outputs[0].Value
	checkIndices(t, y.Effect, "x1 x2 x3", 1e-15, 1.5, -0.75, 0)
	checkIndices(t, y.Slope, "x1 x2 x3", 1e-15, 3, -1.5, 0)
	y = book.analyse("method: oat, sides: 2").Outputs[0].Value
	checkIndices(t, y.Slope, "x1 x2 x3", 1e-15, 3, -1, 0)
	if checkIndices(t, y.AtLow, "x1 x2 x3", 1e-15, -0.25, 1.5, 1.25); len(book.points) != 7 {
		t.Errorf("both analyses made %d runs", len(book.points))
	}

	model.Inputs = reference.Alike(3, law.Normal{Mean: 45, SD: 10})
	_, y = screenWith(t, model, "method: oat")
	checkIndices(t, y.Effect[:1], "x1", 1e-9, 30*1.6448536269514722)

	failing := failingSum(func(x []float64) bool { return x[1] == 1 })
	if found, _ := screenWith(t, failing, "method: oat"); found.State != result.Inconclusive {
		t.Errorf("half of the effects are lost, and it is %s", found.State)
	}
	if _, y = screenWith(t, failing, "method: oat, max_failed: 0.5"); y.Effect[0].Value.Value != 0.5 || y.Effect[1].Value.Defined() {
		t.Errorf("got %+v", y.Effect)
	}
}

func TestMorrisOnAPlane(t *testing.T) {
	model := scalarModel(3, func(x []float64) float64 { return 1e9 + 2*x[0] - 5*x[1] })
	for _, design := range []string{"radial", "trajectories"} {
		_, y := screenWith(t, model, "method: morris, design: "+design)
		checkIndices(t, y.Mu, "x1 x2 x3", 1e-6, 2, -5, 0)
		checkIndices(t, y.MuStar, "x1 x2 x3", 1e-6, 2, 5, 0)
		checkIndices(t, y.Sigma, "x1 x2 x3", 1e-6, 0, 0, 0)
	}
	// The members of a group move with or against each other: |2 ± 5| is 5 on average.
	found, y := screenWith(t, model, "method: morris, design: trajectories, trajectories: 400, groups: {g: [x1, x2]}")
	if checkIndices(t, y.MuStar, "g x3", 4*2/math.Sqrt(400), 5, 0); found.Runs != 1200 || y.Mu[0].Value.Defined() || y.Sigma[0].Value.Defined() {
		t.Errorf("got %s", asJSON(t, found))
	}
}

func TestMorrisMeetsItsIntegrals(t *testing.T) {
	for _, c := range reference.MorrisCases() {
		for design, levels := range map[string]int{"radial": 0, "trajectories": 4} {
			_, y := screenWith(t, c.Model, "method: morris, trajectories: 1000, design: "+design)
			for input := range y.Mu {
				want := c.Elementary(input, levels)
				for k, got := range []result.Estimate{y.Mu[input].Value, y.MuStar[input].Value, y.Sigma[input].Value} {
					if !(math.Abs(got.Value-want[k]) <= 4*got.Stderr+1e-6) {
						t.Errorf("%s, %s, input %d, moment %d: got %+v, want %v", c.Name, design, input, k, got, want[k])
					}
				}
			}
		}
	}
}

func TestMorrisSharesItsRuns(t *testing.T) {
	book := newPointBook(t, scalarModel(3, func(x []float64) float64 { return x[0] * x[1] }))
	book.analyse("method: morris, trajectories: 10")
	book.analyse("method: morris, trajectories: 20")
	book.analyse("method: morris, groups: {g: [x1, x2]}")
	book.analyse("method: sobol, sampler: random, samples: 20")
	if want := 20 * (4 + 1 + 4); len(book.points) != want {
		t.Errorf("made %d runs, want %d", len(book.points), want)
	}
}

func TestBifurcationFinds3Among128(t *testing.T) {
	for first := range 42 {
		second, third := 42+(first*5)%43, 127-first
		model := scalarModel(128, func(x []float64) float64 { return 2*x[first] - 7*x[second] + 4*x[third]*x[third] })
		names := model.Inputs.Names()
		found, y := screenWith(t, model, "method: bifurcation, decreasing: "+names[second])
		effect, _ := y.Effect.Get(names[second])
		if !slices.Equal(y.Active, []string{names[second], names[third], names[first]}) || effect.Value != -7 || found.Runs >= 40 || len(found.Warnings) > 0 {
			t.Errorf("%d runs found %v, %v: %v", found.Runs, y.Active, effect, found.Warnings)
		}
	}
}

func TestBifurcationChecksItsAssumptions(t *testing.T) {
	found, _ := screenWith(t, scalarModel(64, func(x []float64) float64 { return x[3] - x[4] + x[50] }), "method: bifurcation, checks: 20")
	checkMentions(t, warnings(found), "do not predict the check runs", "known signs")
	found, _ = screenWith(t, scalarModel(64, func(x []float64) float64 { return 3*x[3] - x[50] }), "method: bifurcation")
	checkMentions(t, warnings(found), "known signs fails for y (x51)")

	interacting := scalarModel(64, func(x []float64) float64 { return x[3] + x[50] + 4*x[3]*x[50] })
	found, _ = screenWith(t, interacting, "method: bifurcation, checks: 40")
	checkMentions(t, warnings(found), "small interactions")
	found, y := screenWith(t, interacting, "method: bifurcation, checks: 40, mirror: true")
	if effect, _ := y.Effect.Get("x4"); effect.Value != 3 || len(found.Warnings) > 0 {
		t.Errorf("the mean effect of x4 is 3; got %v, %v", effect, found.Warnings)
	}
}

func TestMirrorDoesNotHideAPureInteraction(t *testing.T) {
	found, _ := screenWith(t, codedModel(16, func(x []float64) float64 { return x[3] * x[9] }), "method: bifurcation, checks: 20, mirror: true")
	checkMentions(t, warnings(found), "no input is active", "small interactions")
}

func TestBifurcationInGroupsAndInTrouble(t *testing.T) {
	model := scalarModel(100, func(x []float64) float64 { return x[11] + 2*x[17] })
	for options, runs := range map[string]int{"design: two-stage": 11 + 9, "design: two-stage, groups: {g: [x12, x18, x99]}": 12 + 2, "groups: {g: [x12, x18]}": 4} {
		if found, y := screenWith(t, model, "method: bifurcation, checks: 0, "+options); found.Runs != runs || !slices.Equal(y.Active, []string{"x18", "x12"}) {
			t.Errorf("%s: %d runs found %v", options, found.Runs, y.Active)
		}
	}
	if found, y := screenWith(t, model, "method: bifurcation, checks: 0, max_runs: 4"); found.State != result.Inconclusive || len(y.Unresolved) != 25 {
		t.Errorf("two halvings leave 25 inputs; got %s", asJSON(t, found))
	}
	model.Function = func(y, x []float64) {
		if y[0] = x[11]; x[49] > x[50] {
			y[0] = math.NaN()
		}
	}
	if found, y := screenWith(t, model, "method: bifurcation, checks: 0"); found.Failed != 1 || found.State != result.Finished || !slices.Equal(y.Active, []string{"x12"}) {
		t.Errorf("a failed cut gives %s", asJSON(t, found))
	}
}
