package analysis

import (
	"fmt"
	"math"
	"slices"

	"alea/internal/random"
	"alea/internal/result"
	"alea/internal/run"
	"alea/internal/surrogate"
)

const (
	// reliableQ2 is the least Q² at which the indices are not flagged.
	reliableQ2 = 0.9
	// These bound the runs whose predictions are kept, for an output and for all.
	chaosPairs, allChaosPairs = 200, 20_000

	reasonUnreliable  = "not reliable: the expansion is not shown to fit the output"
	reasonUnexplained = "the expansion explains none of the output's variance"
)

// chaosReport gathers what the fits of the outputs show.
type chaosReport struct {
	*chaos
	names          []string
	fitted, tested *chaosRuns
	// testValues has the variables of each space at the test runs.
	testValues []run.Matrix
	intervals  *surrogate.ChaosIntervals
	choices    []surrogate.Choice
	found      result.Map[*result.Output]
	// The outputs that earn each warning.
	constant, poor, untested []string
	confounded               int
}

func (c *chaos) newReport(names []string, fitted, tested *chaosRuns) *chaosReport {
	r := &chaosReport{chaos: c, names: names, fitted: fitted, tested: tested}
	resampled := fitted.points.Rows
	if c.grid != nil {
		resampled = 0
	}
	r.intervals = surrogate.NewChaosIntervals(c.indices.partition, resampled, c.confidence, random.NewKey(c.problem.Seed, "bootstrap"))
	for _, space := range c.spaces {
		r.testValues = append(r.testValues, space.At(tested.points))
	}
	return r
}

// add takes in the next output.
func (r *chaosReport) add(fit surrogate.ChaosFit) {
	name, output := r.names[len(r.choices)], &result.Output{}
	output.Chaos = &result.Chaos{Terms: len(fit.Terms)}
	for _, term := range fit.Terms {
		output.Chaos.Degree = max(output.Chaos.Degree, term.Degree())
	}
	unexplained, reason := r.validate(output, &fit), ""
	switch {
	case fit.SD == 0:
		r.constant, reason = append(r.constant, name), reasonConstant
		output.Q2, output.Chaos = new(result.Undefined(reasonConstant)), nil
	case !output.Q2.Defined():
		r.untested, output.Chaos.Unreliable, reason = append(r.untested, name), true, reasonUnreliable
	case !(unexplained <= 1-reliableQ2):
		r.poor, output.Chaos.Unreliable, reason = append(r.poor, fmt.Sprintf("%s (Q² %.2f)", name, 1-unexplained)), true, reasonUnreliable
	}
	estimates := r.intervals.Add(fit, unexplained)
	output.Mean, output.Variance, output.SD = &estimates.Mean, &estimates.Variance, &estimates.SD
	output.Indices, output.Higher = r.flag(estimates.Indices, reason)
	r.found.Add(name, output)
	r.choices, r.confounded = append(r.choices, fit.Choice), max(r.confounded, fit.Confounded)
}

// validate writes the measures of a fit, and returns the largest share of the
// variance that any of them finds it to miss. For a grid, whose points do not follow
// the inputs' law, it sets the fit's SD from the test runs.
func (r *chaosReport) validate(output *result.Output, fit *surrogate.ChaosFit) (unexplained float64) {
	if r.grid != nil {
		unexplained = math.NaN()
		output.Q2 = new(result.Undefined("a projection on a grid is validated only by test runs that vary; raise test"))
	} else if fit.SD > 0 {
		runs, terms := float64(len(fit.Predicted)), float64(len(fit.Terms))
		unexplained = max(fit.LeftOut, fit.Risk)
		output.Q2, output.Chaos.LeaveOneOutQ2 = new(result.Value(1-unexplained)), new(result.Value(1-fit.LeftOut))
		output.R2, output.PRESS = new(result.Value(1-fit.Residual)), new(result.Value(runs*fit.LeftOut*fit.SD*fit.SD))
		if runs > terms {
			output.AdjustedR2 = new(result.Value(1 - fit.Residual*(runs-1)/(runs-terms)))
		}
		r.pair(output, columnOf(r.fitted.outputs, len(r.choices)), fit.Predicted)
	}
	if r.tested.points.Rows == 0 {
		return unexplained
	}
	observed := columnOf(r.tested.outputs, len(r.choices))
	y := surrogate.Standardise(observed)
	if y.SD == 0 {
		output.TestQ2 = new(result.Undefined("the test runs do not vary"))
		return unexplained
	}
	predicted := r.spaces[fit.Space].Predict(fit.Expansion, r.testValues[fit.Space])
	misfit := y.Misfit(predicted)
	output.TestQ2 = new(result.Value(1 - misfit))
	if r.grid != nil || fit.SD == 0 {
		fit.SD, output.Q2 = y.SD, output.TestQ2
		r.pair(output, observed, predicted)
		return misfit
	}
	return max(unexplained, misfit)
}

// pair keeps some runs and their predictions, for a plot.
func (r *chaosReport) pair(output *result.Output, observed, predicted []float64) {
	pairs := min(chaosPairs, allChaosPairs/len(r.names))
	predicted = spreadOut(predicted, pairs)
	for i, y := range spreadOut(observed, pairs) {
		output.AddPair(y, predicted[i])
	}
}

// flag names indices, and gives each the reason why it is missing or not to be used.
func (r *chaosReport) flag(indices []result.Estimate, reason string) (result.Indices, result.Map[result.Estimate]) {
	for i := range indices {
		if indices[i].Reason = reason; !indices[i].Defined() && reason != reasonConstant {
			indices[i].Reason = reasonUnexplained
		}
	}
	return r.indices.name(indices)
}

func (r *chaosReport) finish(found *result.Analysis) {
	found.State, found.Outputs, found.Aggregated = result.Finished, r.found, new(result.Indices)
	reason := ""
	if len(r.constant) == len(r.names) {
		reason = reasonConstant
	} else if len(slices.Concat(r.poor, r.untested)) > 0 {
		reason = reasonUnreliable
	}
	*found.Aggregated, found.AggregatedHigher = r.flag(r.intervals.Aggregated(), reason)
	advice := "raise samples"
	if r.search.Degree > 0 {
		advice = "raise samples, change degree"
	}
	if r.grid != nil {
		advice = "raise degree"
	}
	warnOfConstants(found, r.constant)
	warnOf(found, r.poor, "the expansion fits %s poorly, below a Q² of %g, so its variance and indices are not reliable; %s, or use method: sobol, which assumes no smoothness",
		reliableQ2, advice)
	warnOf(found, r.untested, "no run has tested the expansion of %s, so its error is unknown; raise test")
	if r.confounded > 0 {
		found.Warnf("the points cannot tell all the terms apart, so the fit leaves out %d, and their effects may pass for others'; lower degree, or add runs at other values",
			r.confounded)
	}
}
