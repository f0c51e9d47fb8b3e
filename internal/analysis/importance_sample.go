package analysis

import (
	"context"
	"fmt"
	"math"
	"strconv"

	"alea/internal/estimators"
	"alea/internal/limitstate"
	"alea/internal/random"
	"alea/internal/result"
	"alea/internal/run"
)

// weightedSample is an importance sample under way.
type weightedSample struct {
	size int
	// runsPerHit is the pilots' view of the weights, which luck in the sample cannot flatter.
	runsPerHit float64
	// hits are the points in the event, and unsafe those and the failed runs.
	hits, unsafe estimators.WeightedHits
	failing      estimators.FailingSample
}

// stream is named for the law alone, so that a larger sample goes on from a smaller.
func (m *importance) stream(proposal limitstate.Proposal) (name string, key random.Key) {
	name = "importance1." + digestNumbers(proposal.Mixture.Numbers())
	return name, random.NewKey(m.problem.Seed, name)
}

// sample draws from the law and concludes.
func (m *importance) sample(ctx context.Context, b *batches, proposal limitstate.Proposal, found *result.Analysis) error {
	before, mixture, samples := b.reader.eventTally, proposal.Mixture, m.samples
	if !m.sized {
		samples = max(samples, 1000*int(math.Ceil(min(wantedHits*proposal.RunsPerHit, mostDefaultSamples)/1000)))
	}
	planned := min(samples, m.maxRuns-before.Runs)
	b.session.Expect(before.Runs + planned)
	stream, key := m.stream(proposal)
	u := make([]float64, m.dimension())
	s := weightedSample{runsPerHit: proposal.RunsPerHit}
	s.hits.Foreseen, s.unsafe.Foreseen, found.Regions = proposal.Heaviest, proposal.Heaviest, proposal.Regions
	request := requestEach(stream, planned, func(point []float64, index int) {
		mixture.Draw(u, key.Derive(index))
		b.space.place(point, u)
	})
	var margins []float64
	err := b.session.Evaluate(ctx, request, func(blocks []run.Block) error {
		margins = b.reader.margins(margins[:0], &blocks[0])
		for _, margin := range margins {
			if !(margin >= 0) || b.space.hierarchical {
				if mixture.Draw(u, key.Derive(s.size)); !b.space.isValid(u) {
					margin = math.NaN()
				}
				s.add(u, margin, math.Exp(mixture.LogWeight(u)), m.explain.wanted)
			}
			s.size++
		}
		return nil
	})
	b.reader.account(found, 1, math.Inf(1))
	found.Samples, found.EffectiveHits = s.size, int(s.hits.Worth())
	if err != nil {
		if s.doubt() == "" {
			probability := s.estimate(m.level)
			found.Probability = &probability
		}
		return err
	}
	if planned < samples {
		found.Warnf("max_runs left room for %d of the %d samples", planned, samples)
	}
	// The search goes far out on purpose, so its failed runs are not held against max_failed.
	own := *b.reader
	own.Runs, own.Failures.Runs = own.Runs-before.Runs, own.Failures.Runs-before.Failures.Runs
	m.judge(found, &s, own.withheld(planned, m.maxFailed))
	return nil
}

func (s *weightedSample) add(u []float64, margin, weight float64, explained bool) {
	if !(margin >= 0) {
		s.unsafe.Add(weight)
	}
	if margin < 0 {
		if s.hits.Add(weight); explained {
			s.failing.Add(u, weight, s.size)
		}
	}
}

// estimate counts the failed runs against each end of its interval, as the bounds do.
func (s *weightedSample) estimate(confidence float64) result.Estimate {
	probability, stderr := s.hits.Estimate(s.size)
	return result.Interval(probability, s.hits.Lower(s.size, (1+confidence)/2), s.unsafe.Upper(s.size, (1+confidence)/2), stderr)
}

// doubt says why the sample cannot vouch for its own error, or nothing. A few
// weights that outweigh the rest tell of heavier ones that were not drawn.
func (s *weightedSample) doubt() string {
	const fewest, few = 3, 6
	worth := s.hits.Worth()
	tail, _ := s.hits.Tail()
	switch {
	case s.hits.Count < fewest:
		return fmt.Sprintf("only %d of the %d samples fell in the event", s.hits.Count, s.size)
	case float64(s.size) < (few+s.runsPerHit/20)*s.runsPerHit: // the pilots, too, flatter a poor law
		return fmt.Sprintf("%d samples are too few: the pilot samples show that about %.0f are worth one point in the event", s.size, s.runsPerHit)
	case worth < few && tail > 1.3:
		return fmt.Sprintf("the weights are too uneven to be trusted: the %d samples in the event are worth %.0f equal ones", s.hits.Count, worth)
	}
	return ""
}

func (m *importance) judge(found *result.Analysis, s *weightedSample, reason string) {
	if reason == "" && s.doubt() != "" {
		reason = s.doubt() + "; raise samples, which repeats no run, or use method: subset"
	}
	if reason != "" {
		m.withhold(found, reason)
		return
	}
	if worth := s.hits.Worth(); worth < min(30, float64(s.hits.Count)/8) {
		found.Warnf("the weights are uneven, which widens the bound: the %d samples in the event are worth %.0f equal ones; raise samples, which repeats no run", s.hits.Count, worth)
	}
	bounds := func(w *estimators.WeightedHits) limits {
		return limits{w.Lower(s.size, m.level), w.Upper(s.size, m.level)}
	}
	regions := "one"
	if found.Regions > 1 {
		regions = strconv.Itoa(found.Regions)
	}
	e := evidence{
		probability: s.estimate(m.level), ifSafe: bounds(&s.hits), ifUnsafe: bounds(&s.unsafe), basis: "importance sampling",
		conditions: []string{fmt.Sprintf(
			"the event has no likely region besides the %s that the sample covers: a search for others found none, but can miss one that is narrow or enclosed", regions)},
	}
	e.runsToDecide = func() float64 { return float64(found.Runs-s.size) + float64(s.size)*e.shortfall(m.risk) }
	m.conclude(found, e)
	m.explain.report(found, &s.failing)
}
