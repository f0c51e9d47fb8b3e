package page

import (
	"fmt"
	"slices"
	"strings"

	"alea/internal/report"
	"alea/internal/result"
)

const (
	// The conclusions speak of so many outputs of an analysis, and name so many inputs.
	concludedOutputs = 4
	namedInputs      = 3
	// negligible is the total index below which an input hardly matters.
	negligible = 0.01
)

func standing(status *report.Status) string {
	runs := report.Plural(status.Runs.Total, "run")
	if status.Runs.Failed > 0 {
		runs += fmt.Sprintf(", of which %d failed", status.Runs.Failed)
	} else if status.Runs.Total > 0 {
		runs += ", of which none failed"
	}
	switch status.State {
	case result.Running:
		return "Running, with " + runs + " so far."
	case report.Stopped:
		return "Stopped after " + runs + "."
	case result.Inconclusive:
		return "Ended after " + runs + "; not every analysis could conclude."
	}
	if status.Runs.Total == 0 {
		return "Finished, with no run of a simulator."
	}
	return "Finished with " + runs + "."
}

func (s *section) conclude(vectors []vector) {
	a := s.found
	s.Badge, s.Conclusions = string(a.Verdict), s.eventFindings()
	var all [][]string
	for _, v := range vectors {
		if len(v.components) > shortVector {
			all = append(all, s.vectorFindings(v))
			continue
		}
		for _, component := range v.components {
			all = append(all, s.findings(component.Name, component.Value))
		}
	}
	for _, findings := range all[:min(len(all), concludedOutputs)] {
		if len(findings) > 0 {
			s.Conclusions = append(s.Conclusions, strings.Join(findings, " "))
		}
	}
	if more := len(all) - concludedOutputs; more > 0 {
		s.Conclusions = append(s.Conclusions, fmt.Sprintf("Its section has %s.", report.Plural(more, "more output")))
	}
	switch {
	case a.State == result.Inconclusive:
		s.Badge, s.Conclusions = "inconclusive", slices.Insert(s.Conclusions, 0, "There is no conclusion: "+a.Reason+".")
	case a.State == result.Running && len(s.Conclusions) == 0:
		s.Badge, s.Conclusions = "unfinished", []string{fmt.Sprintf("There is no estimate yet, after %s.", report.Plural(a.Runs, "run"))}
	case a.State == result.Running:
		s.Badge = "provisional"
	case len(s.Conclusions) == 0:
		s.Conclusions = []string{fmt.Sprintf("It finished with %s; its section has the figures.", report.Plural(a.Runs, "run"))}
	}
	if fit := a.Surrogate; fit != nil && a.State == result.Finished && len(a.Conditions) == 0 { // a statement says so itself
		s.Conclusions = append(s.Conclusions, fmt.Sprintf("This rests on the surrogate %s, and not on the model itself.", fit.Analysis))
	}
	if len(a.Warnings) > 0 {
		s.Caveat = fmt.Sprintf("It comes with %s.", report.Plural(len(a.Warnings), "warning"))
	}
}

func (s *section) eventFindings() (findings []string) {
	a := s.found
	switch {
	case a.Statement != "":
		findings = append(findings, a.Statement)
	case !defined(a.Probability):
	case defined(a.Beta):
		findings = append(findings, fmt.Sprintf("FORM puts the probability that %s at about %s, with a reliability index of %s. This is an approximation, and gives no bound.",
			a.Event, report.ProbabilityText(a.Probability.Value), report.Fixed(a.Beta.Value, 4)))
	default:
		findings = append(findings, fmt.Sprintf("The probability that %s is estimated at %s. There is no bound yet.", a.Event, probabilityInterval(*a.Probability)))
	}
	if report.AnyDefined(a.Importance) {
		findings = append(findings, fmt.Sprintf("By importance factor, the event depends most on %s.", leaders(a.Importance, shareText(a.Importance))))
	}
	if text := robustnessText(a); text != "" {
		findings = append(findings, text)
	}
	return findings
}

func robustnessText(a *result.Analysis) string {
	if a.Robustness == nil || !a.Robustness.Delta.Defined() {
		return ""
	}
	return fmt.Sprintf("If each input's mean and sd may be wrong by %s%% of its sd, the probability may rise to %s.",
		report.Significant(100*a.Robustness.Delta.Value, 2), report.WorstCase(a.Robustness, a.Confidence))
}

func probabilityInterval(e result.Estimate) string {
	if !e.HasInterval() {
		return report.ProbabilityText(e.Value)
	}
	return report.ProbabilityText(e.Value) + " " + report.ProbabilityRange(e)
}

// findings says in sentences what the analysis found for an output.
func (s *section) findings(name string, o *result.Output) (findings []string) {
	say := func(format string, args ...any) { findings = append(findings, fmt.Sprintf(format, args...)) }
	if defined(o.Q2) {
		say("The surrogate predicts %s with a Q² of %s, where 1 is perfect.", name, report.Explained(o.Q2.Value))
	} else if o.Q2 != nil && len(o.First) == 0 {
		say("The surrogate of %s has no Q²: %s.", name, o.Q2.Reason)
	}
	if o.Chaos != nil && o.Chaos.Unreliable {
		say("The expansion is not shown to fit %s, so its figures are not to be relied on.", name)
	}
	ranking := rankingOf(o)
	switch {
	case o.Statement != "":
		say("%s", o.Statement)
	case defined(o.Quantile):
		say("%s", quantileText(name, o))
	case len(o.First) > 0:
		if s.found.Quadrature != nil && defined(o.Mean) {
			say("%s", s.momentsText(name, o))
		}
		findings = append(findings, indexFindings(name, o.Indices)...)
	case o.ActiveAbove != nil && len(o.Active) == 0:
		say("No input has an effect on %s above %s.", name, report.Significant(o.ActiveAbove.Value, 3))
	case len(ranking.values) > 0 && len(o.Importance) == 0:
		say("%s", ranking.finding(name))
	default:
		if text := s.momentsText(name, o); text != "" {
			say("%s", text)
		}
		if report.AnyDefined(o.Importance) {
			say("%s", ranking.finding(name))
		}
	}
	if o.Lowest != nil && o.Highest != nil {
		digits := report.DigitsFor(o.Highest.Value, o.Highest.Value-o.Lowest.Value)
		say("Over the design, %s goes from %.*g to %.*g.", name, digits, o.Lowest.Value, digits, o.Highest.Value)
	}
	return findings
}

func quantileText(name string, o *result.Output) string {
	return fmt.Sprintf("The %s quantile of %s is estimated at %s.", report.Percent(o.Level), name, report.WithOpenInterval(*o.Quantile))
}

func (s *section) momentsText(name string, o *result.Output) string {
	if !defined(o.Mean) {
		return ""
	}
	text := fmt.Sprintf("The mean of %s is %s", name, report.WithInterval(*o.Mean))
	if s.found.Taylor != nil {
		text = fmt.Sprintf("By a Taylor expansion, the mean of %s is about %s", name, report.WithInterval(*o.Mean))
	}
	switch {
	case defined(o.SD):
		text += ", and its standard deviation " + report.WithInterval(*o.SD)
	case defined(o.Variance):
		text += ", and its variance " + report.WithInterval(*o.Variance)
	}
	return text + "."
}
