package analysis

import (
	"context"
	"fmt"
	"math"

	"alea/internal/estimators"
	"alea/internal/plan"
	"alea/internal/random"
	"alea/internal/result"
	"alea/internal/run"
)

const (
	// leastProbability is where the search for an event ends.
	leastProbability = 1e-30
	// On a plateau the first level doubles until fewestSurvivors are off it, up to
	// plateauSearch times its size, or that of a default subset level if larger.
	// A later level is stirred as many times.
	fewestSurvivors = 10
	plateauSearch   = 4

	genealogyInterval = "genealogy"
)

// splittingRun is a splitting analysis under way.
type splittingRun struct {
	splitting
	session Session
	reader  *eventReader
	walk    *plan.Walk
	key     random.Key
	// lineage digests all that determines the present population.
	lineage           string
	population, spare plan.Population
	// looks counts the populations drawn within the present ceiling.
	looks    int
	ceiling  float64
	estimate estimators.Splitting
	// failed is the probability that the failed runs stand for.
	failed estimators.RareMass
	// passed lists the sizes that the first level outgrew.
	passed         []estimators.Binomial
	approach       approach
	stages, chains int
	levels         []result.Level
	// level is what the chains of the present level have done.
	level chainTally
	// scouted says that a search found no region that the levels lost.
	scouted bool
}

func (s splitting) start(session Session) *splittingRun {
	return &splittingRun{
		splitting: s, session: session, reader: s.reader(), walk: plan.NewWalk(s.problem.Inputs),
		key: random.NewKey(s.problem.Seed, s.method+"1"), looks: 1,
	}
}

func (r *splittingRun) run(ctx context.Context) (*result.Analysis, error) {
	r.session.Expect(r.cost("").Runs)
	reason, err := r.descend(ctx)
	found := r.begin(r.method)
	found.Samples = r.size
	if err == nil && reason == "" && r.needsScouts() {
		var rescued *result.Analysis
		if rescued, err = r.review(ctx); rescued != nil {
			rescued.Samples = r.size
			return rescued, err
		}
		if err == nil && !r.scouted {
			found.Warnf("max_runs ended the search for failure regions that the levels may have lost; raise it, which repeats no run")
		}
	}
	r.reader.account(found, r.reader.Runs, r.maxFailed)
	switch {
	case err != nil:
	case reason != "":
		r.withhold(found, reason)
	default:
		r.report(found)
	}
	return found, err
}

// descend goes from level to level until the event is common, or says why it cannot.
func (r *splittingRun) descend(ctx context.Context) (reason string, err error) {
	if err := r.firstLevel(ctx); err != nil {
		return "", err
	}
	for {
		if reason := r.reader.withheld(r.reader.Runs, r.maxFailed); reason != "" {
			return reason, nil
		}
		cut, hits := r.population.Cut(r.survivors, r.size), len(r.hits())
		if hits > 0 && hits >= len(cut.Survivors) {
			r.pass(hits, r.event.threshold)
			r.trace()
			return "", nil
		}
		chains, reason := r.plan(cut)
		if reason != "" {
			return fmt.Sprintf("the event %s was not reached: %s", r.event, reason), nil
		}
		if err := r.advance(ctx, chains, cut.Pivot); err != nil {
			return "", err
		}
	}
}

// firstLevel draws independent points.
func (r *splittingRun) firstLevel(ctx context.Context) error {
	sample, request := r.randomSample()
	p, formulas := &r.population, []string(nil)
	most, fewest := min(plateauSearch*max(r.size, defaultSubsetSamples), r.maxRuns), min(fewestSurvivors, r.survivors)
	for size := r.size; ; size = min(2*size, most) {
		request.Span = run.Span{First: p.Len(), End: size}
		err := r.session.Evaluate(ctx, request, func(blocks []run.Block) error {
			if formulas == nil {
				formulas = r.event.formulas(blocks[0].Layout)
			}
			p.Scores = r.reader.values(p.Scores, &blocks[0])
			return nil
		})
		if err != nil {
			return err
		}
		for i := request.Span.First; i < size; i++ {
			p.Scores[i], p.Ancestors = r.score(p.Scores[i]), append(p.Ancestors, i)
		}
		if size == most || len(p.Cut(r.survivors, r.size).Survivors) >= fewest || len(r.hits()) >= fewest ||
			r.reader.withheld(size, r.maxFailed) != "" {
			break
		}
		r.passed = append(r.passed, estimators.Binomial{Hits: float64(fewest), Runs: float64(size)})
	}
	p.Points.Resize(p.Len(), len(r.problem.Inputs.Varying()))
	for i := range p.Len() {
		sample.Standard(p.Points.Row(i), i)
	}
	r.estimate, r.level.runs = estimators.NewSplitting(p.Len()), p.Len()
	r.failed.Add(r.reader.Failures.Runs, 1/float64(p.Len()))
	// The threshold is left out, so that events on one output share their levels.
	r.lineage = checkpointKey(r.method+"1", r.size, r.survivors, r.moves, r.event.output, r.event.sign, formulas, p.Len())
	return nil
}

// score orders the values of the output by their nearness to the event. A failed
// run is the farthest: chains never enter one, and report bounds what that hides.
func (r *splittingRun) score(value float64) float64 {
	if math.IsNaN(value) {
		return math.Inf(1)
	}
	return r.event.sign * value
}

// hits lists the points of the population that are in the event.
func (r *splittingRun) hits() (hits []int) {
	for i, score := range r.population.Scores {
		if r.event.margin(r.event.sign*score) < 0 {
			hits = append(hits, i)
		}
	}
	return hits
}

// pass ends a level. The populations that found nothing on a plateau count among its points.
func (r *splittingRun) pass(survivors int, threshold float64) {
	level := result.Level{Threshold: threshold + 0, Fraction: r.estimate.Pass(survivors, r.looks*r.population.Len()), Runs: r.level.runs}
	if r.level.steps > 0 {
		acceptance := float64(r.level.accepted) / float64(r.level.steps)
		level.Acceptance = &acceptance
	}
	r.levels, r.level, r.looks = append(r.levels, level), chainTally{}, 1
}

// plan returns the chains that follow a cut, or why there is no going on.
func (r *splittingRun) plan(cut plan.Cut) (chains []plan.Chain, reason string) {
	value := r.event.sign*cut.Worst + 0
	switch {
	case len(cut.Survivors) > 0:
		r.pass(len(cut.Survivors), value)
		r.ceiling, chains = cut.Ceiling, r.stage(cut.Survivors, r.size, r.key.Derive(r.stages).Derive(-1))
		r.approach.note(r.estimate.Probability, cut.Worst-r.event.sign*r.event.threshold)
	case r.stages > 0 && r.looks <= plateauSearch:
		r.looks, chains = r.looks+1, plan.StirStage(r.size, r.stirs)
	default:
		return nil, fmt.Sprintf("%s stays at %.6g, which gives no direction to follow; use an output that varies on the way to the event, or method: monte-carlo",
			r.event.output, value)
	}
	runs := r.reader.Runs
	for _, chain := range chains {
		runs += chain.Steps
	}
	switch {
	case r.approach.stalled():
		return nil, fmt.Sprintf("%s levels off at %.6g, so the event may be impossible", r.event.output, value)
	case r.estimate.Probability < leastProbability:
		return nil, fmt.Sprintf("%s has only come to %.6g where the search ends, at levels rarer than %g", r.event.output, value, leastProbability)
	case runs > r.maxRuns:
		return nil, fmt.Sprintf("%s has come to %.6g, and the next level would pass max_runs (%d); raise it, which repeats no run", r.event.output, value, r.maxRuns)
	}
	r.session.Expect(min(runs+r.runsFor(r.approach.remaining(r.estimate.Probability, r.risk)*float64(r.survivors)/float64(r.size)), r.maxRuns))
	return chains, ""
}

// trace tells the estimate from which first-level points those in the event descend.
func (r *splittingRun) trace() {
	ancestors := r.hits()
	for i, hit := range ancestors {
		ancestors[i] = r.population.Ancestors[hit]
	}
	r.estimate.Trace(ancestors)
}
