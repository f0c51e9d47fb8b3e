package law

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestRootOfAnyMagnitude(t *testing.T) {
	for _, want := range []float64{1e-290, 1e-9, 3, 1e200} {
		if got := Root(func(x float64) float64 { return logRatio(x, want) }, 1, 0.5, 0, inf); !near(got, want, 1e-15) {
			t.Errorf("got %g, want %g", got, want)
		}
	}
	if got := Root(func(x float64) float64 { return x - 5 }, 0, 1, -1, 2); got != 2 {
		t.Errorf("got %g, want the nearest end", got)
	}
}

func TestTabulatedQuantilesAreTheSame(t *testing.T) {
	eachLaw(t, func(t *testing.T, law Marginal) {
		quick, width := Tabulate(law), law.Quantile(Phi(1))-law.Quantile(Phi(-1))
		for u := -6.0; u < 6; u += 0.137 {
			if got, want := quick.Quantile(Phi(u)), law.Quantile(Phi(u)); !near(got, want, 1e-11) && math.Abs(got-want) > 1e-13*width {
				t.Errorf("at %g: got %.17g, want %.17g", u, got, want)
			}
		}
	})
}

func wantSameLaw(t *testing.T, got, want Marginal, tolerance float64) {
	t.Helper()
	for _, u := range []float64{-30, -9, -2, -0.3, 0.4, 3, 9, 30} {
		x := want.Quantile(Phi(u))
		if !near(got.Quantile(Phi(u)), x, tolerance) || !near(got.LogDensity(x), want.LogDensity(x), tolerance) ||
			!near(got.CDF(x).P, want.CDF(x).P, 1000*tolerance) || !near(got.CDF(x).Q, want.CDF(x).Q, 1000*tolerance) {
			t.Errorf("%v at %g: got %v, %v, %v; want %v, %v, %v", want, u,
				got.Quantile(Phi(u)), got.CDF(x), got.LogDensity(x), x, want.CDF(x), want.LogDensity(x))
		}
	}
}

func TestKernelsInClosedForm(t *testing.T) {
	wantSameLaw(t, must(NewKernel([]float64{3}, []float64{7}, 2, -inf, inf)), Normal{3, 2}, 1e-12)
	folded := must(NewKernel([]float64{0}, []float64{1}, 2, 0, inf))
	wantSameLaw(t, folded, must(Truncate(Normal{0, 2}, 0, inf)), 1e-11)
	if mean, sd := moments(folded, fineRule); !near(mean, 2*math.Sqrt(2/math.Pi), 1e-14) || !near(sd, 2*math.Sqrt(1-2/math.Pi), 1e-14) {
		t.Errorf("the half-normal law has mean %g and sd %g", mean, sd)
	}
	apart := must(NewKernel([]float64{0, 1000}, []float64{1, 3}, 1, -inf, inf))
	for p, want := range map[float64]float64{0.25 * Phi(1).P: 1, 0.25 + 0.75*Phi(-3).P: 997} {
		if got := apart.Quantile(Below(p)); !near(got, want, 1e-12) {
			t.Errorf("across a gap, at %g: got %.17g, want %g", p, got, want)
		}
	}
}

func maxEntropy(names string, values ...float64) (Marginal, error) {
	form, err := MaxEntropy(strings.Fields(names))
	if err != nil {
		return nil, err
	}
	return form.New(values...)
}

func TestMaxEntropyInClosedForm(t *testing.T) {
	wantSameLaw(t, must(maxEntropy("min max", 1, 3)), Uniform{1, 3}, 0)
	wantSameLaw(t, must(maxEntropy("mean sd", 1, 3)), Normal{1, 3}, 0)
	wantSameLaw(t, must(maxEntropy("min mean", 0, 4e-9)), Exponential{0.25e9}, 1e-12)
	wantSameLaw(t, must(maxEntropy("min mean sd", 0, 4, 4)), Exponential{0.25}, 1e-11)
	wantSameLaw(t, must(maxEntropy("min max mean", 0, 1, 0.5-1/math.Expm1(2))), must(Truncate(Exponential{2}, 0, 1)), 1e-11)
	wantSameLaw(t, must(maxEntropy("max mean sd", 0, -math.Sqrt(2/math.Pi), math.Sqrt(1-2/math.Pi))), must(Truncate(Normal{0, 1}, -inf, 0)), 1e-11)
	wantSameLaw(t, must(maxEntropy("min max sd", 0, 2e9, 3)), Normal{1e9, 3}, 1e-12)
}

// A bound such as 1e30, written for none, once gave a wrong law or never ended.
func TestMaxEntropyWithARemoteBound(t *testing.T) {
	for _, far := range []float64{1e9, 1e30, 1e300} {
		for _, law := range []Marginal{must(maxEntropy("min max mean", 0, far, 1)), must(maxEntropy("min max mean sd", 0, far, 1, 1))} {
			if got := law.Quantile(half); !near(got, math.Ln2, 1e-11) {
				t.Errorf("max %g: got the median %g, want that of the exponential law", far, got)
			}
		}
		if _, err := maxEntropy("min max mean sd", -far, 0, -1, 2); err == nil {
			t.Errorf("min %g: an sd above the distance to the nearer bound is accepted", -far)
		}
	}
}

func TestMaxEntropyHasTheMomentsGiven(t *testing.T) {
	for _, c := range [][]float64{{0, 1, 0.3, 0.1}, {0, 1, 0.5, 0.4}, {0, 1, 0.2, 0.39}, {0, 50, 1, 2}, {-1, 1, 0.999, 1e-4}} {
		law := must(maxEntropy("min max mean sd", c...))
		const steps = 400_000
		var sum spread
		for i := range steps {
			x := c[0] + (c[1]-c[0])*(float64(i)+0.5)/steps
			if mass := math.Exp(law.LogDensity(x)) * (c[1] - c[0]) / steps; mass > 0 {
				sum.add(mass, x, 0)
			}
		}
		if mean, sd := sum.moments(); !near(sum.weight, 1, 1e-6) || !near(mean, c[2], 1e-6) || !near(sd, c[3], 1e-6) {
			t.Errorf("%v: got mass %g, mean %g and sd %g", c, sum.weight, mean, sd)
		}
		for _, u := range []float64{-4, -1, 0.2, 4} {
			if back := PhiInverse(law.CDF(law.Quantile(Phi(u)))); math.Abs(back-u) > 1e-8 {
				t.Errorf("%v: %g comes back as %g", c, u, back)
			}
		}
	}
}

func TestCopulaDensityIsTheJacobian(t *testing.T) {
	const step = 1e-6
	random := rand.New(rand.NewPCG(3, 4))
	for _, c := range append([]copulaCase{gaussianCase, studentCase}, archimedeanCases...) {
		copula := coupled(c.CopulaSpec, c.size, Uniform{0, 1}).copulas[0]
		levels := make([]Probability, c.size)
		for k := range levels {
			levels[k] = Below(0.1 + 0.8*random.Float64())
		}
		copula.couple(levels)
		want := 0.0
		for k := range levels {
			low, high := slices.Clone(levels), slices.Clone(levels)
			low[k], high[k] = Below(levels[k].P-step), Below(levels[k].P+step)
			copula.decouple(low)
			copula.decouple(high)
			want += math.Log((high[k].P - low[k].P) / (2 * step))
		}
		if got := copula.LogDensity(levels); !(math.Abs(got-want) < 1e-5) {
			t.Errorf("%v: got %g, want %g", c, got, want)
		}
	}
}

func TestChoiceWithoutWeights(t *testing.T) {
	if got := must(NewChoiceInput("x", nil, []string{"a", "b"}, nil)).Law.CDF(0); got != half {
		t.Errorf("got %v", got)
	}
	if _, err := NewChoiceInput("x", []float64{1, 2}, nil, []Term{{Value: 1}}); err == nil {
		t.Error("one weight was accepted for two values")
	}
}
