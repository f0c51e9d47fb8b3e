package analysis_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"alea/internal/analysis"
	"alea/internal/law"
	"alea/internal/reference"
	"alea/internal/result"
	"alea/internal/run"
)

func normalTail(beta float64) float64 { return math.Erfc(beta/math.Sqrt2) / 2 }

// locate runs form or importance, for the event y < 0 unless the options name one.
func locate(t testing.TB, model reference.Model, seed int, options string) *result.Analysis {
	t.Helper()
	if !strings.Contains(options, "event:") {
		options += ", event: y < 0"
	}
	found, err := model.Analyse(seed, "method: "+options, reference.Checkpoints(nil))
	if err != nil {
		t.Fatal(err)
	}
	asJSON(t, found)
	return found
}

func formOf(t testing.TB, inputs int, g func(u []float64) float64) *result.Analysis {
	t.Helper()
	return locate(t, reference.LimitState("", inputs, g), 1, "form")
}

func checkClose(t testing.TB, what string, got *result.Estimate, want, relative float64) {
	t.Helper()
	if got == nil || !(math.Abs(got.Value-want) <= relative*math.Abs(want)) {
		t.Errorf("%s is %+v, want %v", what, got, want)
	}
}

func checkNoNumber(t *testing.T, found *result.Analysis, phrases ...string) {
	t.Helper()
	if found.State != result.Inconclusive || found.Probability.Defined() || found.Verdict != "" {
		t.Fatalf("got %s", asJSON(t, found))
	}
	checkMentions(t, found.Reason, phrases...)
}

func givenInput(t testing.TB, name, family string, form int, values ...float64) law.Input {
	t.Helper()
	spec := law.Spec{Form: law.Forms(family)[form]}
	for _, value := range values {
		spec.Terms = append(spec.Terms, law.Term{Value: value})
	}
	input, err := law.NewInput(name, spec)
	if err != nil {
		t.Fatal(err)
	}
	return input
}

func TestFormFindsEveryDesignPoint(t *testing.T) {
	// The decoy's parabola is nearest where u2 = 1/2, and its plane is at 6/√1.04.
	decoy := math.Sqrt(7.75)
	for _, c := range []struct {
		reference.ProbabilityCase
		betas []float64
	}{
		{reference.FourBranches(), []float64{3, 3, 3.5, 3.5}},
		{reference.Saddle(), []float64{math.Sqrt(6), math.Sqrt(6)}},
		{reference.Decoy(), []float64{decoy, decoy, 6 / math.Sqrt(1.04)}},
		{reference.Plane(), []float64{5}},
		{reference.FarTail(), []float64{4}},
	} {
		for seed := range 20 {
			found := locate(t, c.Model, seed, "form, event: "+c.Event)
			if len(found.DesignPoints) != len(c.betas) || found.Runs > 200 || len(found.Warnings) > 0 {
				t.Fatalf("%s, seed %d: %s", c.Name, seed, asJSON(t, found))
			}
			for k, beta := range c.betas {
				checkClose(t, c.Name+": beta", &found.DesignPoints[k].Beta, beta, 1e-4)
			}
			checkClose(t, c.Name+": Hohenbichler", &found.Sorm.Hohenbichler, c.Probability, 0.03)
		}
	}
}

func TestFormAndSormMatchPublishedValues(t *testing.T) {
	parabola := locate(t, reference.Parabola().Model, 1, "form")
	checkClose(t, "FORM", parabola.Probability, 6.20967e-3, 1e-4)
	checkClose(t, "Breitung", &parabola.Sorm.Breitung, 4.39090e-3, 1e-4)
	checkClose(t, "Tvedt", &parabola.Sorm.Tvedt, reference.Parabola().Probability, 0.005)
	checkIndices(t, parabola.DesignPoint, "x1 x2", 1e-3, 2.5/math.Sqrt2, 2.5/math.Sqrt2)
	checkClose(t, "FORM", locate(t, reference.Bar().Model, 1, "form").Probability, 2.99828e-2, 1e-4)
}

func TestSormFindsPrincipalCurvatures(t *testing.T) {
	// Across the third axis the Hessian is [[0.2, 0.3], [0.3, 0.2]].
	found := formOf(t, 3, func(u []float64) float64 { return 3 - u[2] + 0.1*(u[0]*u[0]+u[1]*u[1]) + 0.3*u[0]*u[1] })
	checkClose(t, "Breitung", &found.Sorm.Breitung, normalTail(3)/math.Sqrt((1-3*0.1)*(1+3*0.5)), 1e-3)
}

func TestFormTakesTheUnionOfOverlappingPlanes(t *testing.T) {
	model := reference.LimitState("", 2, func(x []float64) float64 { return min(1-x[0], 1.2-x[1]) })
	model.Inputs = law.Independent(givenInput(t, "a", "normal", 0, 0, 1), givenInput(t, "b", "normal", 0, 0, 1))
	found := locate(t, model, 1, "form")
	checkClose(t, "the union", found.Probability, 1-(1-normalTail(1))*(1-normalTail(1.2)), 0.005)
	b, _ := found.Sensitivity.Probability.Get("b")
	checkClose(t, "its derivative by the mean of b", &b[0].Value, math.Exp(-0.72)/math.Sqrt(2*math.Pi)*(1-normalTail(1)), 0.015)
}

func TestFormIgnoresUnusedInputsAndConstants(t *testing.T) {
	model := reference.LimitState("", 7, func(x []float64) float64 { return x[0] - x[1] })
	model.Inputs = law.Independent(append([]law.Input{law.NewConstant("c", 3)}, model.Inputs.Inputs()...)...)
	found := locate(t, model, 1, "form")
	checkClose(t, "beta", found.Beta, 3, 1e-9)
	checkIndices(t, found.Importance, "x1 x2 x3 x4 x5 x6 x7", 1e-12, 1, 0, 0, 0, 0, 0, 0)
	checkIndices(t, found.MarginalImportance, "x1 x2 x3 x4 x5 x6 x7", 1e-12, 1, 0, 0, 0, 0, 0, 0)
	checkIndices(t, found.DesignPoint, "c x1 x2 x3 x4 x5 x6 x7", 1e-9, 3, 3, 0, 0, 0, 0, 0, 0)
}

func TestFormOnBothSidesOfTheOrigin(t *testing.T) {
	both := formOf(t, 1, func(u []float64) float64 { return 3 - math.Abs(u[0]) })
	checkClose(t, "3 - |u|", both.Probability, 2*normalTail(3), 1e-6)
	checkIndices(t, both.DesignPoints[0].Point, "x1", 1e-6, 3)
	checkIndices(t, both.DesignPoints[1].Point, "x1", 1e-6, -3)

	inside := formOf(t, 1, func(u []float64) float64 { return -1 - u[0] })
	checkClose(t, "beta", inside.Beta, -1, 1e-6)
	checkClose(t, "-1 - u", inside.Probability, 0.841344746, 1e-6)
	checkIndices(t, inside.DesignPoint, "x1", 1e-6, -1)

	complement := locate(t, reference.Parabola().Model, 1, "form, event: y > 0")
	checkClose(t, "Breitung", &complement.Sorm.Breitung, 1-4.39090e-3, 1e-6)

	for _, event := range []string{"y < 0", "y >= 0"} {
		through := locate(t, reference.LimitState("", 2, func(u []float64) float64 { return u[0] + 2*u[1] }), 1, "form, event: "+event)
		checkClose(t, "a plane through the origin", through.Probability, 0.5, 1e-6)
		checkIndices(t, through.MarginalImportance, "x1 x2", 1e-6, 0.2, 0.8)
	}
}

func TestFormOutgrowsRounding(t *testing.T) {
	for _, digits := range []int{17, 6, 4} {
		model := reference.LimitState("", 2, func(x []float64) float64 {
			rounded, _ := strconv.ParseFloat(strconv.FormatFloat(1e7*x[1]/x[0], 'g', digits, 64), 64)
			return rounded
		})
		model.Inputs = law.Independent(law.Input{Name: "E", Law: law.Normal{Mean: 2e11, SD: 1e10}}, law.Input{Name: "F", Law: law.Normal{Mean: 3e4, SD: 1500}})
		for seed := range 30 {
			// The limit state is the plane 1e7 F = 1.875 E.
			found := locate(t, model, seed, "form, event: y > 1.875")
			checkClose(t, fmt.Sprint(digits, " digits: beta"), found.Beta, 7.5/math.Hypot(1.875, 1.5), 0.003)
			checkIndices(t, found.Importance, "E F", 0.02, 25.0/41, 16.0/41)
			if digits >= 6 {
				checkClose(t, "Breitung", &found.Sorm.Breitung, found.Probability.Value, 0.02)
			}
		}
	}
}

func TestFormDifferentiatesByTheLawsParameters(t *testing.T) {
	for _, sign := range []float64{1, -1} {
		// β = (1e9 + 10 - 1e9)/5, and a mean of 1e9 must not set the size of a step.
		model := reference.LimitState("", 3, func(x []float64) float64 { return sign * (x[0] - x[1] - x[2]) })
		model.Inputs = law.Independent(givenInput(t, "R", "normal", 0, 1e9+10, 3), givenInput(t, "S", "normal", 0, 0, 4), law.NewConstant("c", 1e9))
		found := locate(t, model, 1, "form")
		r, _ := found.Sensitivity.Beta.Get("R")
		checkIndices(t, r, "mean sd", 2e-3, sign*0.2, sign*-2*3/25)
		s, _ := found.Sensitivity.Probability.Get("S")
		density := sign * math.Exp(-2) / math.Sqrt(2*math.Pi)
		checkIndices(t, s, "mean sd", 2e-4, density*0.2, density*2*4/25)
	}
}

func TestFormStepsAroundFailedRuns(t *testing.T) {
	parabola := reference.Parabola()
	for name, fails := range map[string]func(u []float64) bool{
		"at the origin": func(u []float64) bool { return u[0] == 0 && u[1] == 0 },
		"far out":       func(u []float64) bool { return math.Hypot(u[0], u[1]) > 2.8 },
		"at random":     func(u []float64) bool { return math.Mod(math.Abs(u[0]+3*u[1]+1)*1e7/7, 1) < 0.1 },
	} {
		model := parabola.Model
		model.Function = func(y, u []float64) {
			if parabola.Function(y, u); fails(u) {
				y[0] = math.NaN()
			}
		}
		found := locate(t, model, 1, "form")
		checkClose(t, name, found.Beta, 2.5, 1e-4)
		checkMentions(t, warnings(found), "runs failed")
	}
}

func TestFormSaysWhyItHasNoNumber(t *testing.T) {
	for reason, g := range map[string]func(u []float64) float64{
		"the same in every run": func([]float64) float64 { return 1 },
		"no run had y < 0":      func(u []float64) float64 { return 1 + u[0]*u[0] },
		"every run had y < 0":   func(u []float64) float64 { return u[0] - 5000 },
		"runs failed":           func([]float64) float64 { return math.NaN() },
		"no search settled":     func(u []float64) float64 { return math.Copysign(1, 3-u[0]) },
		"the nearer part":       func(u []float64) float64 { return min(4-u[0], 100*math.Copysign(1, 2+u[1])) },
	} {
		checkNoNumber(t, formOf(t, 2, g), reason)
	}
}

func TestFormWarnsWhereAPlaneMisleads(t *testing.T) {
	corner := formOf(t, 2, func(u []float64) float64 { return 2 - min(u[0], u[1]) })
	checkMentions(t, warnings(corner), "kink")
	checkMentions(t, asJSON(t, corner.Sorm), `"value": null`, "kink")

	sphere := formOf(t, 3, func(u []float64) float64 { return 16 - u[0]*u[0] - u[1]*u[1] - u[2]*u[2] })
	checkMentions(t, warnings(sphere), "sphere")
	checkMentions(t, sphere.Sorm.Breitung.Reason, "curves too much")

	wide := formOf(t, 60, func(u []float64) (g float64) {
		for _, x := range u[1:] {
			g += x * x / 20
		}
		return g + 3 - u[0]
	})
	checkMentions(t, warnings(wide), "so curved")
	checkMentions(t, wide.Sorm.Tvedt.Reason, "sorm: true")
}

func TestFormKeepsToItsStartsAndMaxRuns(t *testing.T) {
	decoy := reference.Decoy().Model
	checkClose(t, "the wrong branch", locate(t, decoy, 1, "form, starts: 1").Beta, 6/math.Sqrt(1.04), 1e-6)
	checkMentions(t, warnings(locate(t, reference.FourBranches().Model, 1, "form, starts: 2")), "raise starts")
	whole := locate(t, decoy, 1, "form")
	for limit := 13; limit < whole.Runs; limit++ {
		found := locate(t, decoy, 1, fmt.Sprint("form, max_runs: ", limit))
		if found.Runs > limit || found.State == result.Finished && !strings.Contains(asJSON(t, found), "max_runs") {
			t.Fatalf("max_runs %d: %s", limit, asJSON(t, found))
		}
	}
}

func TestFormAndImportanceRefuseBadOptions(t *testing.T) {
	plain, seeded := reference.Parabola().Model, reference.Noisy().Model
	for _, c := range []struct {
		model         reference.Model
		options, want string
	}{
		{plain, "form, starts: 0", "at least 1"},
		{plain, "form, max_runs: 5", "at least 13 runs"},
		{seeded, "form", "input seed, a choice or a seed"},
		{seeded, "importance, around: design-points", "use around: cross-entropy"},
		{plain, "importance, around: cross_entropy", `did you mean "cross-entropy"`},
		{plain, "importance, around: study", "study is not one"},
		{plain, "importance, samples: 5", "at least 50"},
		{plain, "importance, samples: 900, max_runs: 800", "more than max_runs"},
		{plain, "importance, max_runs: 100", "at least 282 runs"},
	} {
		_, err := c.model.Decode(1, "event: y < 0, method: "+c.options)
		checkMentions(t, fmt.Sprint(err), c.want)
	}
}

// ledger is a store in memory: it keeps points and decisions, and refuses a run
// whose point has changed.
type ledger struct {
	reference.Evaluator
	points    map[run.ID][]float64
	decisions map[string][]float64
	// nudge moves the numbers of a new decision, as another processor's rounding would.
	nudge float64
	// room is how many runs it may hold before it is interrupted.
	room int
}

func newLedger(model reference.Model) *ledger {
	return &ledger{reference.Evaluator{Model: model}, map[run.ID][]float64{}, map[string][]float64{}, 0, math.MaxInt}
}

func (l *ledger) Decide(key string, choose func() []float64) ([]float64, error) {
	if l.decisions[key] == nil {
		l.decisions[key] = choose()
		for i := range l.decisions[key] {
			l.decisions[key][i] *= 1 + l.nudge
		}
	}
	return slices.Clone(l.decisions[key]), nil
}

func (l *ledger) Evaluate(ctx context.Context, request analysis.Request, consume func([]run.Block) error) error {
	return l.Evaluator.Evaluate(ctx, request, func(blocks []run.Block) error {
		for i := range blocks[0].Len() {
			id, point := blocks[0].ID(i), blocks[0].Inputs.Row(i)
			if stored := l.points[id]; stored == nil && len(l.points) >= l.room {
				return errInterrupted
			} else if stored != nil && !slices.Equal(stored, point) {
				return fmt.Errorf("run %s has moved", id)
			}
			l.points[id] = slices.Clone(point)
		}
		return consume(blocks)
	})
}

func (l *ledger) analyse(t *testing.T, options string) (*result.Analysis, error) {
	t.Helper()
	method, err := l.Model.Decode(1, "event: y < 0, method: "+options)
	if err != nil {
		t.Fatal(err)
	}
	session := reference.Session(l, reference.Checkpoints(nil))
	session.Decisions = l
	return method.Run(t.Context(), session)
}

func TestSearchesFollowTheirRecordedChoices(t *testing.T) {
	for _, options := range []string{"form", "importance, samples: 200", "importance, samples: 200, around: cross-entropy"} {
		l := newLedger(reference.Decoy().Model)
		l.nudge = 1e-15
		want, err := l.analyse(t, options)
		runs := len(l.points)
		l.nudge, l.room = 0, runs
		if got, again := l.analyse(t, options); err != nil || again != nil || asJSON(t, got) != asJSON(t, want) {
			t.Errorf("%s: the second pass differs: %v, %v", options, err, again)
		}

		l = newLedger(reference.Decoy().Model)
		for l.room = 0; l.room < runs/2; l.room += 1 + runs/20 {
			if found, err := l.analyse(t, options); err == nil || found.State != result.Running || found.Bound != nil {
				t.Fatalf("%s after %d runs: %v, %s", options, l.room, err, asJSON(t, found))
			}
		}
	}
}

// The parabola's nearest point is at 2.5 on the diagonal, and the exponential makes the search iterate.
func TestFormIgnoresTheOutputsUnit(t *testing.T) {
	for _, unit := range []float64{1e-200, 1e-30, 1e30, 1e200} {
		found := formOf(t, 2, func(u []float64) float64 {
			return unit * math.Exp(u[0]/5) * (2.5 - (u[0]+u[1])/math.Sqrt2 + 0.1*(u[0]-u[1])*(u[0]-u[1]))
		})
		checkClose(t, fmt.Sprint("beta in units of ", unit), found.Beta, 2.5, 1e-3)
	}
}
