package analysis

import (
	"fmt"
	"math"
	"slices"

	"alea/internal/document"
	"alea/internal/estimators"
	"alea/internal/result"
)

// guarantee holds the options of every method that samples a probability.
type guarantee struct {
	common
	event event
	// risk is the probability that is allowed, or 0 if no verdict is asked for.
	risk float64
}

// decodeGuarantee reads event, risk and the common options, and refuses any key
// that is not among the method's own either.
func decodeGuarantee(options *document.Node, problem Problem, own ...string) guarantee {
	g := guarantee{
		common: decodeCommon(options, problem, slices.Concat([]string{"event", "risk"}, own)...),
		event:  decodeEvent(options, problem),
		risk:   options.Get("risk").Between(0, 0, 1),
	}
	if g.confidence < 0.5 {
		options.Get("confidence").Errorf("a bound needs a confidence of at least 0.5, got %g; for 95%%, write 0.95", g.confidence)
	}
	requireVarying(options, problem.Inputs, "a probability")
	return g
}

func (g guarantee) reader() *eventReader {
	return &eventReader{event: g.event, inputs: g.problem.Inputs}
}

// begin returns a result in the state result.Running, with no number yet.
func (g guarantee) begin(method string) *result.Analysis {
	found := &result.Analysis{Method: method, State: result.Running, Warnings: []string{}, Confidence: g.confidence, Event: g.event.String()}
	found.Risk = g.risk
	return found
}

// withhold ends an analysis that cannot conclude.
func (g guarantee) withhold(found *result.Analysis, reason string) {
	none := result.Undefined(reason)
	found.State, found.Reason, found.Probability, found.Bound = result.Inconclusive, reason, &none, &none
}

// limits are a lower and an upper one-sided bound, each at the full confidence.
type limits struct{ lower, upper float64 }

// evidence is what a sample says of a probability.
type evidence struct {
	probability result.Estimate
	// ifSafe and ifUnsafe count the failed runs one way and the other. Without any
	// they are equal.
	ifSafe, ifUnsafe limits
	// failedShare estimates the probability that a run fails.
	failedShare float64
	// basis names the method, as in "subset simulation".
	basis string
	// conditions are the method's own, each a clause that follows "provided that".
	conditions []string
	// runsToDecide, if not nil, replaces the rule that the bounds close in on the
	// estimate as the square root of the runs.
	runsToDecide func() float64
}

// conclude ends an analysis with its probability, bounds, verdict and statement.
// The counts of runs must be written already.
func (g guarantee) conclude(found *result.Analysis, e evidence) {
	bounds := limits{max(e.ifSafe.lower, 0), min(e.ifUnsafe.upper, 1)}
	lower, upper := result.Value(bounds.lower), result.Value(bounds.upper)
	found.State, found.Probability, found.LowerBound, found.Bound = result.Finished, &e.probability, &lower, &upper

	opening := fmt.Sprintf("With %.10g%% confidence, the probability that %s is", 100*g.confidence, g.event)
	basis := fmt.Sprintf("(%s, %d runs)", e.basis, found.Runs)
	found.Verdict = g.verdict(bounds)
	switch risk := showProbability(g.risk); found.Verdict {
	case result.Guaranteed:
		found.Statement = fmt.Sprintf("%s at most %s, which is within the allowed risk of %s %s.",
			opening, showProbability(min(roundUp(bounds.upper), g.risk)), risk, basis)
	case result.Violated:
		found.Statement = fmt.Sprintf("%s at least %s, which exceeds the allowed risk of %s %s.",
			opening, showProbability(roundDownAbove(bounds.lower, g.risk)), risk, basis)
	case result.Undecided:
		found.Statement = fmt.Sprintf("%s at most %s %s. That neither guarantees nor rules out the allowed risk of %s: %s.",
			opening, showProbability(roundUp(bounds.upper)), basis, risk, g.remedy(found, e))
	default:
		found.Statement = fmt.Sprintf("%s at most %s %s.", opening, showProbability(roundUp(bounds.upper)), basis)
	}
	found.Conditions = append([]string{"the inputs follow the laws in the campaign file, and the model stands for the real system"}, e.conditions...)
	if found.Failed > 0 {
		found.Conditions = append(found.Conditions, fmt.Sprintf(
			"the runs that failed (%d) may have had any outcome: they count as unsafe for the upper bound, and as safe for the lower", found.Failed))
	}
}

func (g guarantee) verdict(bounds limits) result.Verdict {
	switch {
	case g.risk == 0:
		return ""
	case bounds.upper <= g.risk:
		return result.Guaranteed
	case bounds.lower > g.risk:
		return result.Violated
	}
	return result.Undecided
}

// remedy says what would end an undecided verdict, and notes it in the result.
func (g guarantee) remedy(found *result.Analysis, e evidence) string {
	const mostRuns = 1e15
	// No number of runs decides a risk that the failed ones straddle.
	straddled := math.Abs(e.probability.Value-g.risk) < e.failedShare && e.probability.Value*(1-e.failedShare) <= g.risk
	if found.Failed > 0 && (straddled || g.verdict(e.ifSafe) != result.Undecided || g.verdict(e.ifUnsafe) != result.Undecided) {
		found.UndecidedByFailures = true
		return "the failed runs are what keeps it undecided; mend their cause, and run again with --retry-failed"
	}
	var runs float64
	if e.runsToDecide != nil {
		runs = e.runsToDecide()
	} else {
		runs = float64(found.Runs) * e.shortfall(g.risk)
	}
	if !(runs < mostRuns) {
		return "the estimate is too close to it to say how many runs would decide"
	}
	found.RunsToDecide = int(math.Ceil(roundUp(max(runs, float64(found.Runs+1)))))
	return fmt.Sprintf("about %d runs in all would decide, if the estimate stays where it is", found.RunsToDecide)
}

// shortfall is how many times more runs would bring a bound to the risk.
func (e evidence) shortfall(risk float64) float64 {
	estimate, bound := e.probability.Value, e.ifUnsafe.upper
	if estimate == 0 {
		return bound / risk
	}
	if estimate > risk {
		bound = e.ifSafe.lower
	}
	ratio := (bound - estimate) / (risk - estimate)
	if bound > 0 {
		ratio = math.Log(bound/estimate) / math.Log(risk/estimate)
	}
	return ratio * ratio
}

// counted is the evidence of so many hits among the runs of a result, which are
// independent. It writes the normal bound.
func (g guarantee) counted(found *result.Analysis, hits int, passed []estimators.Binomial) evidence {
	safe := estimators.Binomial{Hits: float64(hits), Runs: float64(found.Runs), Passed: passed}
	unsafe, known := safe, safe
	unsafe.Hits += float64(found.Failed)
	known.Runs -= float64(found.Failed)
	normal, twoSided := result.Value(unsafe.NormalUpper(g.confidence)), (1+g.confidence)/2
	if unsafe.Hits == 0 {
		normal = result.Undefined("the normal approximation says nothing of an event that never occurred")
	}
	found.Interval, found.NormalBound = "clopper-pearson", &normal
	return evidence{
		probability: result.Interval(known.Hits/known.Runs, safe.Lower(twoSided), unsafe.Upper(twoSided), known.Stderr()),
		ifSafe:      limits{safe.Lower(g.confidence), safe.Upper(g.confidence)},
		ifUnsafe:    limits{unsafe.Lower(g.confidence), unsafe.Upper(g.confidence)},
		failedShare: float64(found.Failed) / safe.Runs,
		basis:       "Monte Carlo with the exact binomial bound",
		runsToDecide: func() float64 {
			if safe.Hits > g.risk*safe.Runs {
				return safe.RunsToDecide(g.risk, g.confidence)
			}
			return unsafe.RunsToDecide(g.risk, g.confidence)
		},
	}
}
