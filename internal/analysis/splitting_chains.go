package analysis

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strconv"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"alea/internal/plan"
	"alea/internal/random"
	"alea/internal/run"
)

// maxChainsAtOnce bounds the goroutines of a level, and so its runs in flight.
const maxChainsAtOnce = 4096

// chainTally is what some chains did.
type chainTally struct {
	steps, accepted, runs int
	// plain counts the steps that say how well the walk's step suits the level.
	plain, plainAccepted int
}

func (t *chainTally) add(other chainTally) {
	t.steps, t.accepted, t.runs = t.steps+other.steps, t.accepted+other.accepted, t.runs+other.runs
	t.plain, t.plainAccepted = t.plain+other.plain, t.plainAccepted+other.plainAccepted
}

// chainRecord is what one chain did.
type chainRecord struct {
	chainTally
	// path digests which steps it took.
	path   random.Key
	failed []failedStep
}

type failedStep struct {
	id     run.ID
	point  []float64
	misfit string
}

// advance replaces the population by running chains, none of which waits for
// another. After an error they count for nothing, since how far each got
// depends on timing.
//
// The names of their streams digest all that led to their points: where they
// start, the point that set the ceiling, and every step taken before. No
// computed number goes in, because its last digits depend on the processor.
func (r *splittingRun) advance(ctx context.Context, chains []plan.Chain, pivot int) error {
	history := binary.AppendUvarint([]byte(r.lineage), uint64(pivot))
	var moving []int
	r.spare.Resize(r.size, r.population.Points.Columns)
	for i, chain := range chains {
		history = binary.AppendUvarint(binary.AppendUvarint(history, uint64(chain.Start)), uint64(chain.Steps))
		if p := &r.population; chain.Steps == 0 {
			r.spare.Set(chain.Rows.First, p.Points.Row(chain.Start), p.Scores[chain.Start], p.Ancestors[chain.Start])
		} else {
			moving = append(moving, i)
		}
	}
	prefix := fmt.Sprintf("%s%d-%.8x.", r.method, r.stages+2, sha256.Sum256(history))
	r.walk.Aim(r.estimate.Probability)

	records := make([]chainRecord, len(moving))
	group, ctx := errgroup.WithContext(ctx)
	var taken atomic.Int64
	for i := 0; i < min(len(moving), maxChainsAtOnce) && int(taken.Load()) < len(moving); i++ {
		group.Go(func() (err error) {
			var w *walker
			for next := int(taken.Add(1)) - 1; next < len(moving) && err == nil; next = int(taken.Add(1)) - 1 {
				if w == nil {
					w = r.newWalker()
				}
				records[next], err = w.follow(ctx, chains[moving[next]], prefix+strconv.Itoa(next), r.key.Derive(r.stages).Derive(next))
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	for _, record := range records {
		history = binary.BigEndian.AppendUint64(history, uint64(record.path))
	}
	r.lineage = fmt.Sprintf("%x", sha256.Sum256(history))
	r.population, r.spare = r.spare, r.population
	r.stages, r.chains = r.stages+1, r.chains+len(moving)
	r.absorb(records)
	return nil
}

// absorb counts what the chains of a stage did.
func (r *splittingRun) absorb(records []chainRecord) {
	var stage chainTally
	failedBefore := r.reader.Failures.Runs
	for _, record := range records {
		stage.add(record.chainTally)
		for _, step := range record.failed {
			r.reader.Failures.add(r.problem.Inputs, step.id, step.point, true)
			r.reader.Misfit = cmp.Or(r.reader.Misfit, step.misfit)
		}
	}
	r.reader.Runs += stage.runs
	r.level.add(stage)
	r.walk.Learn(stage.plainAccepted, stage.plain)
	kept := float64(r.survivors) / float64(r.size)
	if stage.plain < stage.steps {
		r.estimate.Reseed(stage.accepted-stage.plainAccepted, kept)
	}
	// Had a failed run been within the level, it would have weighed as much as a step
	// that was taken. Each stage speaks for the part of its level that the next drops.
	dropped := r.estimate.Probability * (1 - kept)
	failed := r.reader.Failures.Runs - failedBefore
	r.failed.Add(failed, dropped/float64(max(stage.accepted+failed, 1)))
}

// A walker follows one chain after another.
type walker struct {
	*splittingRun
	state, proposal plan.State
	point, proposed []float64
	request         Request
	consume         func([]run.Block) error
	// value and misfit are the outcome of the last run.
	value  float64
	misfit string
}

func (r *splittingRun) newWalker() *walker {
	dimensions, inputs := r.population.Points.Columns, len(r.problem.Inputs.Inputs())
	w := &walker{
		splittingRun: r, state: plan.NewState(dimensions), proposal: plan.NewState(dimensions),
		point: make([]float64, inputs), proposed: make([]float64, inputs),
	}
	w.request.Points = func(_, _ int, dst run.Matrix) { copy(dst.Values, w.proposed) }
	w.consume = func(blocks []run.Block) error {
		reader := eventReader{event: r.event, inputs: r.problem.Inputs}
		var value [1]float64
		w.value, w.misfit = reader.values(value[:0], &blocks[0])[0], reader.Misfit
		return nil
	}
	return w
}

// follow runs a chain, and writes its rows of the next population.
func (w *walker) follow(ctx context.Context, chain plan.Chain, stream string, key random.Key) (record chainRecord, err error) {
	inputs, score, ancestor := w.problem.Inputs, w.population.Scores[chain.Start], w.population.Ancestors[chain.Start]
	copy(w.state.U, w.population.Points.Row(chain.Start))
	inputs.FromStandard(w.point, w.state.U)
	w.request.Streams, w.request.Span = []string{stream}, run.Span{}
	for step := 0; ; step++ {
		if row := chain.Rows.End - 1 - chain.Steps + step; row >= chain.Rows.First {
			w.spare.Set(row, w.state.U, score, ancestor)
		}
		if step == chain.Steps {
			return record, nil
		}
		plain := w.walk.Propose(w.proposal, w.state, step == 0, key.Derive(step))
		inputs.FromStandard(w.proposed, w.proposal.U)
		proposedScore := score
		if !slices.Equal(w.proposed, w.point) { // discrete inputs often stay as they are
			if proposedScore, err = w.try(ctx, stream, &record); err != nil {
				return record, err
			}
		}
		taken := 0
		if proposedScore <= w.ceiling {
			w.state, w.proposal, w.point, w.proposed = w.proposal, w.state, w.proposed, w.point
			score, taken, record.path = proposedScore, 1, record.path.Derive(step)
		}
		record.steps, record.accepted = record.steps+1, record.accepted+taken
		if plain {
			record.plain, record.plainAccepted = record.plain+1, record.plainAccepted+taken
		}
	}
}

// try runs the proposed point, and returns its score. After a failed run the chain
// goes on in a new stream: if a retry mends that run, other points will follow it.
func (w *walker) try(ctx context.Context, stream string, record *chainRecord) (float64, error) {
	w.request.Span = run.Span{First: w.request.Span.End, End: w.request.Span.End + 1}
	if err := w.session.Evaluate(ctx, w.request, w.consume); err != nil {
		return 0, err
	}
	if record.runs++; math.IsNaN(w.value) {
		id := run.ID{Stream: w.request.Streams[0], Index: w.request.Span.First}
		record.failed = append(record.failed, failedStep{id, slices.Clone(w.proposed), w.misfit})
		w.request.Streams, w.request.Span = []string{fmt.Sprintf("%s-%.6x", stream, sha256.Sum256([]byte(id.String())))}, run.Span{}
	}
	return w.score(w.value), nil
}
