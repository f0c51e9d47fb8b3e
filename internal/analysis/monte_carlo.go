package analysis

import (
	"context"
	"fmt"
	"math"
	"sort"

	"alea/internal/document"
	"alea/internal/estimators"
	"alea/internal/plan"
	"alea/internal/result"
	"alea/internal/run"
)

const (
	defaultMonteCarloSamples = 10_000
	firstMonteCarloTest      = 100
)

// monteCarlo counts an event among independent runs.
type monteCarlo struct {
	guarantee
	explain explain
	// asked is the option samples, which max_runs may have cut down to size.
	asked, size int
	// stopCov ends the sampling once the relative standard error is that small.
	stopCov float64
}

func decodeMonteCarlo(options *document.Node, problem Problem) Method {
	m := &monteCarlo{guarantee: decodeGuarantee(options, problem, "samples", "stop", "explain"), asked: defaultMonteCarloSamples}
	m.explain = decodeExplain(options.Get("explain"), problem)
	if stop := options.Get("stop").Keys("cov"); stop.IsMapping() {
		m.stopCov, m.asked = stop.Require("cov").Between(0, 0, 1), defaultCap
		if options.Get("max_runs").Present() {
			m.asked = min(m.maxRuns, maxSamples)
		}
	}
	m.asked = options.Get("samples").Int(m.asked, 1, maxSamples)
	m.size = min(m.asked, m.maxRuns)
	if problem.given != nil {
		m.size = problem.given.sample(options, problem.Inputs, 1)
		m.asked, m.stopCov = m.size, 0
	}
	return m
}

// Cost implements Method.
func (m *monteCarlo) Cost() Cost {
	cost := Cost{Runs: m.size, AtMost: m.stopCov > 0, Detail: "independent random points"}
	if m.stopCov > 0 {
		cost.Detail = fmt.Sprintf("until the event has occurred about %.0f times", math.Ceil(1/(m.stopCov*m.stopCov)))
	} else {
		cost.Notes = cutNote(m.size, m.asked)
	}
	if least := math.Ceil(math.Log1p(-m.confidence) / math.Log1p(-m.risk)); m.risk > 0 && float64(m.size) < least {
		cost.Notes = append(cost.Notes, fmt.Sprintf(
			"%d runs cannot guarantee a risk of %s: that takes %.0f even if the event never occurs; raise samples, or use method: subset",
			m.size, showProbability(m.risk), least))
	}
	return cost
}

// nextMonteCarloTest gives the sizes at which the stopping test is made. They grow by a
// quarter, and depend on nothing that was run.
func nextMonteCarloTest(size int) int { return max(size+size/4, firstMonteCarloTest) }

// stage returns the first size, from that many runs up, at which the method looks
// at its results.
func (m *monteCarlo) stage(runs int) int {
	if m.stopCov == 0 {
		return m.size
	}
	size := firstMonteCarloTest
	for size < runs {
		size = nextMonteCarloTest(size)
	}
	return min(size, m.size)
}

// enough is the fewest hits that stop a sample of that size.
func (m *monteCarlo) enough(size int) int {
	return sort.Search(size, func(hits int) bool {
		return 1-float64(hits)/float64(size) <= m.stopCov*m.stopCov*float64(hits)
	})
}

// passed lists the stopping tests before a size.
func (m *monteCarlo) passed(runs int) (tests []estimators.Binomial) {
	for size := firstMonteCarloTest; m.stopCov > 0 && size < runs; size = nextMonteCarloTest(size) {
		tests = append(tests, estimators.Binomial{Hits: float64(m.enough(size)), Runs: float64(size)})
	}
	return tests
}

// monteCarloRun is a Monte Carlo analysis under way.
type monteCarloRun struct {
	*monteCarlo
	sample     *plan.Sample
	reader     *eventReader
	hits       int
	failing    estimators.FailingSample
	saver      saver
	margins, u []float64
}

// monteCarloCheckpoint is the state of a monteCarloRun between two runs.
type monteCarloCheckpoint struct {
	Tally   eventTally
	Hits    int
	Failing estimators.FailingSample
}

// Run implements Method.
func (m *monteCarlo) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	sample, request := m.randomSample()
	r := &monteCarloRun{monteCarlo: m, sample: sample, reader: m.reader(), u: make([]float64, len(m.problem.Inputs.Varying()))}
	var test []any // a state stands for the stopping tests that it has passed
	if m.stopCov > 0 {
		request.Ahead, test = m.size, []any{m.stopCov, m.maxFailed, m.size}
	}
	r.saver = saver{Checkpoints: session.Checkpoints, key: checkpointKey("monte-carlo1", sample.Stream, m.event, m.problem.Outputs, m.explain.wanted, test)}
	r.restore()
	for end := m.stage(r.reader.Runs); ; end = m.stage(end + 1) {
		request.Span = run.Span{First: r.reader.Runs, End: end}
		err := session.Evaluate(ctx, request, r.consume)
		if err == nil && end < m.size && !r.settled() && r.reader.withheld(m.size, m.maxFailed) == "" {
			continue
		}
		if err == nil {
			err = r.save()
		}
		return r.report(err == nil), err
	}
}

func (r *monteCarloRun) settled() bool { return r.hits >= r.enough(r.reader.Runs) }

func (r *monteCarloRun) restore() {
	var state monteCarloCheckpoint
	if r.saver.load(&state) && state.Tally.Runs <= r.size && state.Tally.Failures.fits(r.problem.Inputs) {
		r.reader.eventTally, r.hits, r.failing, r.saver.rows = state.Tally, state.Hits, state.Failing, state.Tally.Runs
	}
}

func (r *monteCarloRun) save() error {
	return r.saver.save(r.reader.Runs, monteCarloCheckpoint{r.reader.eventTally, r.hits, r.failing})
}

func (r *monteCarloRun) consume(blocks []run.Block) error {
	r.margins = r.reader.margins(r.margins[:0], &blocks[0])
	for i, margin := range r.margins {
		if !(margin < 0) {
			continue
		}
		if r.hits++; r.explain.wanted {
			if r.problem.given != nil {
				r.problem.Inputs.ToStandard(r.u, blocks[0].Inputs.Row(i))
			} else {
				r.sample.Standard(r.u, blocks[0].First+i)
			}
			r.failing.Add(r.u, 1, blocks[0].First+i)
		}
	}
	if !r.saver.Due() {
		return nil
	}
	return r.save()
}

// report gives a bound only for a complete sample: one read at a moment of the
// user's choosing would not hold.
func (r *monteCarloRun) report(complete bool) *result.Analysis {
	found := r.begin("monte-carlo")
	if r.stopCov == 0 {
		found.Warnings = append(found.Warnings, cutNote(r.size, r.asked)...)
	}
	reason := r.reader.account(found, r.reader.Runs, r.maxFailed)
	found.Samples, found.Hits = found.Runs, &r.hits
	if reason != "" || found.Runs == 0 {
		if found.Hits = nil; complete {
			r.withhold(found, reason)
		}
		return found
	}
	e := r.counted(found, r.hits, r.passed(found.Runs))
	if !complete {
		found.Probability, found.NormalBound = &e.probability, nil
		return found
	}
	r.conclude(found, e)
	if r.stopCov > 0 && !r.settled() {
		found.Warnf("the sample ended at its cap of %d runs with %d hits, before reaching a cov of %g; the bound holds all the same", r.size, r.hits, r.stopCov)
	}
	r.explain.report(found, &r.failing)
	return found
}
