package analysis_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"alea/internal/analysis"
	"alea/internal/law"
	"alea/internal/reference"
	"alea/internal/result"
	"alea/internal/run"
)

func fitSurface(t *testing.T, evaluator reference.Evaluator, options string) (*analysis.Fitted, *result.Analysis) {
	t.Helper()
	method, err := evaluator.Model.Decode(1, "method: response-surface, "+options)
	if err != nil {
		t.Fatal(err)
	}
	fitted, found, err := method.(analysis.Fitter).Fit(t.Context(), reference.Session(evaluator, reference.Checkpoints(nil)))
	if err != nil {
		t.Fatal(err)
	}
	return fitted, found
}

// leastSquares is gonum's fit, and its residual sum of squares.
func leastSquares(t *testing.T, rows [][]float64, y []float64, columns int) (*mat.VecDense, *mat.Dense, float64) {
	t.Helper()
	design := mat.DenseCopyOf(mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...)).Slice(0, len(rows), 0, columns))
	var coefficients, residual mat.VecDense
	if err := coefficients.SolveVec(design, mat.NewVecDense(len(y), y)); err != nil {
		t.Fatal(err)
	}
	residual.MulVec(design, &coefficients)
	residual.SubVec(&residual, mat.NewVecDense(len(y), y))
	return &coefficients, design, mat.Dot(&residual, &residual)
}

// The peer is gonum, and PRESS comes from fitting again without each run.
func TestSurfaceAgreesWithPlainRegression(t *testing.T) {
	const n, p = 24, 6
	var points, rows [][]float64
	var y []float64
	model := scalarModel(2, func(x []float64) float64 {
		points, y = append(points, slices.Clone(x)), append(y, math.Sin(4*x[0])+x[0]*math.Exp(x[1]))
		return y[len(y)-1]
	})
	fitted, found := fitSurface(t, reference.Evaluator{Model: model}, "samples: 24")
	coded := func(x []float64) []float64 {
		first, second := found.Polynomial.Coding[0].Value, found.Polynomial.Coding[1].Value
		a, b := (x[0]-first.Centre)/first.HalfRange, (x[1]-second.Centre)/second.HalfRange
		return []float64{1, a, b, a * b, a * a, b * b}
	}
	for _, point := range points {
		rows = append(rows, coded(point))
	}
	coefficients, design, residual := leastSquares(t, rows, y, p)
	total, press := stat.Variance(y, nil)*(n-1), 0.0
	for i := range n {
		without, _, _ := leastSquares(t, slices.Delete(slices.Clone(rows), i, i+1), slices.Delete(slices.Clone(y), i, i+1), p)
		press += math.Pow(y[i]-mat.Dot(without, mat.NewVecDense(p, rows[i])), 2)
	}
	output := found.Outputs[0].Value
	checkClose(t, "R²", output.R2, 1-residual/total, 1e-12)
	checkClose(t, "adjusted R²", output.AdjustedR2, 1-residual/(n-p)/(total/(n-1)), 1e-12)
	checkClose(t, "PRESS", output.PRESS, press, 1e-10)
	checkClose(t, "Q²", output.Q2, 1-press/total, 1e-10)

	for name, span := range map[string][2]int{"model": {1, 6}, "linear": {1, 3}, "interactions": {3, 4}, "squares": {4, 6}} {
		_, _, before := leastSquares(t, rows, y, span[0])
		_, _, after := leastSquares(t, rows, y, span[1])
		source, _ := output.ANOVA.Get(name)
		freedom := float64(span[1] - span[0])
		f := (before - after) / freedom / (residual / (n - p))
		checkClose(t, name, &source.SumOfSquares, before-after, 1e-9)
		checkClose(t, name+"'s F", source.F, f, 1e-9)
		checkClose(t, name+"'s p", source.PValue, distuv.F{D1: n - p, D2: freedom}.CDF(1/f), 1e-7)
	}
	var covariance mat.Dense
	covariance.Mul(design.T(), design)
	if err := covariance.Inverse(&covariance); err != nil {
		t.Fatal(err)
	}
	for j, name := range []string{"1", "x1", "x2", "x1*x2", "x1^2", "x2^2"} {
		regressor, _ := output.Regressors.Get(name)
		checkClose(t, name, &regressor.Coefficient, coefficients.AtVec(j), 1e-9)
		const student18 = 2.100922
		checkClose(t, name+"'s interval", new(result.Value(regressor.Coefficient.High-regressor.Coefficient.Value)), student18*math.Sqrt(residual/(n-p)*covariance.At(j, j)), 1e-6)
	}
	at, got := run.Matrix{Rows: 1, Columns: 2, Values: []float64{0.3, 1.2}}, run.NewMatrix(1, 1)
	row := mat.NewVecDense(p, coded(at.Values))
	fitted.Predict(at, got)
	checkClose(t, "the prediction", new(result.Value(got.Values[0])), mat.Dot(row, coefficients), 1e-10)
	fitted.Spread(at, got)
	checkClose(t, "its sd", new(result.Value(got.Values[0])), math.Sqrt(residual/(n-p)*(1+mat.Inner(row, &covariance, row))), 1e-10)
}

func TestSurfaceCopesWithAwkwardInputsAndOutputs(t *testing.T) {
	kind, err := law.NewChoiceInput("kind", nil, []string{"a", "b", "c"}, nil)
	if err != nil {
		t.Fatal(err)
	}
	model := reference.Model{
		Inputs: law.Independent(law.Input{Name: "x", Law: law.Normal{Mean: 1e6, SD: 0.1}}, kind, law.NewConstant("k", 2), law.NewSeed("seed"),
			law.Input{Name: "two", Law: law.NewChoice([]float64{1, 3}, []float64{1, 1})}),
		Outputs: run.Layout{{Name: "y", Length: 2}, {Name: "flat"}, {Name: "noise"}},
		Function: func(y, x []float64) {
			z := 10 * (x[0] - 1e6)
			y[0], y[1], y[2] = 1e9+z*z+[]float64{0, 5, -1}[int(x[1])]*z, 1e-200*z*x[4], x[2]
			y[3] = rand.New(rand.NewPCG(uint64(x[3]), 0)).NormFloat64()
		},
	}
	fitted, found := fitSurface(t, reference.Evaluator{Model: model}, "samples: 64")
	_, cut := fitSurface(t, reference.Evaluator{Model: model, BlockSize: func() int { return 7 }}, "samples: 64")
	if asJSON(t, found) != asJSON(t, cut) {
		t.Error("the result depends on the blocks")
	}
	got := run.NewMatrix(1, 4)
	fitted.Predict(run.Matrix{Rows: 1, Columns: 5, Values: []float64{1e6 + 0.2, 1, 2, 0, 3}}, got)
	for i, want := range []float64{1e9 + 14, 6e-200, 2} {
		checkClose(t, "a prediction", new(result.Value(got.Values[i])), want, []float64{1e-14, 1e-8, 0}[i])
	}
	checkClose(t, "the tiny output's Q²", found.Outputs[1].Value.Q2, 1, 1e-12)
	if checkMentions(t, warnings(found), "poor for noise"); found.Outputs[2].Value.Q2.Defined() || found.Polynomial.Terms != 11 {
		t.Errorf("got %s", asJSON(t, found))
	}
}

func TestSurfaceSplitsTheResidualOfRepeatedPoints(t *testing.T) {
	var groups [3][]float64
	model := reference.Model{
		Inputs:  law.Independent(law.Input{Name: "x", Law: law.NewChoice([]float64{0, 1, 2}, []float64{1, 1, 1})}, law.NewSeed("seed")),
		Outputs: run.Layout{{Name: "y"}},
		Function: func(y, x []float64) {
			y[0] = x[0]*x[0] + x[1]/(1<<31)
			groups[int(x[0])] = append(groups[int(x[0])], y[0])
		},
	}
	_, found := fitSurface(t, reference.Evaluator{Model: model}, "samples: 32, degree: 1")
	want := 0.0
	for _, group := range groups {
		want += stat.Variance(group, nil) * float64(len(group)-1)
	}
	pure, _ := found.Outputs[0].Value.ANOVA.Get("pure_error")
	lack, _ := found.Outputs[0].Value.ANOVA.Get("lack_of_fit")
	if checkClose(t, "pure error", &pure.SumOfSquares, want, 1e-12); pure.DF != 29 || lack.DF != 1 || lack.PValue.Value > 1e-4 {
		t.Errorf("got %+v and %+v", pure, lack)
	}
}

func TestSurfaceRefusesWhatItCannotFit(t *testing.T) {
	checkRefusals(t, scalarModel(6, func([]float64) float64 { return 0 }), "response-surface", map[string]string{
		"degree: 4, samples: 210": "210 runs cannot both fit 210 terms",
		"max_runs: 20":            "20 runs cannot both fit 28 terms",
		"degree: 12":              "more than 2000 terms",
		"samples: 10000000":       "too many to hold in memory",
	})
	fitted, found := fitSurface(t, reference.Evaluator{Model: failingSum(func(x []float64) bool { return x[0] > 0.5 })}, "samples: 32")
	if checkMentions(t, found.Reason, "max_failed"); fitted != nil || found.Outputs != nil {
		t.Errorf("got %s", asJSON(t, found))
	}
}
