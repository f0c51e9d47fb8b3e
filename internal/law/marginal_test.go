package law

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

var inf = math.Inf(1)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// near compares to a relative tolerance.
func near(got, want, tolerance float64) bool {
	return got == want || math.Abs(got-want) <= tolerance*math.Abs(want) || math.IsNaN(got) && math.IsNaN(want)
}

var continuousLaws = []Marginal{
	Uniform{0, 3}, LogUniform{1e-3, 50}, Normal{1, 2}, LogNormal{1, 0.5},
	Triangular{0, 1, 4}, Triangular{0, 0, 2}, Triangular{-2, 0, 0},
	Exponential{3}, Weibull{0.7, 2}, Weibull{12, 300}, Gumbel{5, 2},
	Gamma{0.2, 1}, Gamma{1, 2}, Gamma{3.5, 2}, Gamma{150, 0.1}, Gamma{9000, 1}, Gamma{1e7, 1},
	Beta{2, 5, 0, 1}, Beta{0.5, 0.5, 0, 1}, Beta{0.3, 40, 0, 10}, Beta{3000, 8000, -1, 1},
	Student{1, 0, 1}, Student{2.5, 1, 3}, Student{5, 0, 1}, Student{40, 0, 1}, Student{1e9, 0, 1},
	must(Truncate(Normal{0, 1}, 10, inf)), must(Truncate(Normal{0, 1}, -inf, -30)), must(Truncate(Normal{1, 2}, 0, 2)),
	must(Truncate(Gamma{2, 1}, 100, 200)), must(Truncate(Student{3, 0, 1}, -1, inf)),
}

func eachLaw(t *testing.T, check func(t *testing.T, law Marginal)) {
	t.Helper()
	for _, law := range continuousLaws {
		t.Run(fmt.Sprintf("%T%.3v", law, law), func(t *testing.T) { check(t, law) })
	}
}

func TestQuantilesMatchClosedForms(t *testing.T) {
	const tail = 1.1285884059538324e-19 // Φ(-9), from SciPy's ndtr
	if got := Phi(-9).P; !near(got, tail, 1e-13) || Phi(9).Q != got {
		t.Fatalf("Φ(-9) = %g", got)
	}
	for _, q := range []float64{0.4, 0.1, 1e-5, tail, 1e-100, 1e-299} {
		low, high := Below(q), Above(q)
		for name, c := range map[string]struct{ got, want float64 }{
			"exponential, low":    {Exponential{2}.Quantile(low), -math.Log1p(-q) / 2},
			"exponential, high":   {Exponential{2}.Quantile(high), -math.Log(q) / 2},
			"gamma 1, low":        {Gamma{1, 3}.Quantile(low), -3 * math.Log1p(-q)},
			"gamma 1, high":       {Gamma{1, 3}.Quantile(high), -3 * math.Log(q)},
			"chi-square 1, high":  {Gamma{0.5, 2}.Quantile(high), math.Pow(PhiInverse(Above(q/2)), 2)},
			"Rayleigh":            {Weibull{2, 1}.Quantile(high), math.Sqrt(-math.Log(q))},
			"Gumbel, low":         {Gumbel{0, 1}.Quantile(low), -math.Log(-math.Log(q))},
			"Gumbel, high":        {Gumbel{0, 1}.Quantile(high), -math.Log(-math.Log1p(-q))},
			"Cauchy":              {Student{1, 0, 1}.Quantile(high), 1 / math.Tan(math.Pi*q)},
			"Student 2":           {Student{2, 0, 1}.Quantile(low), (2*q - 1) / math.Sqrt(2*q*(1-q))},
			"Student at infinity": {Student{1e25, 0, 1}.Quantile(low), PhiInverse(low)},
			"power":               {Beta{3, 1, 0, 1}.Quantile(low), math.Cbrt(q)},
			"power, mirrored":     {Beta{1, 3, -1, 0}.Quantile(high), -math.Cbrt(q)},
			"falling triangle":    {Triangular{0, 0, 1}.Quantile(low), -math.Expm1(math.Log1p(-q) / 2)},
			"rising triangle":     {Triangular{0, 1, 1}.Quantile(low), math.Sqrt(q)},
			"loguniform":          {LogUniform{1, 100}.Quantile(low), math.Pow(100, q)},
			"half normal":         {must(Truncate(Normal{0, 1}, 0, inf)).Quantile(high), PhiInverse(Above(q / 2))},
			"half Cauchy, low":    {must(Truncate(Student{1, 0, 1}, 0, inf)).Quantile(low), math.Tan(math.Pi / 2 * q)},
			"no memory":           {must(Truncate(Exponential{1}, 5, inf)).Quantile(high), 5 - math.Log(q)},
		} {
			if !near(c.got, c.want, 2e-13) {
				t.Errorf("%s at %g: got %.17g, want %.17g", name, q, c.got, c.want)
			}
		}
	}
}

// inverts reports whether the quantile at u is within a few roundings of where the CDF crosses Φ(u).
func inverts(law Marginal, u float64) bool {
	x := law.Quantile(Phi(u))
	margin, slack := 1e-14*math.Abs(x)+1e-305, 1e-12
	return !math.IsInf(x, 0) && PhiInverse(law.CDF(x-margin)) <= u+slack && PhiInverse(law.CDF(x+margin)) >= u-slack
}

func TestCDFUndoesQuantileInBothTails(t *testing.T) {
	eachLaw(t, func(t *testing.T, law Marginal) {
		reach := 36.0
		if _, truncated := law.(Truncated); truncated {
			reach = 20 // the base's tail is then at 1e-287
		}
		for u := -reach; u <= reach; u += 0.25 {
			if !inverts(law, u) {
				t.Errorf("u = %g gives %.17g, and back %.17g", u, law.Quantile(Phi(u)), PhiInverse(law.CDF(law.Quantile(Phi(u)))))
			}
		}
	})
}

func TestIterativeQuantilesConvergeForAnyShape(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	shape := func(least float64) float64 { return LogUniform{least, 1e7}.Quantile(Below(random.Float64())) }
	for range 5000 {
		u := 24*random.Float64() - 12
		for _, law := range []Marginal{Gamma{shape(0.01), 1}, Beta{shape(0.01), shape(0.01), 0, 1}, Student{shape(0.2), 0, 1}} {
			if !inverts(law, u) {
				t.Errorf("%#v: u = %g gives %g, and back %.15g", law, u, law.Quantile(Phi(u)), PhiInverse(law.CDF(law.Quantile(Phi(u)))))
			}
		}
	}
}

func TestDensityIsTheSlopeOfTheCDF(t *testing.T) {
	eachLaw(t, func(t *testing.T, law Marginal) {
		for _, u := range []float64{-2, -0.3, 0, 1, 2.5} {
			low, high := law.Quantile(Phi(u-1e-4)), law.Quantile(Phi(u+1e-4))
			want := between(law.CDF(low), law.CDF(high)) / (high - low)
			if got := math.Exp(law.LogDensity(law.Quantile(Phi(u)))); !near(got, want, 1e-5) {
				t.Errorf("u = %g: got %g, want %g", u, got, want)
			}
		}
	})
}

func TestNothingLiesOutsideTheRange(t *testing.T) {
	eachLaw(t, func(t *testing.T, law Marginal) {
		low, high := law.Quantile(never), law.Quantile(always)
		for x, want := range map[float64]Probability{-inf: never, low - 1: never, low: never, high: always, high + 1: always, inf: always} {
			if got := law.CDF(x); got != want {
				t.Errorf("CDF(%g) = %v", x, got)
			}
			if (x < low || x > high) && !math.IsInf(law.LogDensity(x), -1) {
				t.Errorf("LogDensity(%g) = %g", x, law.LogDensity(x))
			}
		}
		if x := law.Quantile(Phi(math.NaN())); !math.IsNaN(x) || !math.IsNaN(law.CDF(x).P) {
			t.Errorf("NaN became %g, or %v", x, law.CDF(math.NaN()))
		}
	})
}

func TestClosedMomentsAgreeWithQuadrature(t *testing.T) {
	eachLaw(t, func(t *testing.T, law Marginal) {
		if momentOrder(law) <= 2 {
			return
		}
		mean, sd := moments(law, fineRule)
		wantMean, wantSD := moments(struct{ Marginal }{law}, normalRule{1.0 / 64, 36})
		if !(math.Abs(mean-wantMean) < 1e-6*sd) || !near(sd, wantSD, 1e-6) {
			t.Errorf("got %g and %g, want %g and %g", mean, sd, wantMean, wantSD)
		}
	})
}

// The logarithm of a Weibull variable follows Gumbel's law, of scale 1/shape.
func TestNarrowWeibullHasGumbelsSD(t *testing.T) {
	if _, sd := (Weibull{1e9, 1}).moments(); !near(sd, math.Pi/math.Sqrt(6)/1e9, 1e-8) {
		t.Errorf("got %g", sd)
	}
}

func TestChoice(t *testing.T) {
	law := NewChoice([]float64{5, -1, 7, 5, 9}, []float64{1, 2, 0, 5, 1e-30})
	for p, want := range map[Probability]float64{
		never: -1, {0.25, 0.75}: -1, {0.26, 0.74}: 5, Phi(9): 5, Phi(12): 9, always: 9,
	} {
		if got := law.Quantile(p); got != want {
			t.Errorf("at %v: got %g, want %g", p, got, want)
		}
	}
	if got := law.CDF(0); got != (Probability{0.25, 0.75}) || law.LogDensity(5) != math.Log(0.75) || law.LogDensity(7) != -inf {
		t.Errorf("got CDF %v, and log masses %g and %g", got, law.LogDensity(5), law.LogDensity(7))
	}
	joint := Independent(Input{Law: law})
	if mean := 0.25*joint.Rank(0, -1) + 0.75*joint.Rank(0, 5); mean != 0.5 {
		t.Errorf("the mean rank is %g", mean)
	}
}

func TestSeedsHave31Bits(t *testing.T) {
	for u, want := range map[float64]float64{-40: 0, 0: 1<<30 - 1, 1e-12: 1 << 30, 40: 1<<31 - 1} {
		if got := (Seed{}).Quantile(Phi(u)); got != want {
			t.Errorf("u = %g: got %.0f, want %.0f", u, got, want)
		}
	}
	joint := Independent(NewSeed("s"))
	if sum := joint.Rank(0, 12) + joint.Rank(0, 1<<31-13); sum != 1 {
		t.Errorf("opposite ranks add up to %g", sum)
	}
}

func BenchmarkQuantile(b *testing.B) {
	for _, law := range []Marginal{
		Uniform{0, 1}, Normal{0, 1}, LogNormal{0, 1}, Weibull{2.5, 1}, Gamma{3.5, 1}, Beta{2.5, 5.5, 0, 1}, Student{5, 0, 1},
		must(Truncate(Normal{0, 1}, 0, inf)),
	} {
		b.Run(fmt.Sprintf("%T", law), func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				law.Quantile(Below((float64(i*633%1024) + 0.5) / 1024))
			}
		})
	}
}
