package analysis

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"strings"

	"alea/internal/result"
	"alea/internal/run"
)

const (
	// Below poorQ2 a surrogate gets a warning, and below verdictQ2 it gives no verdict.
	poorQ2, verdictQ2 = 0.95, 0.99
	// verdictErrors is by how many of its errors a surrogate is moved against a verdict.
	verdictErrors = 3
)

// credit turns a result's runs into evaluations, and gives it those of the fit.
func (m onSurrogate) credit(found, fit *result.Analysis) {
	found.Surrogate = &result.Surrogate{Analysis: m.fit.name, Method: fit.Method, Evaluations: found.Runs}
	found.Runs, found.Failed, found.Data = fit.Runs, fit.Failed, fit.Data
}

var countedRuns = regexp.MustCompile(`(\d) run(s?)\b`)

// mark says in a result that it rests on the surrogate, and how good that is.
func (m onSurrogate) mark(found *result.Analysis, fitted *Fitted, fit *result.Analysis) {
	m.credit(found, fit)
	var used []string
	names := fitted.Layout.Components()
	for _, column := range selectFrom(fitted.Layout, m.selectors).columns {
		used = append(used, names[column])
	}
	found.Surrogate.Q2 = qualities(fit, used)
	if poor := poorAmong(found.Surrogate.Q2); poor != nil {
		found.Warnf("surrogate %s is poor for %s, so these numbers may be far from the model's; improve its fit", m.fit.name, listSome(poor))
	}
	var untested []string
	for _, q2 := range found.Surrogate.Q2 {
		if !q2.Value.Defined() && q2.Value.Reason != reasonConstant {
			untested = append(untested, q2.Name)
		}
	}
	warnOf(found, untested, "surrogate %[2]s has no Q² for %[1]s, so these numbers may be far from the model's; its own result says why", m.fit.name)
	found.Surrogate.Extrapolated = m.extrapolated(fitted, fit)
	warnOf(found, found.Surrogate.Extrapolated, "the laws of %s reach well beyond the runs of %s; surrogate %s is a guess there, which Q² does not test", fit.Data, m.fit.name)
	if fit.Failed > 0 {
		found.Warnf("%d runs of surrogate %s failed, and it gives a value even where the model gives none", fit.Failed, m.fit.name)
	}
	if found.Statement != "" {
		found.Statement = m.restate(found.Statement, found.Surrogate.LeastQ2())
	}
	for _, output := range found.Outputs {
		if statement := &output.Value.Statement; *statement != "" {
			q2, _ := found.Surrogate.Q2.Get(output.Name)
			*statement = m.restate(*statement, q2)
		}
	}
	if len(found.Conditions) > 0 {
		found.Conditions = append(found.Conditions, fmt.Sprintf(
			"surrogate %s (%s, Q² %s) stands for the model, even in the tails, where Q² says little: the confidence covers the sampling, and not the surrogate's error",
			m.fit.name, fit.Method, showQ2(found.Surrogate.LeastQ2())))
	}
}

// extrapolated names the inputs that the table behind a fit covers only in part.
func (m onSurrogate) extrapolated(fitted *Fitted, fit *result.Analysis) []string {
	switch {
	case fit.Surrogate != nil:
		return fit.Surrogate.Extrapolated
	case fit.Data == "":
		return nil
	}
	return uncovered(m.problem.Inputs, fit.Samples, func(position int) (low, high float64) { return fitted.Low[position], fitted.High[position] })
}

func (m onSurrogate) restate(statement string, q2 result.Estimate) string {
	statement = countedRuns.ReplaceAllString(statement, "$1 evaluation$2")
	return fmt.Sprintf("On surrogate %s (Q² %s), and not on the model itself: %s", m.fit.name, showQ2(q2), strings.ToLower(statement[:1])+statement[1:])
}

func poorAmong(qualities result.Map[result.Estimate]) (poor []string) {
	for _, q2 := range qualities {
		if q2.Value.Value < poorQ2 {
			poor = append(poor, fmt.Sprintf("%s (Q² %s)", q2.Name, showQ2(q2.Value)))
		}
	}
	return poor
}

// qualities gives the lower of a fit's two Q² for each component. For a fit of a fit,
// the errors add.
func qualities(fit *result.Analysis, components []string) (all result.Map[result.Estimate]) {
	outputs, inherited := map[string]*result.Output{}, map[string]float64{}
	for _, output := range fit.Outputs {
		outputs[output.Name] = output.Value
	}
	if fit.Surrogate != nil {
		for _, q2 := range fit.Surrogate.Q2 {
			inherited[q2.Name] = q2.Value.Value
		}
	}
	for _, name := range components {
		switch output := outputs[name]; {
		case output == nil || output.Q2 == nil:
			all.Add(name, result.Undefined("the fit was not validated"))
		case !output.Q2.Defined():
			all.Add(name, *output.Q2)
		default:
			q2 := min(output.Q2.Value, 1)
			for _, sterner := range []*result.Estimate{output.TestQ2, output.RefitQ2} {
				if sterner != nil && sterner.Defined() {
					q2 = min(q2, sterner.Value)
				}
			}
			if under, chained := inherited[name]; chained {
				q2 = 1 - math.Pow(math.Sqrt(1-q2)+math.Sqrt(1-under), 2)
			}
			all.Add(name, result.Value(q2))
		}
	}
	return all
}

// testVerdict leaves a verdict only if the surrogate is good, and gives the same
// when moved against it by a few times its error.
func (m onSurrogate) testVerdict(ctx context.Context, found *result.Analysis, model standIn, fit *result.Analysis) error {
	if found.Verdict != result.Guaranteed && found.Verdict != result.Violated {
		return nil
	}
	q2 := found.Surrogate.LeastQ2()
	switch {
	case !q2.Defined():
		m.withdraw(found, "the surrogate's error is unknown")
		return nil
	case q2.Value < verdictQ2:
		m.withdraw(found, fmt.Sprintf("that needs a Q² of at least %g", verdictQ2))
		return nil
	case found.Surrogate.Extrapolated != nil:
		m.withdraw(found, "the surrogate's runs cover only a part of the laws of "+listSome(found.Surrogate.Extrapolated))
		return nil
	case fit.Failed > 0 && found.Verdict == result.Guaranteed:
		m.withdraw(found, fmt.Sprintf("%d of the surrogate's own runs failed, and may have been unsafe", fit.Failed))
		found.UndecidedByFailures = true
		return nil
	}
	column, _ := m.event.column(model.fitted.Layout) // there is a verdict, so it fits
	size, direction := m.typicalError(model, fit, column, q2.Value), -m.event.sign
	if found.Verdict == result.Violated {
		direction = -direction
	}
	model.adjust = func(points, outputs run.Matrix) {
		local := run.NewMatrix(outputs.Rows, outputs.Columns)
		if model.fitted.Spread != nil {
			model.fitted.Spread(points, local)
		}
		for i := range outputs.Rows {
			outputs.Row(i)[column] += direction * verdictErrors * max(size, local.Row(i)[column])
		}
	}
	moved, err := m.Method.Run(ctx, model.session())
	switch {
	case err != nil:
		found.State, found.Verdict, found.Statement = result.Running, "", ""
	case moved.Verdict != found.Verdict:
		m.withdraw(found, fmt.Sprintf("it does not hold once the surrogate is moved by %d times its error, which is about %.2g", verdictErrors, size))
	default:
		found.Conditions = append(found.Conditions, fmt.Sprintf(
			"the surrogate errs by no more than %d times its estimated error (about %.2g), by which it was moved without changing the verdict", verdictErrors, size))
	}
	return err
}

// typicalError is the root mean square of a fit's error in one column.
func (m onSurrogate) typicalError(model standIn, fit *result.Analysis, column int, q2 float64) float64 {
	const probes = 1024
	block := model.probe(m.problem.Seed, probes)
	var mean, squares float64
	for i := range probes {
		y := block.Outputs.Row(i)[column]
		step := y - mean
		mean += step / float64(i+1)
		squares += step * (y - mean)
	}
	variance := (1 - q2) * squares / probes
	// A table's runs may spread more widely than the inputs' laws.
	output, _ := fit.Outputs.Get(model.fitted.Layout.Components()[column])
	if output.PRESS != nil && output.PRESS.Defined() && fit.Samples > 0 {
		variance = max(variance, output.PRESS.Value/float64(fit.Samples))
	}
	return math.Sqrt(variance)
}

// withdraw turns a verdict into undecided.
func (m onSurrogate) withdraw(found *result.Analysis, why string) {
	found.Verdict = result.Undecided
	found.Statement += fmt.Sprintf(" That is no verdict on the model: %s. Improve the surrogate, or sample the model with method: importance and around: %s.", why, m.fit.name)
}
