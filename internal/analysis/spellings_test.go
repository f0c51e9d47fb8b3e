package analysis_test

import "testing"

func TestOtherSpellingsGiveTheSameAnalysis(t *testing.T) {
	model := scalarModel(2, func(x []float64) float64 { return x[0] + x[1]*x[1] })
	for other, own := range map[string]string{
		"design, kind: full_factorial":                    "design, kind: factorial",
		"design, kind: fractional-factorial":              "design, kind: fractional",
		"design, kind: Plackett Burman":                   "design, kind: plackett-burman",
		"design, kind: central-composite":                 "design, kind: composite",
		"design, kind: latin-hypercube, swaps: 10":        "design, kind: lhs, swaps: 10",
		"quadrature, rule: clenshaw_curtis, grid: sparse": "quadrature, rule: clenshaw-curtis",
		"quadrature, rule: randomized":                    "quadrature, rule: randomised",
		"morris, design: trajectory":                      "morris, design: trajectories",
		"bifurcation, design: two_stage":                  "bifurcation, design: two-stage",
		"moments, reduction: none":                        "moments",
		"moments, reduction: stratified":                  "moments, reduction: {stratified: [x1, x2], strata: 4}",
	} {
		if got, want := asJSON(t, concluded(t, model, "method: "+other)), asJSON(t, concluded(t, model, "method: "+own)); got != want {
			t.Errorf("%s gives %s, want %s", other, got, want)
		}
	}
	checkRefusals(t, model, "design", map[string]string{"kind: box-behnken": `unknown kind "box-behnken"`})
	checkRefusals(t, scalarModel(6, nil), "moments", map[string]string{"reduction: stratified": "name those that drive the outputs"})
}
