//go:build full

package analysis_test

import (
	"encoding/json"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"alea/internal/estimators"
	"alea/internal/law"
	"alea/internal/reference"
	"alea/internal/run"
)

// It gives the statistics of our sample. Its FAST takes no points but its own, so
// it gives the outputs along its curves too.
const openTURNSSample = `
import json, math, sys, openturns as ot
sample = json.load(sys.stdin)
x, y = ot.Sample(sample["x"]), ot.Sample(sample["y"])
c, curves = ot.CorrelationAnalysis(x, y), []
def ishigami(x):
    curves.append(math.sin(x[0]) * (1 + 0.1 * x[2] ** 4) + 7 * math.sin(x[1]) ** 2)
    return [curves[-1]]
fast = ot.FAST(ot.PythonFunction(3, 1, ishigami), ot.ComposedDistribution([ot.Uniform(-math.pi, math.pi)] * 3), 513, 1, 4)
json.dump({
    "coefficients": [*c.computePearsonCorrelation(), *c.computeSpearmanCorrelation(), *c.computeSRC(), *c.computeSRRC(),
                     *c.computePCC(), *c.computePRCC()],
    "moments": [y.computeMean()[0], y.computeVariance()[0], y.computeStandardDeviation()[0]],
    "first": list(fast.getFirstOrderIndices()), "total": list(fast.getTotalOrderIndices()), "curves": curves}, sys.stdout)
`

func TestMomentsCorrelationsAndFASTAgreeWithOpenTURNS(t *testing.T) {
	const options = ", samples: 500, sampler: random"
	model := scalarModel(3, func(x []float64) float64 { return math.Exp(x[0]) - x[1]*x[2] })
	model.Inputs = law.Independent(law.Input{Name: "u", Law: law.Normal{SD: 1}}, law.Input{Name: "x", Law: law.Uniform{Max: 1}},
		law.Input{Name: "tied", Law: law.NewChoice([]float64{1, 2, 5}, []float64{1, 1, 1})})
	var x, y [][]float64
	evaluator := newSpy(model)
	evaluator.tamper = func(blocks []run.Block) error {
		for i := range blocks[0].Len() {
			x, y = append(x, slices.Clone(blocks[0].Inputs.Row(i))), append(y, slices.Clone(blocks[0].Outputs.Row(i)))
		}
		return nil
	}
	method, _ := model.Decode(1, "method: correlation"+options)
	found, err := method.Run(t.Context(), reference.Session(evaluator, reference.Checkpoints(nil)))
	if err != nil {
		t.Fatal(err)
	}
	command := exec.Command("/usr/bin/python3", "-c", openTURNSSample)
	command.Stdin, command.Stderr = strings.NewReader(asJSON(t, map[string]any{"x": x, "y": y})), t.Output()
	output, err := command.Output()
	var want struct{ Coefficients, Moments, First, Total, Curves []float64 }
	if err != nil || json.Unmarshal(output, &want) != nil || len(want.Curves) != 3*513 {
		t.Fatalf("python3-openturns: %v, %d points", err, len(want.Curves))
	}
	agree := func(what string, got, want float64) {
		if !(math.Abs(got-want) < 1e-9) {
			t.Errorf("%s: got %v, want %v", what, got, want)
		}
	}
	o := found.Outputs[0].Value
	for i, got := range slices.Concat(o.Pearson, o.Spearman, o.SRC, o.SRRC, o.PCC, o.PRCC) {
		agree([]string{"pearson", "spearman", "src", "srrc", "pcc", "prcc"}[i/3]+" "+got.Name, got.Value.Value, want.Coefficients[i])
	}
	o = concluded(t, model, "method: moments"+options).Outputs[0].Value
	for i, got := range []float64{o.Mean.Value, o.Variance.Value, o.SD.Value} {
		agree("moment", got, want.Moments[i])
	}
	for i, curve := range slices.Collect(slices.Chunk(want.Curves, 513)) {
		first, total := estimators.NewFourier(513, 64, 4).Indices(curve, 1, 0.95)
		agree("first", first[0].Value, want.First[i])
		agree("total", total[0].Value, want.Total[i])
	}
}
