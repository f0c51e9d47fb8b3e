package analysis

import (
	"fmt"

	"alea/internal/document"
	"alea/internal/estimators"
	"alea/internal/plan"
)

// The sides of a quantile's bound.
const (
	sideUpper = "upper"
	sideLower = "lower"
	sideBoth  = "both"
)

// quantile bounds a quantile of each output by an order statistic (Wilks 1941).
type quantile struct {
	common
	level float64
	side  string
	// asked is the option samples, which max_runs may have cut down to samples.
	samples, asked int
}

func decodeQuantile(options *document.Node, problem Problem) Method {
	q := &quantile{common: decodeCommon(options, problem, "level", "side", "samples", "sampler")}
	q.level = options.Get("level").Between(0.95, 0, 1)
	q.side = options.Get("side").OneOf(sideUpper, sideUpper, sideLower, sideBoth)
	if sampler := options.Get("sampler"); sampler.OneOf(plan.Random, plan.Samplers...) != plan.Random {
		sampler.Errorf("Wilks's bound holds only for independent points; use sampler: random, or leave the key out")
	}
	requireVarying(options, problem.Inputs, "a quantile")
	least := q.leastSamples(0)
	q.asked = options.Get("samples").Int(least, 1, maxSamples)
	q.samples = min(q.asked, q.maxRuns)
	switch {
	case options.Failed():
	case problem.given != nil:
		q.samples = problem.given.sample(options, problem.Inputs, least)
		q.asked = q.samples
	case least > maxSamples:
		options.Get("level").Errorf("%s needs more than %d runs; for so rare an event, use method: subset", q.goal(), maxSamples)
	case q.asked < least:
		options.Get("samples").Errorf("samples must be at least %d for %s; got %d", least, q.goal(), q.asked)
	case q.samples < least:
		options.Get("max_runs").Errorf("max_runs must be at least %d for %s; got %d", least, q.goal(), q.maxRuns)
	}
	return q
}

func (q *quantile) goal() string {
	goal := fmt.Sprintf("an upper bound on the %s quantile", percentage(q.level))
	switch q.side {
	case sideLower:
		goal = fmt.Sprintf("a lower bound on the %s quantile", percentage(q.level))
	case sideBoth:
		goal = fmt.Sprintf("an interval that holds %s of the values", percentage(q.level))
	}
	return fmt.Sprintf("%s at %s confidence", goal, percentage(q.confidence))
}

// leastSamples is the least sample that gives a bound in spite of so many failed runs.
func (q *quantile) leastSamples(failed int) int {
	switch q.side {
	case sideLower:
		return estimators.WilksSamples(1-q.level, q.confidence, 1+failed)
	case sideBoth:
		return estimators.WilksSamples(q.level, q.confidence, 2*(1+failed))
	}
	return estimators.WilksSamples(q.level, q.confidence, 1+failed)
}

// ranks returns those of the bounds among n runs, on the sides that have one.
func (q *quantile) ranks(n int) (lower, upper int) {
	switch q.side {
	case sideLower:
		return n + 1 - estimators.WilksRank(n, 1-q.level, q.confidence), 0
	case sideBoth:
		// What two order statistics hold depends only on how far apart they are.
		lower = (n + 1 - estimators.WilksRank(n, q.level, q.confidence)) / 2
		return lower, n + 1 - lower
	}
	return 0, estimators.WilksRank(n, q.level, q.confidence)
}

// Cost implements Method.
func (q *quantile) Cost() Cost {
	cost := Cost{Runs: q.samples, Detail: "random points for " + q.goal(), Notes: q.notes()}
	if spare := q.leastSamples(1); q.samples < spare {
		cost.Notes = append(cost.Notes, fmt.Sprintf("a single failed run would leave no bound; samples: %d can bear one", spare))
	}
	return cost
}

func (q *quantile) notes() []string {
	notes := append([]string{}, cutNote(q.samples, q.asked)...)
	if q.side == sideLower && q.level > 0.5 {
		notes = append(notes, fmt.Sprintf("this bounds the %[1]s quantile from below; for a limit that %[1]s of the values stay above, use level: %.12[2]g",
			percentage(q.level), 1-q.level))
	}
	return notes
}
