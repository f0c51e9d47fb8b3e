package orthogonal

import (
	"math"
	"slices"
	"testing"

	"alea/internal/law"
)

// opaque hides a law's closed form.
type opaque struct{ law.Marginal }

func family(t *testing.T, marginal law.Marginal) *Family {
	t.Helper()
	f, err := New(marginal)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func truncated(t *testing.T, base law.Marginal, low, high float64) law.Marginal {
	t.Helper()
	cut, err := law.Truncate(base, low, high)
	if err != nil {
		t.Fatal(err)
	}
	return cut
}

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*max(1, math.Abs(want))
}

func TestDiscretisationGivesTheClosedForms(t *testing.T) {
	for _, marginal := range []law.Marginal{
		law.Normal{Mean: 10, SD: 0.1}, law.Uniform{Min: -3, Max: 5}, law.Exponential{Rate: 2},
		law.Gamma{Shape: 0.2, Scale: 3}, law.Student{DF: 9, Location: 1, Scale: 2},
	} {
		want, got := family(t, marginal), family(t, opaque{marginal})
		if len(got.A) != len(want.A) || len(got.B) != len(want.B) || !near(got.Mean, want.Mean, 1e-13) || !near(got.SD, want.SD, 1e-13) {
			t.Fatalf("%#v: got %+v, want %+v", marginal, got, want)
		}
		same := func(x, y float64) bool { return near(x, y, 1e-10) }
		if !slices.EqualFunc(got.A, want.A, same) || !slices.EqualFunc(got.B, want.B, same) {
			t.Errorf("%#v: got %+v, want %+v", marginal, got, want)
		}
	}
}

// The arcsine law's rule is Chebyshev's, with equal weights.
func TestPolesOfTheDensity(t *testing.T) {
	const n = MaxDegree + 1
	rule, err := family(t, law.Beta{Alpha: 0.5, Beta: 0.5, Min: -1, Max: 1}).Gauss(n)
	if err != nil {
		t.Fatal(err)
	}
	for i, node := range rule.Nodes {
		if !near(node, -math.Cos((float64(i)+0.5)*math.Pi/n), 1e-12) || !near(n*rule.Weights[i], 1, 1e-10) {
			t.Errorf("node %d is %v, with weight %v", i, node, rule.Weights[i])
		}
	}
}

func TestGaussRulesAreExactAndPolynomialsOrthonormal(t *testing.T) {
	lognormal := func(sd float64) func(float64) float64 {
		return func(k float64) float64 { return math.Exp(k * k * sd * sd / 2) }
	}
	for _, c := range []struct {
		marginal law.Marginal
		nodes    int
		moment   func(k float64) float64
	}{
		{law.LogNormal{LogSD: 0.01}, 30, lognormal(0.01)},
		{law.LogNormal{LogSD: 0.3}, 20, lognormal(0.3)},
		{law.LogNormal{LogSD: 1}, 10, lognormal(1)},
		{law.Weibull{Shape: 0.7, Scale: 1}, 12, func(k float64) float64 { return math.Gamma(1 + k/0.7) }},
		{law.LogUniform{Min: 1e-6, Max: 1}, 40, func(k float64) float64 { return (1 - math.Pow(1e-6, k)) / k / math.Log(1e6) }},
		{law.Triangular{Mode: 0.3, Max: 1}, 40, func(k float64) float64 { return 2 * (1 - math.Pow(0.3, k+1)) / (0.7 * (k + 1) * (k + 2)) }},
		{law.Beta{Alpha: 0.1, Beta: 0.1, Max: 1}, 30, func(k float64) float64 {
			return math.Gamma(0.1+k) / math.Gamma(0.1) * math.Gamma(0.2) / math.Gamma(0.2+k)
		}},
		{truncated(t, law.Normal{SD: 1}, 0, math.Inf(1)), 30, func(k float64) float64 {
			return math.Pow(2, k/2) * math.Gamma((k+1)/2) / math.SqrtPi
		}},
		{law.NewChoice([]float64{1, 2, 7}, []float64{1, 1, 2}), 2, func(k float64) float64 { return (1 + math.Pow(2, k) + 2*math.Pow(7, k)) / 4 }},
	} {
		f := family(t, c.marginal)
		rule, err := f.Gauss(c.nodes)
		if err != nil {
			t.Fatalf("%#v: %v", c.marginal, err)
		}
		mean := func(g func(x float64) float64) (sum float64) {
			for i, node := range rule.Nodes {
				sum += rule.Weights[i] * g(node)
			}
			return sum
		}
		for k := 1.0; k < 2*float64(c.nodes); k++ {
			if got := mean(func(x float64) float64 { return math.Pow(x, k) }); !near(got/c.moment(k), 1, 1e-10) {
				t.Errorf("%#v: moment %v is %v, want %v", c.marginal, k, got, c.moment(k))
			}
		}
		p := make([]float64, c.nodes)
		for k := range p {
			square := mean(func(x float64) float64 { f.Evaluate(p, x); return p[k] * p[k] })
			across := mean(func(x float64) float64 { f.Evaluate(p, x); return p[k] * p[(k+1)%len(p)] })
			if !near(square, 1, 1e-9) || !near(across, 0, 1e-9) {
				t.Errorf("%#v: degree %d has square %v, and product %v with the next", c.marginal, k, square, across)
			}
		}
	}
}

func TestDegreeThatALawSupports(t *testing.T) {
	student := func(df float64) law.Marginal { return law.Student{DF: df, Scale: 1} }
	for _, c := range []struct {
		marginal      law.Marginal
		degree, nodes int
	}{
		{student(1), 0, 0}, {student(2), 0, 1}, {student(3), 1, 1}, {student(4), 1, 2}, {student(4.5), 2, 2},
		{truncated(t, student(1), 0, math.Inf(1)), 0, 0},
		{truncated(t, student(5), 0, math.Inf(1)), 2, 2},
		{truncated(t, student(1), -10, 10), MaxDegree, MaxDegree + 1},
		{truncated(t, law.Normal{Mean: 1e9, SD: 1}, 1e9-1, 1e9+2), MaxDegree, MaxDegree + 1},
		{law.NewChoice([]float64{4}, []float64{1}), 0, 1},
		{law.NewChoice([]float64{0, 1}, []float64{1, 1e-6}), 1, 2},
		{law.NewChoice([]float64{1, 2, 2, 7}, []float64{1, 1, 1, 1}), 2, 3},
		{law.Seed{}, MaxDegree, MaxDegree + 1},
	} {
		f := family(t, c.marginal)
		if f.Degree() != c.degree || f.MaxNodes() != c.nodes {
			t.Errorf("%#v: degree %d and %d nodes, want %d and %d", c.marginal, f.Degree(), f.MaxNodes(), c.degree, c.nodes)
		}
		if _, err := f.Gauss(c.nodes + 1); err == nil {
			t.Errorf("%#v has a rule of %d nodes", c.marginal, c.nodes+1)
		}
	}
}

func TestShape(t *testing.T) {
	for _, c := range []struct {
		marginal           law.Marginal
		skewness, kurtosis float64
	}{
		{law.Exponential{Rate: 3}, 2, 9},
		{law.Gumbel{Scale: 1}, 1.1395470994046486, 5.4},
		{law.NewChoice([]float64{0, 1}, []float64{4, 1}), 1.5, 3.25},
	} {
		if skewness, kurtosis := family(t, c.marginal).Shape(); !near(skewness, c.skewness, 1e-12) || !near(kurtosis, c.kurtosis, 1e-12) {
			t.Errorf("%#v: got %v and %v", c.marginal, skewness, kurtosis)
		}
	}
}
