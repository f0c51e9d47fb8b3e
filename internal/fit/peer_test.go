//go:build full

package fit

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"testing"

	"alea/internal/law"
)

// A question names a function of testdata/peer.py.
type question struct {
	Ask, Family   string
	Values, Given []float64

	ours      []float64
	tolerance float64
}

func TestAgreesWithSciPy(t *testing.T) {
	var questions []question
	for _, family := range law.Families() {
		s := sampleOf(examples[family], 150, 1)
		e := must(modelOf(family).Fit(s, "likelihood", nil))
		st := measure(s.sorted, e.Law)
		questions = append(questions,
			question{"fits", family, s.sorted, nil, []float64{
				s.logLikelihood(e.Law), e.Law.Quantile(law.Below(0.1)), e.Law.Quantile(law.Below(0.5)), e.Law.Quantile(law.Below(0.9)),
			}, 1e-6},
			question{"statistics", family, s.sorted, append([]float64{float64(bins(150))}, e.Values...), []float64{st[kolmogorov], st[cramer], st[chiSquared]}, 1e-10})
		if family == "gumbel" || family == "exponential" {
			questions = append(questions, question{"anderson", family, s.sorted, nil, st[anderson:][:1], 1e-8})
		}
		if family == "exponential" { // both are random: three standard errors
			p := pValuesOf(family, s.sorted, 1)
			questions = append(questions, question{"p_values", family, s.sorted, nil, p[:chiSquared], 0.3})
		}
	}
	for _, n := range []int{50, 5000} {
		s := sampleOf(examples["gamma"], n, 2)
		kernel := must(s.Kernel(s.Bandwidth(), math.Inf(-1), math.Inf(1)))
		q := question{Ask: "kernel", Values: s.sorted, Given: []float64{s.Bandwidth()}, tolerance: 1e-6}
		for _, p := range []float64{1e-6, 0.3, 0.99} {
			x := kernel.Quantile(law.Below(p))
			q.Given, q.ours = append(q.Given, x), append(q.ours, p, math.Exp(kernel.LogDensity(x)))
		}
		questions = append(questions, q)
	}
	columns := coupledColumns(law.CopulaSpec{Family: "frank", Theta: 4}, 2, 500)
	tau, _ := kendall(rounded(columns[0], 1), rounded(columns[1], 0.5))
	questions = append(questions, question{"kendall", "", columns[0], columns[1], []float64{tau}, 1e-14})

	command := exec.CommandContext(t.Context(), "/usr/bin/python3", "testdata/peer.py")
	command.Stdin, command.Stderr = bytes.NewReader(must(json.Marshal(questions))), os.Stderr
	output, err := command.Output()
	var answers [][]float64
	if err != nil || json.Unmarshal(output, &answers) != nil || len(answers) != len(questions) {
		t.Fatalf("this test needs python3-scipy: %v, %s", err, output)
	}
	worst := map[string]float64{}
	for i, q := range questions {
		for k, got := range q.ours {
			if worst[q.Ask] = max(worst[q.Ask], math.Abs(got/answers[i][k]-1)); !near(got, answers[i][k], q.tolerance) {
				t.Errorf("%s of %s, number %d: got %.12g, want %.12g", q.Ask, q.Family, k, got, answers[i][k])
			}
		}
	}
	t.Logf("largest relative differences: %v", worst)
}
