//go:build full

package law

import (
	"bytes"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"testing"
)

// A question names a function of testdata/peers.py, and holds our own answer.
type question struct {
	Ask, About string
	At         []float64

	ours []float64
}

// compare requires the answers to differ by at most tolerance times the larger of floor and their size.
func compare(t *testing.T, questions []question, tolerance, floor float64) {
	t.Helper()
	command := exec.CommandContext(t.Context(), "/usr/bin/python3", "testdata/peers.py")
	command.Stdin, command.Stderr = bytes.NewReader(must(json.Marshal(questions))), os.Stderr
	output, err := command.Output()
	var answers [][]float64
	if err != nil || json.Unmarshal(output, &answers) != nil || len(answers) != len(questions) {
		t.Fatalf("this test needs python3-scipy and python3-openturns: %v, %s", err, output)
	}
	worst := 0.0
	for i, q := range questions {
		for k, got := range q.ours {
			gap := math.Abs(got-answers[i][k]) / max(math.Abs(answers[i][k]), floor)
			if worst = max(worst, gap); !(gap <= tolerance) {
				t.Errorf("%s of %s at %v, number %d: got %.17g, want %.17g", q.Ask, q.About, q.At, k, got, answers[i][k])
			}
		}
	}
	t.Logf("largest relative difference: %.1e", worst)
}

func TestMarginalsAgreeWithSciPy(t *testing.T) {
	// SciPy takes the upper tail of some laws as 1 - CDF, so those stop early.
	far, short := []float64{-20, -9, -3, -0.5, 0.1, 1, 3, 9, 20}, []float64{-3, -0.5, 0.1, 1, 3}
	var cdfs, quantiles []question
	for name, c := range map[string]struct {
		law Marginal
		us  []float64
	}{
		"uniform(2, 3)":                 {Uniform{2, 5}, short},
		"loguniform(1e-3, 50)":          {LogUniform{1e-3, 50}, short},
		"triang(0.25, 1, 4)":            {Triangular{1, 2, 5}, short},
		"norm(1, 2)":                    {Normal{1, 2}, far},
		"lognorm(0.5, scale=exp(1))":    {LogNormal{1, 0.5}, far},
		"expon(scale=0.25)":             {Exponential{4}, far},
		"weibull_min(0.7, scale=2)":     {Weibull{0.7, 2}, far},
		"gumbel_r(5, 2)":                {Gumbel{5, 2}, far},
		"gamma(0.4)":                    {Gamma{0.4, 1}, far},
		"gamma(3.5, scale=2)":           {Gamma{3.5, 2}, far},
		"gamma(150)":                    {Gamma{150, 1}, far},
		"gamma(20000)":                  {Gamma{20000, 1}, far},
		"beta(2, 5, 1, 2)":              {Beta{2, 5, 1, 3}, short},
		"beta(0.4, 60)":                 {Beta{0.4, 60, 0, 1}, far},
		"beta(300, 800)":                {Beta{300, 800, 0, 1}, far},
		"t(0.8)":                        {Student{0.8, 0, 1}, far},
		"t(4.5, 1, 3)":                  {Student{4.5, 1, 3}, far},
		"t(300)":                        {Student{300, 0, 1}, far},
		"truncnorm(10, inf)":            {must(Truncate(Normal{0, 1}, 10, inf)), short[1:]},
		"truncnorm(-0.5, 2, 1, 2)":      {must(Truncate(Normal{1, 2}, 0, 5)), short},
		"truncweibull_min(2.5, 0.5, 3)": {must(Truncate(Weibull{2.5, 1}, 0.5, 3)), short},
	} {
		cdf, quantile := question{Ask: "marginal", About: name}, question{Ask: "quantiles", About: name}
		for _, u := range c.us {
			x := c.law.Quantile(Phi(u))
			cdf.At, cdf.ours = append(cdf.At, x), append(cdf.ours, Phi(u).P, Phi(u).Q, c.law.LogDensity(x))
		}
		for _, p := range []float64{0.001, 0.05, 0.4, 0.95, 0.999} {
			quantile.At, quantile.ours = append(quantile.At, p), append(quantile.ours, c.law.Quantile(Below(p)))
		}
		cdfs, quantiles = append(cdfs, cdf), append(quantiles, quantile)
	}
	compare(t, cdfs, 1e-10, 0)
	compare(t, quantiles, 1e-7, 0) // SciPy solves Student's to 1e-8
}

func TestMapsAgreeWithOpenTURNS(t *testing.T) {
	const matrix = "CorrelationMatrix(3, [1, 0.5, -0.3, 0.5, 1, 0.1, -0.3, 0.1, 1])"
	laws := []Input{{Law: LogNormal{1, 0.5}}, {Law: Gumbel{5, 2}}, {Law: Gamma{3.5, 2}}}
	ranked := func(measure string) copulaCase {
		return copulaCase{CopulaSpec{Family: "gaussian", Measure: measure, Matrix: threeByThree}, 3}
	}
	random := rand.New(rand.NewPCG(1, 2))
	var questions []question
	for name, c := range map[string]copulaCase{
		"NormalCopula(" + matrix + ")": gaussianCase,
		"NormalCopula(NormalCopula.GetCorrelationFromSpearmanCorrelation(" + matrix + "))": ranked("spearman"),
		"NormalCopula(NormalCopula.GetCorrelationFromKendallCorrelation(" + matrix + "))":  ranked("kendall"),
		"Student(4, [0] * 3, [1] * 3, " + matrix + ")":                                     studentCase,
		"ClaytonCopula(2)": archimedean("clayton", 2, 2), "ClaytonCopula(-0.4)": archimedean("clayton", -0.4, 2),
		"GumbelCopula(2.5)": archimedean("gumbel", 2.5, 2),
		"FrankCopula(5)":    archimedean("frank", 5, 2), "FrankCopula(-3)": archimedean("frank", -3, 2),
	} {
		c.Inputs = []int{0, 1, 2}[:c.size]
		space := NewJoint(laws[:c.size], must(NewCopula(c.CopulaSpec))).Spherical()
		for range 20 {
			u, point := farPoint(random, c.size, 3), make([]float64, c.size)
			space.From(point, u)
			questions = append(questions, question{"to_standard", name, point, u})
		}
	}
	student := coupled(studentCase.CopulaSpec, 3, Student{4, 0, 1})
	for range 20 {
		uniform, point := []float64{random.Float64(), random.Float64(), random.Float64()}, make([]float64, 3)
		student.FromUniform(point, uniform)
		questions = append(questions, question{"student_rosenblatt", "Student(4, [0] * 3, [1] * 3, " + matrix + ")", point, uniform})
	}
	compare(t, questions, 1e-9, 1)
}

func TestArchimedeanFarTailsAgreeWithExactArithmetic(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var questions []question
	for _, c := range archimedeanCases {
		if c.Theta < 0 && c.Family == "clayton" {
			continue // far points lie within a rounding of the edge of its support
		}
		copula := coupled(c.CopulaSpec, c.size, Uniform{0, 1}).copulas[0]
		for range 8 {
			q := question{Ask: "archimedean", About: c.Family, At: []float64{c.Theta}}
			var levels []Probability
			for _, u := range farPoint(random, c.size, 9) {
				levels, q.ours = append(levels, Phi(u)), append(q.ours, Phi(u).P, Phi(u).Q)
			}
			copula.couple(levels)
			for _, level := range levels {
				q.At = append(q.At, level.P, level.Q)
			}
			q.ours = q.ours[2:]
			questions = append(questions, q)
		}
	}
	compare(t, questions, 1e-11, 0)
}
