package analysis

import (
	"context"
	"errors"
	"fmt"

	"alea/internal/limitstate"
	"alea/internal/result"
)

// enoughFirstHits is how many points in the event the first level must expect, to
// have met every region that matters by itself.
const enoughFirstHits = 10

// needsScouts reports whether the levels may have lost a failure region. They lose one
// that the output gives no early sign of, and nothing in their own sample shows it.
func (r *splittingRun) needsScouts() bool {
	return r.scout && r.stages > 0 && r.estimate.Probability*float64(r.size) < enoughFirstHits
}

// review checks the levels by scouts. If they lost a region, or all but one or two of
// their families, it returns the result of importance sampling instead; otherwise nil.
func (r *splittingRun) review(ctx context.Context) (*result.Analysis, error) {
	const fewestFamilies, manySurvivors = 2.5, 50
	b := &batches{session: r.session, reader: r.reader, limit: r.maxRuns - leastImportanceSamples}
	adapter := r.adapter(ctx, b, "scout1", r.lineage, r.event.threshold, r.event.inclusive)
	lost, err := r.audit(adapter)
	if errors.Is(err, errOutOfRuns) {
		return nil, nil
	}
	// Who asks for small levels has chosen a wide bound over more runs.
	thin := r.estimate.Families() < fewestFamilies && r.survivors >= manySurvivors && len(adapter.Seeds) < adapter.Dimension
	if r.scouted = err == nil; err != nil || !lost && !thin {
		return nil, err
	}
	found, err := r.rescue(ctx, b, adapter)
	cause := "scouts found a part of the event that they had missed"
	if !lost {
		if err != nil || found.State == result.Inconclusive {
			return nil, err
		}
		cause = "their failing points descend from too few first-level points for a useful bound"
	}
	found.Warnf("the levels came to %s, but %s, so importance sampling took over; if %s is the least of several margins, put them on like scales",
		showProbability(roundUp(r.estimate.Probability)), cause, r.event.output)
	return found, err
}

// audit looks for a lost region that would break the bound. No run of it depends on
// the confidence or the risk.
func (r *splittingRun) audit(adapter *limitstate.Adapter) (lost bool, err error) {
	const confidence = 0.95
	var failing [][]float64
	for _, hit := range r.hits() {
		failing = append(failing, r.population.Points.Row(hit))
	}
	p := r.estimate.Probability
	_, upper := r.estimate.Bounds(confidence)
	return adapter.Audit(failing, p, min(upper-p, p)/2+r.failed.Upper(confidence))
}

// rescue concludes by importance sampling, around the regions that the levels found
// and those that they lost.
func (r *splittingRun) rescue(ctx context.Context, b *batches, adapter *limitstate.Adapter) (*result.Analysis, error) {
	m, found := &importance{guarantee: r.guarantee, samples: defaultImportanceSamples, explain: r.explain}, r.begin(r.method)
	// The levels have spent most of the chance of error, and these limits are narrow anyway.
	m.level = cautious(r.confidence)
	b.reserve, found.Around = m.samples, "levels"
	proposal, err := adapter.Cover()
	if err == nil {
		proposal, err = m.record(b, proposal)
	}
	if err != nil {
		r.reader.account(found, r.reader.Runs, r.maxFailed)
	} else if err = m.sample(ctx, b, proposal, found); found.State != result.Inconclusive {
		return found, err
	}
	switch {
	case errors.Is(err, errOutOfRuns), err == nil && found.Runs == r.maxRuns:
		r.withhold(found, fmt.Sprintf("the levels lost a failure region, and max_runs (%d) leaves too few runs to measure it; raise it, which repeats no run", r.maxRuns))
	case err == nil && adapter.Crashes():
		r.withhold(found, "scouts found a region where the runs fail, which may be likelier than the event; mend the runs, or raise max_failed, which repeats no run")
	case err == nil, errors.Is(err, limitstate.ErrScattered), errors.Is(err, limitstate.ErrNotReached):
		r.withhold(found, "the levels lost a failure region, and importance sampling could not measure it; give each mode of failure its own analysis, or use method: monte-carlo")
	default:
		return found, err
	}
	return found, nil
}
