package analysis

import (
	"fmt"
	"math"

	"alea/internal/estimators"
	"alea/internal/plan"
	"alea/internal/result"
)

// estimate returns what the runs read so far show, and whether the windows held
// every rank that this needs. An unfinished sample gets no bound: one looked at
// whenever it pleases would not have its confidence.
func (r *quantileRun) estimate(finished bool) (found *result.Analysis, exact bool) {
	found = &result.Analysis{
		Method: "quantile", State: result.Running, Runs: r.reader.Rows, Failed: r.reader.Failures.Runs,
		Warnings: append(r.notes(), r.lossWarnings()...), Confidence: r.confidence, Samples: r.reader.Rows, Sampler: plan.Random,
	}
	if finished {
		found.State = result.Finished
		if found.Reason = r.withheld(); found.Reason != "" {
			found.State = result.Inconclusive
		} else {
			found.Conditions = r.conditions()
		}
	}
	order := orderStatistics{runs: r.reader.Rows, lost: r.reader.dropped()}
	ranks := r.planRanks()
	var constants []string
	for i, name := range r.reader.Shape.Components() {
		order.windows = r.windows[i*len(r.centres()):][:len(r.centres())]
		bounds := result.QuantileBounds{Level: r.level, Side: r.side}
		if found.Reason != "" {
			bounds.Quantile, bounds.Bound = new(result.Undefined(found.Reason)), new(result.Undefined(found.Reason))
			if r.side == sideBoth {
				bounds.LowerBound = bounds.Bound
			}
		} else {
			bounds.Quantile = new(result.Interval(order.at(ranks.empirical), order.below(ranks.low), order.above(ranks.high), math.NaN()))
		}
		if found.State == result.Finished {
			r.bound(&bounds, name, &order, ranks)
			if order.constant() {
				constants = append(constants, name)
			}
		}
		found.Outputs.Add(name, &result.Output{QuantileBounds: bounds})
	}
	warnOf(found, constants, "every run gave the same value of %s; check that the inputs reach the model, through its template or command")
	return found, !order.missed
}

// quantileRanks are those of the empirical quantile, among the runs that gave a
// value, and of its interval and of the bounds, among all.
type quantileRanks struct{ empirical, low, high, lower, upper int }

func (r *quantileRun) planRanks() quantileRanks {
	n, eachSide := r.reader.Rows, (1+r.confidence)/2
	ranks := quantileRanks{
		empirical: estimators.EmpiricalRank(r.reader.complete(), r.level),
		low:       n + 1 - estimators.WilksRank(n, 1-r.level, eachSide),
		high:      estimators.WilksRank(n, r.level, eachSide),
	}
	ranks.lower, ranks.upper = r.ranks(n)
	return ranks
}

func (r *quantileRun) lossWarnings() (warnings []string) {
	if failed := &r.reader.Failures; failed.Runs > 0 {
		warnings = append(warnings, fmt.Sprintf("%d of %d runs failed; they count against the bound, and the empirical quantile leaves them out: %s",
			failed.Runs, r.reader.Rows, failed.describe(r.problem.Inputs)))
	}
	if r.reader.Misfits > 0 {
		warnings = append(warnings, fmt.Sprintf("%d of %d runs count as failed for the length of a vector output: run %s",
			r.reader.Misfits, r.reader.Rows, r.reader.FirstMisfit))
	}
	return warnings
}

// withheld says why the whole sample gives no bound, or nothing.
func (r *quantileRun) withheld() string {
	n, lost := r.reader.Rows, r.reader.dropped()
	// From this share of failed runs on, more runs only bring more failures.
	hopeless := map[string]float64{sideUpper: 1 - r.level, sideLower: r.level, sideBoth: (1 - r.level) / 2}[r.side]
	share := float64(lost) / float64(n)
	const noBound = "no bound: %d of %d runs failed, and a failed run may hide any value; mend them and use --retry-failed"
	switch needed := r.leastSamples(lost); {
	case n < needed && share >= hopeless:
		return fmt.Sprintf(noBound+", since no sample is large enough if %s or more fail", lost, n, percentage(hopeless))
	case n < needed:
		return fmt.Sprintf(noBound+", or raise samples to %d, which is enough if no more fail", lost, n, needed)
	case share > r.maxFailed:
		return fmt.Sprintf("%d of %d runs failed (%.3g%%), more than max_failed allows (%.3g%%); mend them, or raise max_failed, which needs no new run",
			lost, n, 100*share, 100*r.maxFailed)
	}
	return ""
}

func (r *quantileRun) bound(bounds *result.QuantileBounds, name string, order *orderStatistics, ranks quantileRanks) {
	var claim string
	span := order.at(min(ranks.high, order.runs-order.lost)) - order.at(max(ranks.low-order.lost, 1))
	switch r.side {
	case sideUpper:
		bounds.Bound, bounds.Rank = new(result.Value(order.above(ranks.upper))), ranks.upper
		claim = fmt.Sprintf("%s is at most %s with a probability of at least %s", name,
			roundOutwards(bounds.Bound.Value, 1, span), percentage(r.level))
	case sideLower:
		bounds.Bound, bounds.Rank = new(result.Value(order.below(ranks.lower))), ranks.lower
		claim = fmt.Sprintf("%s is at least %s with a probability of at least %s", name,
			roundOutwards(bounds.Bound.Value, -1, span), percentage(1-r.level))
	default:
		bounds.Bound, bounds.Rank = new(result.Value(order.above(ranks.upper))), ranks.upper
		bounds.LowerBound, bounds.LowerRank = new(result.Value(order.below(ranks.lower))), ranks.lower
		span = bounds.Bound.Value - bounds.LowerBound.Value
		claim = fmt.Sprintf("%s lies from %s to %s with a probability of at least %s", name,
			roundOutwards(bounds.LowerBound.Value, -1, span), roundOutwards(bounds.Bound.Value, 1, span), percentage(r.level))
	}
	basis := fmt.Sprintf("%d runs", order.runs)
	if order.runs == 1 {
		basis = "1 run"
	}
	bounds.Statement = fmt.Sprintf("With %s confidence, %s (Wilks's method, %s).", percentage(r.confidence), claim, basis)
}

func (r *quantileRun) conditions() []string {
	conditions := []string{"the inputs follow the laws in the campaign file, and the model stands for the real system", "the size of the sample and the seed were not chosen by looking at the bound"}
	if r.reader.Shape.Width() > 1 {
		conditions = append(conditions, "each output's statement is taken alone: the confidence is not that of all of them at once")
	}
	if lost := r.reader.dropped(); lost > 0 {
		conditions = append(conditions, fmt.Sprintf("the runs that failed (%d) may have had any value: they count as beyond each bound", lost))
	}
	return conditions
}

// orderStatistics reads the sorted values of one output from its windows.
type orderStatistics struct {
	windows []estimators.OrderWindow
	// lost counts the runs that gave no value.
	runs, lost int
	// missed says that a rank was in no window.
	missed bool
}

// at returns the value of a rank among the runs that gave one, or NaN.
func (o *orderStatistics) at(rank int) float64 {
	if rank < 1 || rank > o.runs-o.lost {
		return math.NaN()
	}
	for w := range o.windows {
		if value, kept := o.windows[w].At(rank); kept {
			return value
		}
	}
	o.missed = true
	return math.NaN()
}

// above is the most that the run of a rank can be: the lost runs are then the largest.
func (o *orderStatistics) above(rank int) float64 { return o.at(rank) }

// below is the least that it can be.
func (o *orderStatistics) below(rank int) float64 { return o.at(rank - o.lost) }

// constant reports whether there are several values, and all the same.
func (o *orderStatistics) constant() bool {
	least, _ := o.windows[0].At(1)
	largest, _ := o.windows[0].At(o.runs - o.lost)
	return o.runs-o.lost > 1 && least == largest
}
