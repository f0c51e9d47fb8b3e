//go:build full

package kriging

import (
	"bytes"
	"encoding/json"
	"os/exec"
	"testing"
)

// The variances are over that of the process, which both sides estimate their own way.
const openTURNSKriging = `
import json, sys, openturns as ot
given, found = json.load(sys.stdin), {}
x, y, at = ot.Sample(given["points"]), ot.Sample([[v] for v in given["values"]]), ot.Sample(given["at"])
for kernel, nu in (("matern12", 0.5), ("matern32", 1.5), ("matern52", 2.5), ("gaussian", None)):
    for trend, basis in (("constant", ot.ConstantBasisFactory), ("linear", ot.LinearBasisFactory), ("quadratic", ot.QuadraticBasisFactory)):
        model = ot.MaternModel(given["lengths"], [1.0], nu) if nu else ot.SquaredExponential(given["lengths"], [1.0])
        model.setNuggetFactor(1e-10)
        algorithm = ot.KrigingAlgorithm(x, y, model, basis(3).build())
        algorithm.setOptimizeParameters(False)
        algorithm.run()
        result = algorithm.getResult()
        scale = result.getCovarianceModel().getAmplitude()[0] ** 2
        found[kernel + trend] = {"means": [result.getConditionalMean(p)[0] for p in at],
                                 "variances": [result.getConditionalMarginalVariance(p) / scale for p in at]}
json.dump(found, sys.stdout)
`

func TestMeanAndVarianceAgreeWithOpenTURNS(t *testing.T) {
	points, values := runs(1, 40, 3, wavy)
	at, _ := runs(2, 25, 3, wavy)
	lengths := []float64{0.9, 1.7, 3}
	given, err := json.Marshal(map[string]any{"points": points, "values": values, "at": at, "lengths": lengths})
	if err != nil {
		t.Fatal(err)
	}
	command := exec.Command("/usr/bin/python3", "-c", openTURNSKriging)
	command.Stdin, command.Stderr = bytes.NewReader(given), t.Output()
	output, err := command.Output()
	if err != nil {
		t.Fatalf("python3-openturns: %v", err)
	}
	var peer map[string]struct{ Means, Variances []float64 }
	if err := json.Unmarshal(output, &peer); err != nil {
		t.Fatal(err)
	}
	eachForm(t, func(t *testing.T, p Parameters, trend Trend) {
		model := NewData(points, values, trend).Condition(Parameters{p.Kernel, LeastNugget, lengths})
		means, sds, want := make([]float64, len(at)), make([]float64, len(at)), peer[p.Kernel.String()+trend.String()]
		model.Predict(at, means, sds)
		for i := range at {
			near(t, "the mean", means[i], want.Means[i], 1e-7)
			near(t, "the variance over the peer's", sds[i]*sds[i]/(model.SD()*model.SD())/want.Variances[i], 1, 1e-6)
		}
	})
}
