package kriging

import (
	"math"
	"slices"
	"testing"

	"alea/internal/random"
	"alea/internal/vector"
)

// runs draws points from a cube of unit variance.
func runs(seed, count, dimensions int, f func(x []float64) float64) (points [][]float64, values []float64) {
	points = newRows(count, dimensions)
	for i, x := range points {
		for k := range x {
			x[k] = math.Sqrt(3) * (2*random.NewKey(seed, "runs").Derive(i).Uniform(k) - 1)
		}
		values = append(values, f(x))
	}
	return points, values
}

func wavy(x []float64) float64 { return math.Sin(2*x[0]) + x[1]*x[1]*x[0] + 0.3*x[2] }

func eachForm(t *testing.T, test func(t *testing.T, p Parameters, trend Trend)) {
	for kernel := range Gaussian + 1 {
		for trend := range Quadratic + 1 {
			t.Run(kernel.String()+"/"+trend.String(), func(t *testing.T) { test(t, Parameters{kernel, 1e-3, []float64{0.9, 1.7, 3}}, trend) })
		}
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*max(1, math.Abs(want))) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

func TestGradientMatchesDifferences(t *testing.T) {
	points, values := runs(1, 31, 3, wavy)
	eachForm(t, func(t *testing.T, p Parameters, trend Trend) {
		const step = 1e-5
		l := newLikelihood(NewData(points, values, trend), p.Kernel, 0.7)
		l.value(p.logs())
		for i, got := range l.gradient() {
			above, below := p.logs(), p.logs()
			above[i], below[i] = above[i]+step, below[i]-step
			near(t, "a derivative", got, (l.value(above)-l.value(below))/(2*step), 1e-6)
		}
	})
}

func TestLeaveOneOutIsAFitWithoutTheRun(t *testing.T) {
	points, values := runs(2, 22, 3, wavy)
	eachForm(t, func(t *testing.T, p Parameters, trend Trend) {
		whole := NewData(points, values, trend).Condition(p)
		errors, sds := whole.LeaveOneOut()
		for i := range points {
			others := NewData(slices.Concat(points[:i], points[i+1:]), slices.Concat(values[:i], values[i+1:]), trend).Condition(p)
			mean, sd := []float64{0}, []float64{0}
			others.Light().Full().Predict(points[i:i+1], mean, sd)
			near(t, "the error", errors[i], values[i]-mean[0], 1e-8)
			near(t, "its sd over the process's", sds[i]/whole.SD(), sd[0]/others.SD(), 1e-8)
		}
	})
}

func TestOutlookForeseesTheVariance(t *testing.T) {
	points, values := runs(3, 20, 3, wavy)
	candidates, _ := runs(4, 30, 3, wavy)
	eachForm(t, func(t *testing.T, p Parameters, trend Trend) {
		outlook := NewData(points, values, trend).Condition(p).Outlook(candidates)
		more, moreValues := slices.Clone(points), slices.Clone(values)
		for _, i := range Choose(5, outlook) {
			more, moreValues = append(more, candidates[i]), append(moreValues, wavy(candidates[i]))
		}
		after, means, sds := NewData(more, moreValues, trend).Condition(p), make([]float64, 30), make([]float64, 30)
		after.Predict(candidates, means, sds)
		for i, sd := range sds {
			near(t, "the sd", math.Sqrt(outlook.variance(i)), sd/after.SD(), 1e-8)
		}
	})
}

func TestFitRecoversTheParametersOfAProcess(t *testing.T) {
	truth := Parameters{Matern32, 0.01, []float64{0.5, 2}}
	points, values := runs(5, 300, 2, func(x []float64) float64 { return x[0] })
	factor, normals := NewData(points, values, Constant).Condition(truth).factor, make([]float64, len(points))
	for i := range normals {
		normals[i] = math.Sqrt2 * math.Erfinv(2*random.NewKey(5, "process").Uniform(i)-1)
		values[i] = 1e9 + 3*vector.Dot(factor[i], normals)
	}
	data := NewData(points, values, Constant)
	model := data.Condition(Search{Kernels: []Kernel{Matern32}, Shortest: 0.02, Longest: 1000}.Fit(data))
	if got, least := model.LogLikelihood(), data.Condition(truth).LogLikelihood(); got < least {
		t.Errorf("the likelihood is %v, below the truth's %v", got, least)
	}
	near(t, "the ratio of the lengths", model.Lengths[1]/model.Lengths[0], 4, 0.3)
	near(t, "the noise over its truth", model.NoiseSD()/0.3, 1, 0.2)
}

func TestRepeatedPointsFit(t *testing.T) {
	points := [][]float64{{0}, {0.5}, {0.5}, {0.5 + 1e-13}, {1}}
	for _, values := range [][]float64{{0, 0.25, 0.25, 0.25, 1}, {0, 0.2, 0.25, 0.3, 1}} {
		for kernel := range Gaussian + 1 {
			data := NewData(points, values, Constant)
			model := data.Condition(Search{Kernels: []Kernel{kernel}, Shortest: 0.02, Longest: 1000}.Fit(data))
			means, sds := make([]float64, 5), make([]float64, 5)
			model.Predict(points, means, sds)
			near(t, "the mean at the repeated point", means[2], 0.25, 0.03)
			if !(model.Nugget >= LeastNugget/2 && slices.Min(sds) > 0) {
				t.Errorf("%v: nugget %v, sds %v", kernel, model.Nugget, sds)
			}
		}
	}
}

func TestATrendKeepsOnlyTheTermsThatThePointsShow(t *testing.T) {
	points, values := runs(6, 30, 2, func(x []float64) float64 {
		x[1] = math.Copysign(1, x[1]) // its square is the constant
		return 2 + x[0]*x[1] - x[0]*x[0]
	})
	model := NewData(points, values, Quadratic).Condition(even(Matern52, 2, 1, 0))
	mean := []float64{0}
	model.Predict([][]float64{{10, -1}}, mean, nil)
	near(t, "the freedom", float64(model.Freedom()), 25, 0)
	near(t, "a far prediction", mean[0], -108, 1e-9)
}
