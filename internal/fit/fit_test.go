package fit

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"alea/internal/law"
	"alea/internal/random"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) }

func draw(l law.Marginal, n, seed int) []float64 {
	key, values := random.NewKey(seed, "test"), make([]float64, n)
	for i := range values {
		values[i] = l.Quantile(law.Below(key.Uniform(i)))
	}
	return values
}

func sampleOf(l law.Marginal, n, seed int) *Sample { return must(NewSample(draw(l, n, seed))) }

func modelOf(family string) Model { return Model{family, 0, 1} }

func belief(name string, l law.Marginal) law.Input { return law.Input{Name: name, Law: l} }

var examples = map[string]law.Marginal{
	"uniform": law.Uniform{Min: 2, Max: 5}, "loguniform": law.LogUniform{Min: 1, Max: 30}, "normal": law.Normal{Mean: 10, SD: 2},
	"lognormal": law.LogNormal{LogMean: 1, LogSD: 0.6}, "triangular": law.Triangular{Min: 1, Mode: 2, Max: 6},
	"exponential": law.Exponential{Rate: 3}, "gamma": law.Gamma{Shape: 2.5, Scale: 3}, "weibull": law.Weibull{Shape: 3, Scale: 7},
	"beta": law.Beta{Alpha: 2, Beta: 3, Max: 1}, "gumbel": law.Gumbel{Location: 5, Scale: 2}, "student": law.Student{DF: 5, Location: 1, Scale: 2},
}

func TestEveryMethodRecoversEveryFamily(t *testing.T) {
	const n = 20_000
	for _, family := range law.Families() {
		truth := examples[family]
		s := sampleOf(law.Tabulate(truth), n, 1)
		for _, method := range Methods {
			if testing.Short() && method == "posterior" {
				continue
			}
			e := must(modelOf(family).Fit(s, method, nil))
			for _, p := range []float64{0.05, 0.5, 0.95} {
				if got := e.Law.CDF(truth.Quantile(law.Below(p))).P; !(math.Abs(got-p) < 2/math.Sqrt(n)) {
					t.Errorf("%s by %s: %v has %g at the true %g", family, method, e.Values, got, p)
				}
			}
		}
	}
}

func TestMomentsAreMatched(t *testing.T) {
	for family, truth := range examples {
		s := sampleOf(truth, 200, 2)
		got := law.Independent(law.Input{Law: must(modelOf(family).Fit(s, "moments", nil)).Law}).Summary(0)
		if !near(got.Mean, s.mean, 1e-10) || !near(got.SD, s.sd, 1e-10) && family != "exponential" {
			t.Errorf("%s: got %+v, want %g and %g", family, got, s.mean, s.sd)
		}
	}
}

// The values are multiples of 2^-20, so that an offset of 1e9 is exact.
func TestUnitsAndOffsetsChangeNothing(t *testing.T) {
	for family, truth := range examples {
		values := draw(truth, 30, 3)
		for i := range values {
			values[i] = math.Round(values[i]*0x1p20) / 0x1p20
		}
		moves := [][2]float64{{1e-9, 0}, {1e12, 0}}
		if slices.Contains([]string{"uniform", "normal", "triangular", "beta", "gumbel", "student"}, family) {
			moves = append(moves, [2]float64{1, 1e9})
		}
		for _, method := range Methods {
			if testing.Short() && method == "posterior" {
				continue
			}
			plain := must(modelOf(family).Fit(must(NewSample(values)), method, nil))
			for _, move := range moves {
				moved := func(x float64) float64 { return move[0]*x + move[1] }
				others := make([]float64, len(values))
				for i, x := range values {
					others[i] = moved(x)
				}
				e := must(Model{family, moved(0), moved(1)}.Fit(must(NewSample(others)), method, nil))
				// Rounding alone must not move a law, or a campaign would not resume on another processor.
				tolerance := 1e-10
				if move[1] != 0 {
					tolerance = 1e-3
				}
				if got, want := e.Law.CDF(moved(values[0])).P, plain.Law.CDF(values[0]).P; !(math.Abs(got-want) < tolerance) {
					t.Errorf("%s by %s, moved by %v: got %.15g, want %.15g", family, method, move, got, want)
				}
			}
		}
	}
}

func TestPositiveLawsFarFromZero(t *testing.T) {
	for family, truth := range map[string]law.Marginal{
		"lognormal": law.Normal{Mean: 1e9, SD: 1}, "loguniform": law.Uniform{Min: 1e9, Max: 1e9 + 3}, "weibull": law.Weibull{Shape: 1e9, Scale: 1e9},
	} {
		s := sampleOf(truth, 2000, 4)
		for _, method := range Methods {
			if got := must(modelOf(family).Fit(s, method, nil)).Law.CDF(truth.Quantile(law.Below(0.2))).P; !(math.Abs(got-0.2) < 0.03) {
				t.Errorf("%s by %s: got %g at the true 0.2", family, method, got)
			}
		}
	}
}

func TestCondensedSampleKeepsTheLikelihood(t *testing.T) {
	s := sampleOf(law.Weibull{Shape: 0.8, Scale: 2}, 50_000, 5)
	whole := *s
	whole.atoms = distinct(s.sorted)
	for _, family := range []string{"gamma", "weibull", "lognormal", "gumbel"} {
		got, want := must(modelOf(family).Fit(s, "likelihood", nil)), must(modelOf(family).Fit(&whole, "likelihood", nil))
		if !near(got.Values[0], want.Values[0], 1e-6) || math.Abs(s.logLikelihood(got.Law)-whole.logLikelihood(want.Law)) > 0.01 || len(s.atoms) > 2000 {
			t.Errorf("%s: got %v from %d atoms, want %v", family, got.Values, len(s.atoms), want.Values)
		}
	}
}

func wantTails(t *testing.T, got, want law.Marginal, reach, tolerance float64) {
	t.Helper()
	for _, u := range []float64{-reach, -3, -0.7, 0.2, 3, reach} {
		if back := law.PhiInverse(want.CDF(got.Quantile(law.Phi(u)))); !(math.Abs(back-u) < tolerance) {
			t.Errorf("%v: the quantile at %g is that of %.12g", want, u, back)
		}
	}
}

// The closed forms are in Gelman et al. (2013), chapters 2 and 3.
func TestNormalPosterior(t *testing.T) {
	for _, n := range []float64{5, 12, 400} {
		s := sampleOf(examples["normal"], int(n), 6)
		e, sd := must(modelOf("normal").Fit(s, "posterior", nil)), s.sd*math.Sqrt(n/(n-1))
		wantTails(t, e.Law, law.Student{DF: n - 1, Location: s.mean, Scale: sd * math.Sqrt(1+1/n)}, 7, 1e-4)
		mean, square := law.Student{DF: n - 1, Location: s.mean, Scale: sd / math.Sqrt(n)}, law.Gamma{Shape: (n - 1) / 2, Scale: 2 / (n - 1)}
		if low, high := mean.CDF(e.Low[0]).P, square.CDF(sd*sd/(e.High[1]*e.High[1])).P; !near(low, 0.025, 0.02) || !near(high, 0.025, 0.02) {
			t.Errorf("n = %g: the intervals leave out %g and %g", n, low, high)
		}
	}
}

func TestConjugatePriors(t *testing.T) {
	s := sampleOf(examples["normal"], 8, 7)
	prior := Prior{belief("mean", law.Normal{Mean: 7, SD: 0.5}), law.NewConstant("sd", 2)}
	variance := 1 / (1/0.25 + s.n/4)
	mean := variance * (7/0.25 + s.n*s.mean/4)
	wantTails(t, must(modelOf("normal").Fit(s, "posterior", prior)).Law, law.Normal{Mean: mean, SD: math.Sqrt(4 + variance)}, 25, 1e-9)
	if got := must(modelOf("normal").Fit(s, "map", prior)).Values; !near(got[0], mean, 1e-9) || got[1] != 2 {
		t.Errorf("got the mode %v, want %g", got, mean)
	}

	s, prior = sampleOf(examples["exponential"], 6, 8), Prior{belief("rate", law.Gamma{Shape: 3, Scale: 2})}
	shape, rate := 3+s.n, 0.5+s.n*s.mean
	lomax := must(modelOf("exponential").Fit(s, "posterior", prior)).Law
	for _, q := range []float64{0.5, 1e-3, 1e-19, 1e-60} {
		if got, want := lomax.Quantile(law.Above(q)), rate*(math.Pow(q, -1/shape)-1); !near(got, want, 1e-9) {
			t.Errorf("at %g: got %.12g, want %.12g", q, got, want)
		}
	}
	if got := must(modelOf("exponential").Fit(s, "map", prior)).Values[0]; !near(got, (shape-1)/rate, 1e-8) {
		t.Errorf("got the mode %.12g, want %.12g", got, (shape-1)/rate)
	}
}

// A new value exceeds all n others with probability 1/(n + 1).
func TestUniformPosteriorGoesBeyondTheData(t *testing.T) {
	s := sampleOf(examples["uniform"], 9, 9)
	if got := must(modelOf("uniform").Fit(s, "posterior", nil)).Law.CDF(s.most()).Q; !near(got, 0.1, 1e-4) {
		t.Errorf("got %g", got)
	}
}

// In logarithms, max passes the largest of n values by t times their range with
// probability (1 + t)^(1 - n), and a new value passes it with probability 1/(n + 1).
func TestLogUniformPosteriorOfAFewValues(t *testing.T) {
	for _, n := range []int{5, 9} {
		s := sampleOf(examples["loguniform"], n, 9)
		e, width := must(modelOf("loguniform").Fit(s, "posterior", nil)), math.Log(s.most()/s.least())
		for i, got := range []float64{s.least() / e.Low[0], e.High[1] / s.most()} {
			if tail := math.Pow(1+math.Log(got)/width, float64(1-n)); !near(tail, 0.025, 0.01) {
				t.Errorf("%d values: the credible interval of end %d leaves out %g", n, i, tail)
			}
		}
		if got := e.Law.CDF(s.most()).Q; !near(got, 1/float64(n+1), 1e-3) {
			t.Errorf("%d values: a new one is larger with probability %g", n, got)
		}
		if got := e.Law.Quantile(law.Below(1 / float64(n+1))); !near(got, s.least(), 1e-3) {
			t.Errorf("%d values: got the quantile %g, want %g", n, got, s.least())
		}
	}
}

func TestWidePriorLeavesTheLikeliestLaw(t *testing.T) {
	for family, name := range map[string]string{
		"gamma": "shape", "weibull": "scale", "lognormal": "mean", "gumbel": "sd", "beta": "beta", "student": "df", "uniform": "max", "triangular": "max",
	} {
		s := sampleOf(examples[family], 60, 10)
		got := must(modelOf(family).Fit(s, "map", Prior{belief(name, law.Uniform{Max: mostDF})}))
		if want := must(modelOf(family).Fit(s, "likelihood", nil)); !(math.Abs(s.logLikelihood(got.Law)-s.logLikelihood(want.Law)) < 1e-5) {
			t.Errorf("%s: got %v, want %v", family, got.Values, want.Values)
		}
	}
}

func TestBoundedPriorHoldsAgainstTheData(t *testing.T) {
	s, prior := sampleOf(examples["normal"], 50, 11), Prior{belief("mean", law.Uniform{Min: 0, Max: 8})}
	if got := must(modelOf("normal").Fit(s, "map", prior)).Values; !near(got[0], 8, 1e-6) || !near(got[1], math.Hypot(s.sd, s.mean-8), 1e-6) {
		t.Errorf("got the mode %v", got)
	}
	e, mean := must(modelOf("normal").Fit(s, "posterior", prior)), law.Student{DF: s.n - 1, Location: s.mean, Scale: s.sd / math.Sqrt(s.n-1)}
	if got := must(law.Truncate(mean, 0, 8)).CDF(e.Values[0]).P; !near(got, 0.5, 0.01) {
		t.Errorf("the median %g is at %g", e.Values[0], got)
	}
}

func TestRefusals(t *testing.T) {
	for want, c := range map[string]struct {
		family string
		values []float64
		prior  Prior
	}{
		"at least 5 values, and it has 3":              {"normal", []float64{1, 2, math.NaN(), 3, math.NaN()}, nil},
		"all 5 values are 0.1":                         {"normal", slices.Repeat([]float64{0.1}, 5), nil},
		"only the two values 0 and 1":                  {"normal", []float64{0, 1, 1, 0, 1}, nil},
		"too large":                                    {"normal", []float64{-1e308, 1, 2, 3, 1e308}, nil},
		"have 2 that are zero or negative, down to -1": {"weibull", []float64{-1, 0, 1, 2, 3}, nil},
		"no negative values":                           {"exponential", []float64{-1, 0, 1, 2, 3}, nil},
		"which are 0 and 1":                            {"beta", []float64{0.1, 0.2, 0.3, 0.4, 1}, nil},
		"would be a normal one":                        {"gamma", []float64{1e9, 1e9 + 1, 1e9 + 2, 1e9 + 3, 1e9 + 4}, nil},
		"which the law or the data rule out":           {"uniform", []float64{1, 2, 3, 4, 5}, Prior{belief("max", law.Uniform{Min: 2, Max: 3})}},
		"rule each other out":                          {"uniform", []float64{1, 2, 3, 4, 5}, Prior{law.NewConstant("max", 3)}},
		"is on mean and sd, or on log_mean and log_sd": {"lognormal", []float64{1, 2, 3, 4, 5}, Prior{law.NewConstant("mean", 3), law.NewConstant("log_sd", 1)}},
	} {
		s, err := NewSample(c.values)
		if err == nil {
			_, err = modelOf(c.family).Fit(s, "posterior", c.prior)
		}
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestStudentDoesNotCollapseOnTies(t *testing.T) {
	s := must(NewSample(append(slices.Repeat([]float64{5}, 30), 3, 4, 4, 4, 6, 6, 6, 7, 9)))
	if got := must(modelOf("student").Fit(s, "likelihood", nil)).Values; !(got[2] > 0.2) {
		t.Errorf("got %v", got)
	}
}

func TestKernelOfRoundedValuesHasOnePeak(t *testing.T) {
	s := must(NewSample(rounded(draw(examples["normal"], 5000, 12), 2)))
	kernel := must(s.Kernel(s.Bandwidth(), math.Inf(-1), math.Inf(1)))
	if at, between := kernel.LogDensity(12), kernel.LogDensity(11); at > between {
		t.Errorf("the log density is %g at a value, and %g nearer the centre", at, between)
	}
}

func rounded(values []float64, step float64) []float64 {
	for i, x := range values {
		values[i] = step * math.Round(x/step)
	}
	return values
}

// Another processor rounds differently, as a change in the data's last digit does.
func TestRoundingDoesNotMoveAFitWithAPrior(t *testing.T) {
	for family, truth := range examples {
		for seed, n := range []int{12, 60} {
			if testing.Short() && seed > 0 {
				continue
			}
			values := draw(truth, n, seed)
			s := must(NewSample(values))
			for i := range values {
				values[i] = math.Nextafter(values[i], float64(i%2)*1e9)
			}
			likeliest := must(modelOf(family).Fit(s, "likelihood", nil))
			last := len(Fitted(likeliest.Form)) - 1
			prior := Prior{belief(likeliest.Form.Names[last], law.Normal{Mean: 1.3 * likeliest.Values[last], SD: 0.1 * likeliest.Values[last]})}
			for _, method := range []string{"map", "posterior"} {
				want, got := must(modelOf(family).Fit(s, method, prior)), must(modelOf(family).Fit(must(NewSample(values)), method, prior))
				if gap := got.Law.CDF(values[0]).P - want.Law.CDF(values[0]).P; !(math.Abs(gap) < 1e-10) {
					t.Errorf("%s by %s, from %d values: the CDF moves by %g", family, method, n, gap)
				}
			}
		}
	}
}

func TestALawThatCrowdsItsEndsIsPastedWithSixDigits(t *testing.T) {
	e := must(modelOf("beta").estimate([]float64{1.0 / 7, 1.0 / 9}))
	if got := e.Rounded(sampleOf(examples["beta"], 5, 1)); got[0] != 0.142857 || got[1] != 0.111111 {
		t.Errorf("got %v", got)
	}
}
