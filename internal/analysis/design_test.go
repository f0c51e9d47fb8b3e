package analysis_test

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"alea/internal/law"
	"alea/internal/reference"
	"alea/internal/result"
)

// codedModel has inputs on (-1, 1), so that an effect is twice a coefficient.
func codedModel(inputs int, f func(x []float64) float64) reference.Model {
	model := scalarModel(inputs, f)
	model.Inputs = reference.Alike(inputs, law.Uniform{Min: -1, Max: 1})
	return model
}

func checkEffects(t *testing.T, options string, got result.Map[result.Estimate], count int, want map[string]float64) {
	t.Helper()
	if len(got) != count {
		t.Errorf("%s: %d effects, want %d", options, len(got), count)
	}
	for _, entry := range got {
		if !(math.Abs(entry.Value.Value-want[entry.Name]) < 1e-9) {
			t.Errorf("%s: %s is %v, want %v", options, entry.Name, entry.Value.Value, want[entry.Name])
		}
	}
}

func TestResolutionVSeparatesInteractionsOfTwo(t *testing.T) {
	for inputs := 3; inputs <= 9; inputs++ {
		model := codedModel(inputs, func(x []float64) float64 { return 1e9 + x[0] - 2*x[2] + 3*x[0]*x[1] - x[1]*x[2] })
		terms := inputs * (inputs + 1) / 2
		for _, kind := range []string{"factorial", "fractional, resolution: V", "rechtschaffner"} {
			found, y := screenWith(t, model, "method: design, kind: "+kind)
			checkEffects(t, kind, y.Effect, terms, map[string]float64{"x1": 2, "x3": -4, "x1,x2": 6, "x2,x3": -2})
			if len(found.Design.Aliases) > 0 || kind == "rechtschaffner" && found.Runs != 1+terms {
				t.Errorf("%s: %s", kind, asJSON(t, found))
			}
		}
	}
}

func TestAliasesSayWhatAnEffectIncludes(t *testing.T) {
	model := codedModel(7, func(x []float64) float64 { return x[0] + 3*x[1]*x[2] })
	for _, kind := range []string{"fractional, resolution: 3", "fractional", "plackett-burman", "plackett-burman, foldover: true", "fractional, generators: {x1: [x2, x3], x7: [x4, x5, x6]}"} {
		for _, inputs := range []int{7, 11} {
			model.Inputs = reference.Alike(inputs, law.Uniform{Min: -1, Max: 1})
			found, y := screenWith(t, model, "method: design, kind: "+kind)
			want := map[string]float64{"x1": 2, "x2,x3": 6}
			for _, term := range found.Design.Aliases {
				weight, _ := term.Value.Get("x2,x3")
				want[term.Name] += 6 * weight
			}
			checkEffects(t, kind, y.Effect, max(inputs, len(y.Effect)), want)
			if free := len(want) == 2 || want["x1"] == 2 && want["x4"] == 0; found.Design.Resolution == 4 && !free {
				t.Errorf("%s: at resolution IV, main effects include %v", kind, want)
			}
		}
	}
	// In 12 runs, each main effect has a third of each interaction of two others.
	found, _ := screenWith(t, model, "method: design, kind: plackett-burman")
	if aliases := found.Design.Aliases[0].Value; found.Runs != 12 || len(aliases) != 45 || math.Abs(aliases[44].Value) != 1.0/3 {
		t.Errorf("got %v", aliases)
	}
}

func TestEffectsSurviveAFailedRunUnlessSaturated(t *testing.T) {
	model := codedModel(5, func(x []float64) float64 {
		if slices.Max(x) < 0 {
			return math.NaN()
		}
		return x[0] + 3*x[1]*x[2]
	})
	found, y := screenWith(t, model, "method: design, kind: factorial")
	checkEffects(t, "factorial", y.Effect, 15, map[string]float64{"x1": 2, "x2,x3": 6})
	if checkMentions(t, warnings(found), "1 of 32 runs failed"); y.Lowest.Value != -4 || y.Highest.Value != 4 {
		t.Errorf("got %v and %v", y.Lowest, y.Highest)
	}
	found, _ = screenWith(t, model, "method: design, kind: rechtschaffner, max_failed: 0.5")
	checkMentions(t, found.Reason, "15 usable runs do not separate the 15 effects")
}

func TestFactorialWarnsOfHigherInteractions(t *testing.T) {
	model := codedModel(3, func(x []float64) float64 { return x[0] + x[0]*x[1]*x[2] })
	found, y := screenWith(t, model, "method: design, kind: factorial")
	if checkMentions(t, warnings(found), "R² is below"); math.Abs(y.R2.Value-0.5) > 1e-12 {
		t.Errorf("got %v", y.R2)
	}
	_, y = screenWith(t, model, "method: design, kind: factorial, order: 3")
	checkEffects(t, "order 3", y.Effect, 7, map[string]float64{"x1": 2, "x1,x2,x3": 2})
}

func TestCompositeDesigns(t *testing.T) {
	model := codedModel(3, func(x []float64) float64 { return x[0] })
	book := newPointBook(t, model)
	book.analyse("method: design, kind: factorial")
	if found := book.analyse("method: design, kind: composite"); found.Runs != 15 || len(book.points) != 15 {
		t.Errorf("%d runs, and %d with the factorial", found.Runs, len(book.points))
	}
	// A design is rotatable if its pure fourth moments are three times the mixed ones (Box and Hunter 1957).
	book = newPointBook(t, model)
	book.analyse("method: design, kind: composite, star: rotatable")
	var pure, mixed float64
	for x := range maps.Values(book.points) {
		pure, mixed = pure+math.Pow(x[0], 4), mixed+x[0]*x[0]*x[1]*x[1]
	}
	if math.Abs(pure/mixed-3) > 1e-12 {
		t.Errorf("the ratio is %v", pure/mixed)
	}
}

type fixedDecision []float64

func (d fixedDecision) Decide(string, func() []float64) ([]float64, error) { return d, nil }

func TestHypercubeFollowsItsRecord(t *testing.T) {
	book := newPointBook(t, scalarModel(2, func(x []float64) float64 { return x[0] }))
	method, err := book.Model.Decode(1, "method: design, kind: lhs, samples: 4")
	if err != nil {
		t.Fatal(err)
	}
	session := reference.Session(book, reference.Checkpoints(nil))
	session.Decisions = fixedDecision{0, 1, 2, 3, 3, 2, 1, 0}
	found, err := method.Run(t.Context(), session)
	points := fmt.Sprint(slices.SortedFunc(maps.Values(book.points), slices.Compare))
	if d := found.Design; err != nil || d.Correlation.Value != 1 || d.Distance.Value != math.Sqrt2/4 || points != "[[0.125 0.875] [0.375 0.625] [0.625 0.375] [0.875 0.125]]" {
		t.Errorf("got %s, %s, %v", points, asJSON(t, d), err)
	}
}
