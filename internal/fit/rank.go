package fit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"alea/internal/law"
	"alea/internal/random"
	"alea/internal/result"
)

// Rank fits each model by maximum likelihood, tests it, and ranks them by BIC
// (Schwarz 1978). It also returns the best one's estimate by each method that has one.
func Rank(s *Sample, models []Model, prior Prior, seed int) (result.FitColumn, map[string]Estimate, error) {
	column := result.FitColumn{
		Values: s.Len(), Mean: s.mean, SD: s.sd * math.Sqrt(s.n/(s.n-1)), Min: s.least(), Max: s.most(),
		Warnings: []string{}, Plot: s.plot(),
	}
	for _, t := range s.ties() {
		column.Tied += t.count
	}
	laws, failures := make([]result.FitLaw, len(models)), make([]error, len(models))
	var group sync.WaitGroup
	for i, m := range models {
		group.Go(func() { laws[i], failures[i] = m.assess(s, column.Plot, seed) })
	}
	group.Wait()
	for i, m := range models {
		if failures[i] != nil {
			column.Skipped.Add(m.Family, cmp.Or(errors.Unwrap(failures[i]), failures[i]).Error())
		} else {
			column.Laws = append(column.Laws, laws[i])
		}
	}
	if len(column.Laws) == 0 {
		return column, nil, errors.Join(failures...)
	}
	// A difference that is only noise leaves the earlier, simpler family first.
	slices.SortStableFunc(column.Laws, func(a, b result.FitLaw) int { return cmp.Compare(math.Round(a.BIC*1e3), math.Round(b.BIC*1e3)) })
	best := models[slices.IndexFunc(models, func(m Model) bool { return m.Family == column.Laws[0].Family })]
	estimates := map[string]Estimate{}
	for _, method := range Methods {
		e, err := best.Fit(s, method, prior)
		if err != nil {
			column.Warnings = append(column.Warnings, fmt.Sprintf("no estimate by %s: %v", method, err))
			continue
		}
		estimates[method] = e
		column.Estimates.Add(method, e.parameters())
	}
	column.Warnings = append(column.Warnings, warnings(column)...)
	return column, estimates, nil
}

func (m Model) assess(s *Sample, plot result.FitPlot, seed int) (result.FitLaw, error) {
	e, err := m.Fit(s, "likelihood", nil)
	if err != nil {
		return result.FitLaw{}, err
	}
	fitted := result.FitLaw{Family: m.Family, LogLikelihood: s.logLikelihood(e.Law)}
	if fitted.BIC = float64(len(Fitted(e.Form)))*math.Log(s.n) - 2*fitted.LogLikelihood; math.IsNaN(fitted.BIC - fitted.BIC) {
		return fitted, fmt.Errorf("no %s law gives these values a likelihood that can be computed", m.Family)
	}
	for i, name := range e.Form.Names {
		fitted.Parameters.Add(name, e.Values[i])
	}
	observed := measure(s.sorted, e.Law)
	for test, p := range m.pValues(s, e, observed, random.NewKey(seed, "fit."+m.Family)) {
		estimate := result.Value(p)
		if math.IsNaN(p) {
			estimate = result.Undefined("there are too few values for this test")
		}
		fitted.Tests.Add(testNames[test], result.FitTest{Statistic: observed[test], P: estimate})
	}
	for _, x := range plot.Grid {
		fitted.Density = append(fitted.Density, min(math.Exp(e.Law.LogDensity(x)), math.MaxFloat64))
	}
	for _, p := range plot.Levels {
		fitted.Quantiles = append(fitted.Quantiles, min(max(e.Law.Quantile(law.Below(p)), -math.MaxFloat64), math.MaxFloat64))
	}
	return fitted, nil
}

func (e Estimate) parameters() (parameters result.Map[result.Estimate]) {
	for i, name := range Fitted(e.Form) {
		if e.Low == nil {
			parameters.Add(name, result.Value(e.Values[i]))
		} else {
			parameters.Add(name, result.Interval(e.Values[i], e.Low[i], e.High[i], math.NaN()))
		}
	}
	return parameters
}

func warnings(column result.FitColumn) (texts []string) {
	const few, rejection, sameBIC, closeBIC = 30, 0.01, 1e-3, 2
	best := column.Laws[0]
	if slices.ContainsFunc(best.Tests, func(t result.Entry[result.FitTest]) bool { return t.Value.P.Value < rejection }) {
		texts = append(texts, fmt.Sprintf("a test rejects the %s law at the 1%% level; dist: kde follows the data more closely", best.Family))
	}
	if i := slices.IndexFunc(column.Laws, func(l result.FitLaw) bool { return l.BIC-best.BIC > sameBIC }); i > 0 && column.Laws[i].BIC-best.BIC < closeBIC {
		texts = append(texts, fmt.Sprintf("the data hardly tell %s from %s, whose far tails may differ; choose by what you know of the quantity",
			best.Family, column.Laws[i].Family))
	}
	if column.Values < few {
		texts = append(texts, fmt.Sprintf("with %d values the tests are weak and the parameters uncertain; by: posterior allows for the latter", column.Values))
	}
	if slices.Contains([]string{"uniform", "loguniform"}, best.Family) {
		texts = append(texts, "by likelihood, the law ends at the least and the largest value seen; by: posterior goes beyond them")
	}
	return texts
}
