package analysis_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"alea/internal/analysis"
	"alea/internal/law"
	"alea/internal/reference"
	"alea/internal/result"
	"alea/internal/run"
)

func TestSobolRefusesBadOptions(t *testing.T) {
	for options, want := range map[string]string{
		"samples: 1":                        "samples must be at least 2",
		"samples: 0":                        "samples must be at least 2",
		"samples: 1e30":                     "samples must be at most",
		"sample: 64":                        `did you mean "samples"`,
		"sampler: sobel":                    `did you mean "sobol"`,
		"estimator: janson":                 `did you mean "jansen"`,
		"replicates: 1":                     "replicates must be at least 2",
		"interval: delta":                   "needs independent rows",
		"interval: bootstrap, sampler: lhs": "needs independent rows",
		"order: 4":                          "order must be at most 3",
		"confidence: 95":                    "confidence must be above 0 and below 1",
		"max_failed: 5":                     "max_failed must be from 0 to 1",
		"max_runs: 9":                       "max_runs must be at least 10, for 2 rows of 5 runs",
		"stop: 0.1":                         "stop must be keys and values",
		"stop: {}":                          "width is missing",
		"stop: {width: 0}":                  "width must be positive",
		"outputs: [z]":                      `unknown output "z"`,
		"outputs: []":                       "outputs is empty",
		"outputs: [y, 'y[0]']":              "outputs names y[0] twice",
		"groups: {a: [x1, x9]}":             `unknown input "x9"`,
		"groups: {a: [x1], b: [x1]}":        "x1 is already in group a",
		"groups: {a: []}":                   "group a has no input",
		"groups: {x3: [x1, x2]}":            "group x3 has the name of an input",
		"groups: {'a,b': [x1, x2]}":         "has a comma",
		"groups: [a, b]":                    "2 labels for 3 inputs",
		"groups: [[x1, x2], [x3]]":          "write {name: [inputs]}",
		"groups: x1":                        "groups must be keys and values",
	} {
		_, err := reference.Ishigami().Decode(1, "method: sobol, "+options)
		checkMentions(t, fmt.Sprint(err), "options:1:", "analysis study: ", want)
	}
}

func TestSobolRefusesWhatCannotBePlanned(t *testing.T) {
	uniform := law.Uniform{Max: 1}
	for _, test := range []struct {
		inputs        *law.Joint
		options, want string
	}{
		{law.Independent(law.NewConstant("k", 1)), "", "every input is constant"},
		{reference.Alike(2049, uniform), "", "at most 2048 inputs"},
		{reference.Alike(50, uniform), "order: 3", "20877 runs a row"},
		{reference.Alike(500, uniform), "order: 2", "125250 indices"},
	} {
		_, err := reference.Model{Inputs: test.inputs, Outputs: reference.Ishigami().Outputs}.Decode(1, "method: sobol, "+test.options)
		checkMentions(t, fmt.Sprint(err), test.want)
	}
}

func TestSobolRefusesTooManyOutputs(t *testing.T) {
	model := scalarModel(100, slices.Max)
	model.Outputs[0].Length = 400
	found := sobol(t, model, "samples: 2, order: 2")
	if found.State != result.Inconclusive {
		t.Errorf("got state %s", found.State)
	}
	checkMentions(t, found.Reason, "400 output components with 5050 indices each")
}

func TestSobolSpendsWhatItSays(t *testing.T) {
	model := reference.Ishigami().Model
	for options, want := range map[string]analysis.Cost{
		"":                               {Runs: 5120, Detail: "1024 rows of 5 runs"},
		"order: 2, samples: 64":          {Runs: 512, Detail: "64 rows of 8 runs"},
		"samples: 1000, sampler: random": {Runs: 5000, Detail: "1000 rows of 5 runs"},
		"samples: 1000": {Runs: 5000, Detail: "1000 rows of 5 runs", Notes: []string{
			"1000 samples are used as asked, but Sobol' points are most even at 512 or 1024, where each of the 8 replicates holds a power of two",
		}},
		"max_runs: 104": {Runs: 100, Detail: "20 rows of 5 runs", Notes: []string{
			"max_runs leaves room for only 20 of the 1024 samples", "with fewer than 32 samples, the intervals are often too narrow",
		}},
	} {
		suggesting := want
		suggesting.Notes = append(suggesting.Notes, "for a smooth model, assist: chaos gives the same precision from far fewer samples")
		if got := decodeSobol(t, model, options).Cost(); !reflect.DeepEqual(got, suggesting) {
			t.Errorf("%s: got %+v, want %+v", options, got, want)
		}
		found := sobol(t, model, options)
		if found.Runs != want.Runs || !slices.Equal(found.Warnings, want.Notes) || found.Warnings == nil || found.Method != "sobol" {
			t.Errorf("%s: got %s", options, asJSON(t, found))
		}
	}
}

func widest(found *result.Analysis) (width float64) {
	for _, index := range slices.Concat(found.Aggregated.First, found.Aggregated.Total) {
		width = max(width, index.Value.High-index.Value.Low)
	}
	return width
}

func TestSobolStopsAtTheFirstNarrowSize(t *testing.T) {
	model := reference.Ishigami().Model
	evaluator := newSpy(model)
	found := evaluator.finish(t, "stop: {width: 0.08}", reference.Checkpoints(nil))
	if !decodeSobol(t, model, "stop: {width: 0.08}").Cost().AtMost || len(evaluator.requests) < 3 {
		t.Fatalf("made %d requests", len(evaluator.requests))
	}
	end := 0
	for i, request := range evaluator.requests {
		if want := (run.Span{First: end, End: 64 << i}); request.Span != want || request.Ahead != 1<<20 {
			t.Errorf("request %d is for %v and up to %d", i, request.Span, request.Ahead)
		}
		end = request.Span.End
		fixed := sobol(t, model, fmt.Sprint("samples: ", end))
		if last := i == len(evaluator.requests)-1; (widest(fixed) < 0.08) != last || last && asJSON(t, fixed) != asJSON(t, found) {
			t.Errorf("stopped at %d, but at %d the width is %v", found.Samples, end, widest(fixed))
		}
	}
}

func TestSobolWarnsAtTheCap(t *testing.T) {
	for _, limit := range []struct{ name, value string }{{"samples", "300"}, {"max_runs", "1504"}} {
		found := sobol(t, reference.Ishigami().Model, "stop: {width: 0.001}, "+limit.name+": "+limit.value)
		if found.State != result.Finished || found.Runs != 1500 {
			t.Errorf("got %s after %d runs", found.State, found.Runs)
		}
		checkMentions(t, warnings(found), "wider than the stop width 0.001 at 300 samples", limit.name)
	}
}

func TestSobolStopsOnAConstantOutput(t *testing.T) {
	if found := sobol(t, scalarModel(2, func([]float64) float64 { return 1 }), "stop: {width: 0.01}"); found.Samples != 64 {
		t.Errorf("used %d samples", found.Samples)
	}
}

func TestConfidenceSetsTheWidth(t *testing.T) {
	model := reference.Ishigami().Model
	// Student's quantiles on 7 degrees of freedom.
	if got := widest(sobol(t, model, "confidence: 0.99")) / widest(sobol(t, model, "")); math.Abs(got-3.4995/2.3646) > 1e-4 {
		t.Errorf("the widths are in the ratio %v", got)
	}
}

func TestSobolSelectsOutputs(t *testing.T) {
	model := reference.Model{Inputs: reference.Alike(2, law.Uniform{Max: 1}), Outputs: run.Layout{{Name: "s"}, {Name: "v", Length: 2}},
		Function: func(y, x []float64) { y[0], y[1], y[2] = x[0]+x[1], x[0], 2*x[1] }}
	for outputs, want := range map[string]struct {
		names string
		first float64
	}{
		"null": {"s v[0] v[1] ", 2.0 / 7}, "v": {"v[0] v[1] ", 0.2}, "['v[1]', s]": {"v[1] s ", 1.0 / 6},
	} {
		found, names := sobol(t, model, "outputs: "+outputs), ""
		for _, output := range found.Outputs {
			names += output.Name + " "
		}
		if names != want.names {
			t.Errorf("%s: got %s", outputs, names)
		}
		checkIndices(t, found.Aggregated.First, "x1 x2", 0.01, want.first, 1-want.first)
	}
	for _, missing := range []string{"v[2]", "s[0]"} {
		checkMentions(t, sobol(t, model, "outputs: '"+missing+"'").Reason, "sobol8.A:0 has no "+missing)
	}
}
