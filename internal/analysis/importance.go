package analysis

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"alea/internal/document"
	"alea/internal/law"
	"alea/internal/limitstate"
	"alea/internal/result"
)

// The searches that the option around may name, besides a form analysis or a surrogate.
const (
	aroundDesignPoints = "design-points"
	aroundCrossEntropy = "cross-entropy"
)

const (
	// Unless it is given, the sample has a size in this range that the pilots expect
	// to be worth wantedHits points of equal weight in the event.
	defaultImportanceSamples, mostDefaultSamples, wantedHits = 2000, 20_000, 150
	// leastImportanceSamples is the smallest sample whose weights can be judged.
	leastImportanceSamples = 50
)

// importance samples a probability from a law that is centred on its event.
type importance struct {
	guarantee
	samples int
	// sized says that samples was given.
	sized   bool
	explain explain
	around  string
	// form finds the design points. It is nil for the cross-entropy method.
	form *form
	// space is that in which it searches.
	space law.Space
	// guide, unless nil, is the surrogate on which the regions are first looked for.
	guide *sharedFit
	// guidedByForm says that around names a form analysis, which runs on the guide.
	guidedByForm bool
	// level is that of the limits. It is the confidence, or higher where they need a margin.
	level float64
}

func decodeImportance(options *document.Node, problem Problem) Method {
	m := &importance{
		guarantee: decodeGuarantee(options, problem, "samples", "around", "explain"),
		explain:   decodeExplain(options.Get("explain"), problem),
	}
	m.samples = options.Get("samples").Int(defaultImportanceSamples, leastImportanceSamples, math.MaxInt/2)
	// A seed can bring about the event anywhere, even where the weights are heavy and
	// the sample is thin. Its limits then fail twice as often as their level says.
	if m.level = m.confidence; slices.ContainsFunc(problem.Inputs.Inputs(), isSeed) {
		m.level = cautious(m.confidence)
	}
	m.decodeAround(options)
	if m.sized = options.Get("samples").Present(); m.sized && m.samples > m.maxRuns {
		options.Get("samples").Errorf("samples is %d, more than max_runs (%d)", m.samples, m.maxRuns)
	} else if least := limitstate.PilotRuns(m.dimension()) + leastImportanceSamples; m.maxRuns < least {
		options.Get("max_runs").Errorf("importance sampling needs at least %d runs for %d inputs, and max_runs is %d; about %d would serve",
			least, m.dimension(), m.maxRuns, m.searchRuns()+m.samples)
	}
	return m
}

// cautious is a level with a fifth of the chance of error.
func cautious(confidence float64) float64 { return 1 - (1-confidence)/5 }

func (m *importance) dimension() int { return len(m.problem.Inputs.Varying()) }

// searchRuns is about what it costs to build the law, for an event of one part.
func (m *importance) searchRuns() int {
	runs := limitstate.PilotRuns(m.dimension()) + limitstate.HuntScouts
	if m.guide != nil {
		return runs
	}
	if m.form == nil {
		return runs + 3*limitstate.PilotRuns(m.dimension())
	}
	return runs + limitstate.SearchRuns(m.dimension(), m.form.starts)
}

// Cost implements Method.
func (m *importance) Cost() Cost {
	cost := Cost{
		Runs:   min(m.samples+m.searchRuns(), m.maxRuns),
		Detail: fmt.Sprintf("%d samples, after a search of about %d runs", m.samples, m.searchRuns()),
	}
	if !m.sized {
		cost.Detail += fmt.Sprintf("; up to %d samples if their weights are uneven", mostDefaultSamples)
	}
	if m.form != nil && (m.form.event.output != m.event.output || m.form.event.sign != m.event.sign || m.form.event.threshold != m.event.threshold) {
		cost.Notes = append(cost.Notes, fmt.Sprintf("%s is about another event, %s, so its design points may be a poor start", m.around, m.form.event))
	}
	return cost
}

// Run implements Method.
func (m *importance) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	found := m.begin("importance")
	b := &batches{session: session, reader: m.reader(), limit: m.maxRuns - leastImportanceSamples, reserve: m.samples}
	proposal, err := m.buildLaw(ctx, b, found)
	if err == nil {
		return found, m.sample(ctx, b, proposal, found)
	}
	reason := b.reader.account(found, 1, math.Inf(1))
	switch {
	case errors.Is(err, errOutOfRuns):
		reason = fmt.Sprintf("max_runs (%d) ended the search for the event's regions, without which no bound holds; raise it, which repeats no run", m.maxRuns)
	case errors.Is(err, limitstate.ErrScattered):
		reason = err.Error() + ", so no bound would hold; use method: subset, which needs no such law"
	case !errors.Is(err, limitstate.ErrNotReached):
		return found, err
	case reason == "":
		reason = err.Error() + "; check the event, or use method: subset, or monte-carlo, which gives a bound from no hit"
	}
	m.withhold(found, reason)
	return found, nil
}

// buildLaw returns the law to sample from. It does not depend on the size of the sample.
func (m *importance) buildLaw(ctx context.Context, b *batches, found *result.Analysis) (none limitstate.Proposal, err error) {
	var centres [][]float64
	if m.guide != nil {
		centres, err = m.guidedCentres(ctx, b, found)
	} else {
		centres, err = m.designPoints(ctx, b)
	}
	if err != nil {
		return none, err
	}
	if found.Around = m.around; len(centres) == 0 {
		found.Around = aroundCrossEntropy
	}
	proposal, err := m.adapter(ctx, b, "pilot1", len(centres)).Run(centres)
	if err != nil {
		return none, err
	}
	return m.record(b, proposal)
}

// record returns the law as it was first computed, whatever this processor's rounding.
func (m *importance) record(b *batches, proposal limitstate.Proposal) (none limitstate.Proposal, err error) {
	numbers, err := b.session.Decisions.Decide(b.history+".law", proposal.Numbers)
	if err != nil {
		return none, err
	}
	return limitstate.ProposalOf(numbers, m.dimension()), nil
}

// designPoints returns them in standard space, or none if they say nothing of
// where the event lies.
func (m *importance) designPoints(ctx context.Context, b *batches) ([][]float64, error) {
	if m.form == nil {
		return nil, nil
	}
	b.reader.event = m.form.event
	search, err := m.form.search(ctx, b, m.space)
	if b.reader.event = m.event; err != nil || search.Inside || search.Undercut() > 0 {
		return nil, err
	}
	var centres [][]float64
	for _, point := range search.Points {
		u := point.U()
		if _, normal := m.space.Axis.(law.Normal); !normal {
			x := make([]float64, len(m.problem.Inputs.Inputs()))
			m.space.From(x, u)
			m.problem.Inputs.ToStandard(u, x)
		}
		centres = append(centres, u)
	}
	return centres, nil
}
