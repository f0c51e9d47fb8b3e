package campaign

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

const tiedInputs = `a: {dist: normal, mean: 0, sd: 1}
k: {dist: constant, value: 1}
b: {dist: normal, mean: 0, sd: 1}
c: {dist: normal, mean: 0, sd: 1}
d: {dist: gamma, shape: 2, scale: 1}
e: {dist: uniform, min: 0, max: 1}
h: {dist: normal, mean: e, sd: k}
s: {dist: seed}`

// Stored campaigns hold these texts: a change here refuses to resume them.
func TestDependenceDescriptionsArePinned(t *testing.T) {
	for want, spellings := range map[string][][]string{
		"[gaussian(inputs [a, b], correlation 0.3)]": {
			{"{copula: gaussian, inputs: [a, b], correlation: 0.3}"},
			{"{correlation: [[1, 3e-1], [.3, 0.9999999999999999]], inputs: [b, a], copula: gaussian}"},
		},
		"[student(inputs [a, b, c], df 4, kendall [[1, 0.1, 0.2], [0.1, 1, -0.3], [0.2, -0.3, 1]])]": {
			{"{copula: student, df: 4, inputs: [a, b, c], kendall: [[1, 0.1, 0.2], [0.1, 1, -0.3], [0.2, -0.3, 1]]}"},
			{"{copula: student, df: 4, inputs: [c, a, b], kendall: [[1, 0.2, -0.3], [0.2, 1, 0.1], [-0.3, 0.1, 1]]}"},
		},
		"[clayton(inputs [a, e], theta 2) frank(inputs [b, c], theta -1.5)]": {
			{"{copula: clayton, inputs: [a, e], theta: 2}", "{copula: frank, inputs: [b, c], theta: -1.5}"},
			{"{copula: frank, inputs: [c, b], theta: -3/2}", "{copula: clayton, inputs: [e, a], theta: 2.0}"},
		},
		"[gaussian(inputs [a, b], spearman 0.5) gumbel(inputs [c, d, e], theta 1)]": {
			{"{copula: gaussian, inputs: [a, b], spearman: 0.5}", "{copula: gumbel, inputs: [c, d, e], theta: 1}"},
		},
	} {
		var points [][]float64
		for _, copulas := range spellings {
			joint, point := validInputs(t, tiedInputs, copulas...), make([]float64, 8)
			joint.FromUniform(point, []float64{0.1, 0.2, 0.3, 0.4, 0.6, 0.7, 0.8})
			points = append(points, point)
			if got := fmt.Sprint(joint.Dependence()); got != want || !slices.Equal(point, points[0]) {
				t.Errorf("%s: got %s and the points %v, want %s and the same points", copulas, got, points, want)
			}
		}
	}
}

func TestBadDependenceIsRefused(t *testing.T) {
	const pair, three = "{copula: gaussian, inputs: [a, b], ", "{copula: gaussian, inputs: [a, b, c], "
	for copula, want := range map[string]string{
		three + "correlation: [[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]]}": "f.yaml:11:56: dependence of a, b, c: the correlation matrix is not positive definite",
		three + "correlation: [[1, 0.6, 0.8], [0.6, 1, 0], [0.8, 0, 1]]}":       "not positive definite",
		three + "kendall: [[1, -0.4, -0.4], [-0.4, 1, -0.4], [-0.4, -0.4, 1]]}": "that kendall implies",
		three + "correlation: 0.5}":                                          "3 rows of 3 numbers",
		pair + "correlation: [[1, 0.5], [0.5]]}":                             "2 rows of 2 numbers",
		pair + "correlation: [[1, 0.5], [0.4, 1]]}":                          "must be symmetric, got 0.5 in row 1, column 2 but 0.4 in row 2, column 1",
		pair + "correlation: [[4, 0.5], [0.5, 1]]}":                          "1 on its diagonal",
		pair + "correlation: [[1, null], [0.5, 1]]}":                         "must be a number",
		pair + "correlation: 1}":                                             "above -1 and below 1",
		pair + "correlation: 0.5, kendall: 0.5}":                             "exactly one",
		pair + "theta: 2}":                                                   `unknown key "theta"`,
		"{copula: student, inputs: [a, b], correlation: 0}":                  "df is missing",
		"{copula: student, inputs: [a, b], correlation: 0, df: 0.01}":        "df must be at least 0.1",
		"{copula: gumbel, inputs: [a, b], theta: 0.5}":                       "at least 1",
		"{copula: clayton, inputs: [a, b, c], theta: -0.5}":                  "above -0.5",
		"{copula: clayton, inputs: [a, b], theta: 0}":                        "not 0",
		"{copula: frank, inputs: [a, b, c], theta: -1}":                      "must be positive",
		"{copula: frank, inputs: [a], theta: 1}":                             "2 to 1000 names",
		"{copula: frank, inputs: [a, B], theta: 1}":                          `no input "B"; did you mean "b"?`,
		"{copula: frank, inputs: [a, a], theta: 1}":                          "twice",
		"{copula: frank, inputs: [a, k], theta: 1}":                          "k is a constant",
		"{copula: frank, inputs: [a, s], theta: 1}":                          "s is a seed",
		"{copula: frank, inputs: [a, h], theta: 1}":                          "already depends",
		"{copula: clayton, inputs: [a, b], tau: 0.5}":                        "2*tau/(1 - tau)",
		"{copula: gauss}":                                                    `did you mean "gaussian"?`,
		"{inputs: [a, b]}":                                                   "copula is missing",
		"gaussian":                                                           "give a copula",
		pair + "spearman: 0}\n  - {copula: frank, inputs: [b, c], theta: 1}": "b is already in a copula",
	} {
		_, root := readInputs(t, tiedInputs, copula)
		wantOneInputsError(t, root, want)
	}
}

func TestDependentBlocksUseOnlyTheirOwnDimensions(t *testing.T) {
	joint := validInputs(t, tiedInputs, "{copula: gaussian, inputs: [c, a], correlation: 0.6}", "{copula: gumbel, inputs: [b, e], theta: 2}")
	blocks := joint.DependentBlocks()
	if got := fmt.Sprint(blocks); got != "[[0 3] [2 5 6]]" {
		t.Fatalf("got the blocks %s", got)
	}
	u, base, moved := []float64{1, -1, 2, 0.5, 0.3, -2, 0}, make([]float64, 8), make([]float64, 8)
	if joint.FromStandard(base, u); math.Abs(base[3]-(0.6*1+0.8*2)) > 1e-14 {
		t.Errorf("c is %g", base[3])
	}
	for dimension, input := range joint.Varying() {
		shifted := slices.Clone(u)
		shifted[dimension]++
		joint.FromStandard(moved, shifted)
		for i := range moved {
			follows := i == input || i > input && slices.ContainsFunc(blocks, func(b []int) bool { return slices.Contains(b, i) && slices.Contains(b, input) })
			if follows != (moved[i] != base[i]) {
				t.Errorf("moving input %d takes input %d from %g to %g", input, i, base[i], moved[i])
			}
		}
	}
}
