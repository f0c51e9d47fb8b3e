//go:build full

package analysis_test

import (
	"encoding/json"
	"math"
	"os/exec"
	"testing"

	"alea/internal/law"
)

const openTURNSGridsAndTaylor = `
import itertools, json, openturns as ot
f = ot.SymbolicFunction(["a", "b", "c"], ["sin(a) * b + sqrt(b) * exp(c / 3) + a * c"])
laws = [ot.Normal(1, 0.3), ot.Gamma(4, 2), ot.Triangular(0, 1, 3)]
def moments(levels):
    x, w = ot.GaussProductExperiment(ot.ComposedDistribution(laws), [l + 1 for l in levels]).generateWithWeights()
    y = f(x).asPoint()
    mean = w.dot(y)
    return {"points": len(x), "mean": mean, "variance": w.dot([(v - mean) ** 2 for v in y])}
# OpenTURNS's covariance is exact only for independent or jointly normal inputs.
tied = ot.BlockIndependentDistribution([ot.Normal([1, 2], [0.3, 0.5], ot.CorrelationMatrix(2, [1, .4, .4, 1])), laws[2]])
taylor = ot.TaylorExpansionMoments(ot.CompositeRandomVector(f, ot.RandomVector(tied)))
print(json.dumps({
    "tensor": moments([3] * 3),
    "smolyak": {"mean": sum([0, 1, -2, 1][sum(k)] * moments(k)["mean"] for k in itertools.product(range(4), repeat=3) if sum(k) <= 3)},
    "first": {"mean": taylor.getMeanFirstOrder()[0], "variance": taylor.getCovariance()[0, 0], "importance": list(taylor.getImportanceFactors())},
    "second": {"mean": taylor.getMeanSecondOrder()[0]}}))
`

func TestQuadratureAndTaylorAgreeWithOpenTURNS(t *testing.T) {
	command := exec.Command("/usr/bin/python3", "-c", openTURNSGridsAndTaylor)
	command.Stderr = t.Output()
	output, err := command.Output()
	if err != nil {
		t.Fatalf("python3-openturns: %v", err)
	}
	var peer map[string]struct {
		Points         int
		Mean, Variance float64
		Importance     []float64
	}
	if err := json.Unmarshal(output, &peer); err != nil {
		t.Fatal(err)
	}
	model := overLaws(func(x []float64) float64 { return math.Sin(x[0])*x[1] + math.Sqrt(x[1])*math.Exp(x[2]/3) + x[0]*x[2] },
		law.Normal{Mean: 1, SD: 0.3}, law.Gamma{Shape: 4, Scale: 0.5}, law.Triangular{Mode: 1, Max: 3})

	tensor := withinCost(t, model, "method: quadrature, level: 3, estimate_error: false")
	checkFirstMoments(t, tensor, peer["tensor"].Mean, peer["tensor"].Variance, 1e-6)
	// It has no sparse grid, so the script combines its tensor grids.
	sparse := withinCost(t, model, "method: quadrature, grid: smolyak, level: 3")
	if got := sparse.Outputs[0].Value.Mean.Value; tensor.Runs != peer["tensor"].Points || !(math.Abs(got-peer["smolyak"].Mean) < 1e-6) {
		t.Errorf("%d tensor points and a sparse mean of %v, want %+v", tensor.Runs, got, peer)
	}

	model.Inputs = tieFirstTwo(t, 0.4, law.Normal{Mean: 1, SD: 0.3}, law.Normal{Mean: 2, SD: 0.5}, law.Triangular{Mode: 1, Max: 3})
	first := withinCost(t, model, "method: taylor, checks: 0")
	checkFirstMoments(t, first, peer["first"].Mean, peer["first"].Variance, 1e-5)
	checkIndices(t, first.Outputs[0].Value.Importance, "x1 x2 x3", 1e-5, peer["first"].Importance...)
	if got := withinCost(t, model, "method: taylor, order: 2").Outputs[0].Value.Mean.Value; !(math.Abs(got-peer["second"].Mean) < 1e-5) {
		t.Errorf("second-order mean %v, want %v", got, peer["second"].Mean)
	}
}
