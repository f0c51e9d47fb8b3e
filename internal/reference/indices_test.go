package reference

import (
	"math"
	"testing"

	"alea/internal/result"
)

func TestTruthMatchesPublishedValues(t *testing.T) {
	ishigami, g, two := Ishigami().Truth(), GFunction().Truth().Aggregated, TwoOutputs().Truth().Aggregated
	second, _ := ishigami.Aggregated.Second.Get("x1,x3")
	for name, test := range map[string]struct {
		got       result.Map[result.Estimate]
		want      []float64
		tolerance float64
	}{
		"Ishigami variance": {result.Map[result.Estimate]{{Value: *ishigami.Outputs[0].Value.Variance}}, []float64{13.844588}, 1e-6},
		"Ishigami first":    {ishigami.Aggregated.First, []float64{0.313905, 0.442411, 0}, 1e-6},
		"Ishigami total":    {ishigami.Aggregated.Total, []float64{0.557589, 0.442411, 0.243684}, 1e-6},
		"Ishigami second":   {result.Map[result.Estimate]{{Value: second}}, []float64{0.243684}, 1e-6},
		// v/V and v(1 + V)/((1 + v)V), with v = 1/(3(1 + a)²) and V = Π(1 + v) − 1.
		"G first":     {g.First, []float64{0.7162, 0.1790, 0.0237, 0.0072, 0.0001}, 1e-4},
		"G total":     {g.Total, []float64{0.7871, 0.2422, 0.0343, 0.0105, 0.0001}, 1e-4},
		"two outputs": {two.First, []float64{1.0 / 14, 4.0 / 14, 9.0 / 14}, 1e-15},
	} {
		for i, want := range test.want {
			if got := test.got[i].Value.Value; !(math.Abs(got-want) <= test.tolerance) {
				t.Errorf("%s %d: got %v, want %v", name, i, got, want)
			}
		}
	}
}
