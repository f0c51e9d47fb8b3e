package analysis_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"

	"alea/internal/law"
	"alea/internal/reference"
	"alea/internal/result"
)

func tieFirstTwo(t *testing.T, correlation float64, laws ...law.Marginal) *law.Joint {
	t.Helper()
	copula, err := law.NewCopula(law.CopulaSpec{Family: "gaussian", Measure: "correlation", Inputs: []int{0, 1}, Matrix: [][]float64{{1, correlation}, {correlation, 1}}})
	if err != nil {
		t.Fatal(err)
	}
	return law.NewJoint(overLaws(nil, laws...).Inputs.Inputs(), copula)
}

func TestTaylorIsExactOnALinearModelUnderDependence(t *testing.T) {
	linear := overLaws(func(x []float64) float64 { return 3*x[0] - x[1] + x[2] }, law.Normal{Mean: 1, SD: 1}, law.Normal{Mean: 2, SD: 2}, nil)
	found := withinCost(t, equicorrelated(t, linear, 0.9), "method: taylor")
	checkFirstMoments(t, found, 3, 2.2, 1e-11)
	checkIndices(t, found.Outputs[0].Value.Importance, "x1 x2", 1e-11, 3.6/2.2, -1.4/2.2)
	checkIndices(t, found.Outputs[0].Value.Gradient, "x1 x2", 1e-11, 3, -1)
	if warnings(found) != "" || found.Runs != 8+4+16 {
		t.Errorf("%d runs: %s", found.Runs, warnings(found))
	}

	// The covariance is that of the inputs, and not the copula's parameter.
	sum := func(x []float64) (sum float64) {
		for _, value := range x {
			sum += value
		}
		return sum
	}
	for _, size := range []float64{2, 3, 4, 5, 8} {
		for _, c := range []struct {
			marginal                              law.Marginal
			mean, variance, covariance, tolerance float64
		}{
			{law.Normal{SD: 1}, 0, 1, 0.5, 1e-10},
			{law.Uniform{Max: 1}, 0.5, 1.0 / 12, math.Asin(0.25) / (2 * math.Pi), 2e-3},
			{law.LogNormal{LogSD: 0.3}, math.Exp(0.045), math.Exp(0.09) * math.Expm1(0.09), math.Exp(0.09) * math.Expm1(0.045), 2e-3},
		} {
			found := withinCost(t, equicorrelated(t, overLaws(sum, slices.Repeat([]law.Marginal{c.marginal}, int(size))...), 0.5), "method: taylor")
			checkFirstMoments(t, found, size*c.mean, size*c.variance+size*(size-1)*c.covariance, c.tolerance)
		}
	}
}

func TestSecondOrderIsExactOnAQuadratic(t *testing.T) {
	// With x1 exponential and x2 uniform, the mean of y² is 24 + 2·6/2 + 2/3.
	found := withinCost(t, overLaws(func(x []float64) float64 { return x[0]*x[0] + x[0]*x[1] }, law.Exponential{Rate: 1}, law.Uniform{Max: 1}), "method: taylor, order: 2")
	checkFirstMoments(t, found, 2.5, 30+2.0/3-6.25, 1e-8)
	if y := found.Outputs[0].Value; math.Abs(y.LinearMean.Value-1.5) > 1e-12 || math.Abs(y.LinearVariance.Value-6.25-1.0/12) > 1e-9 || warnings(found) != "" {
		t.Errorf("got %s", asJSON(t, found))
	}

	normal := law.Normal{SD: 1}
	model := overLaws(func(x []float64) float64 { return x[0]*x[1] + (x[0]+x[1])*x[2] })
	model.Inputs = tieFirstTwo(t, 0.6, normal, normal, normal)
	found = withinCost(t, model, "method: taylor, order: 2")
	if checkFirstMoments(t, found, 0.6, 1.36+3.2, 1e-9); found.Outputs[0].Value.Importance[0].Value.Defined() {
		t.Error("an output with no slope has importance factors")
	}
}

func TestTaylorStepsOutgrowRounding(t *testing.T) {
	for digits, tolerance := range map[int]float64{17: 1e-6, 9: 1e-4, 6: 2e-3, 4: 0.02} {
		model := overLaws(func(x []float64) float64 {
			y, _ := strconv.ParseFloat(strconv.FormatFloat(x[1]/x[0], 'g', digits, 64), 64)
			return y
		}, law.Normal{Mean: 2e11, SD: 1e10}, law.Normal{Mean: 300, SD: 30})
		found := withinCost(t, model, "method: taylor, order: 2")
		checkFirstMoments(t, found, 1.5e-9*1.0025, 2.25e-18*(0.0125+0.0025*0.01+2*0.0025*0.0025), tolerance)
		checkIndices(t, found.Outputs[0].Value.Importance, "x1 x2", tolerance, 0.2, 0.8)
	}
	offset := withinCost(t, overLaws(func(x []float64) float64 { return x[0] + 2*x[1] }, law.Normal{Mean: 1e9, SD: 1}, law.Normal{SD: 1}), "method: taylor, order: 2")
	checkFirstMoments(t, offset, 1e9, 5, 3e-3)
}

func TestTaylorStaysInTheInputsRange(t *testing.T) {
	// The sd is ten times the mean, and the rounding calls for the longest step.
	found := withinCost(t, overLaws(func(x []float64) float64 { return math.Round(math.Log(x[0])) }, law.Gamma{Shape: 0.01, Scale: 1}), "method: taylor, checks: 0")
	if found.Failed > 0 || found.State != result.Finished {
		t.Errorf("got %+v", found)
	}
}

func TestTaylorWarnsWhenNotToBeTrusted(t *testing.T) {
	normal := law.Normal{SD: 1}
	for _, c := range []struct {
		model          reference.Model
		options, words string
	}{
		{reference.Ishigami().Model, "order: 1", "do not trust"},
		{reference.Ishigami().Model, "order: 2", "not nearly quadratic"},
		{overLaws(func(x []float64) float64 { return x[0] + x[1]*x[2] }, normal, normal, normal), "order: 1", "do not trust"},
		{overLaws(func(x []float64) float64 { return math.Abs(x[0]) }, normal), "order: 2", "do not trust"},
		{overLaws(func(x []float64) float64 { return math.Round(3 * x[0]) }, normal), "order: 1", "rounding or noise"},
		{overLaws(func([]float64) float64 { return 192.53 }, normal), "order: 2", "is flat"},
		{overLaws(func(x []float64) float64 { return x[0] }, normal), "max_runs: 10", "no check run"},
	} {
		checkMentions(t, warnings(withinCost(t, c.model, "method: taylor, "+c.options)), c.words)
	}
	square := withinCost(t, overLaws(func(x []float64) float64 { return x[0] * x[0] }, normal), "method: taylor")
	if square.Outputs[0].Value.Variance.Defined() {
		t.Error("a flat expansion of a varying output has a variance")
	}
}

func TestTaylorOnFailedRunsAndUnfitInputs(t *testing.T) {
	for failing, state := range map[int]result.State{1: result.Inconclusive, 3: result.Finished, 10: result.Inconclusive, 15: result.Finished} {
		calls := 0
		found := withinCost(t, failingSum(func([]float64) bool { calls++; return calls == failing }), "method: taylor")
		if checkMentions(t, found.Reason+warnings(found), "1 of the runs failed"); found.State != state || (found.Outputs != nil) != (state == result.Finished) {
			t.Errorf("with run %d failing: %+v", failing, found)
		}
	}
	checkDecodeError(t, overLaws(nil, law.Seed{}), "method: taylor", "needs derivatives")
	checkDecodeError(t, scalarModel(3, nil), "method: taylor, order: 2, max_runs: 19", "at least 20 runs")
	for order, words := range map[int]string{1: "no variance", 2: "no fourth moment"} {
		checkDecodeError(t, overLaws(nil, law.Student{DF: float64(2 * order), Scale: 1}), fmt.Sprint("method: taylor, order: ", order), words)
	}
}
