// Package evaluate is the evaluator that methods get in a campaign: it recalls
// runs from the store, and has the dispatcher make the others. Results always
// pass through the store, so those that come early take no memory.
package evaluate

import (
	"context"
	"errors"
	"sync"

	"alea/internal/analysis"
	"alea/internal/run"
)

// ErrUnfinished is where a replay stops: at the first run that is not stored.
var ErrUnfinished = errors.New("the analysis needs runs that are not made yet")

// Dispatcher gets runs made and stored. Its channels are closed once the
// condition holds.
type Dispatcher interface {
	// Submit keeps the points, and skips those already stored or under way.
	Submit(owner string, first run.ID, points run.Matrix)
	// Room waits until the owner has few points waiting.
	Room(owner string) <-chan struct{}
	// Idle waits until a slot has nothing to do.
	Idle() <-chan struct{}
}

// Engine serves all the analyses of a campaign.
type Engine struct {
	runs       *Runs
	dispatcher Dispatcher

	mu     sync.Mutex
	wanted map[string]int // the end of the indices asked for, by stream
	// asked and expected count the runs of each analysis that is under way.
	asked, expected map[string]int
}

// New returns an engine. With no dispatcher it only replays what is stored, and
// writes nothing.
func New(runs *Runs, dispatcher Dispatcher) *Engine {
	return &Engine{runs: runs, dispatcher: dispatcher, wanted: map[string]int{}, asked: map[string]int{}, expected: map[string]int{}}
}

// Session returns what the named analysis works with.
func (e *Engine) Session(name string) analysis.Session {
	return analysis.Session{
		Evaluator:   evaluator{e, name},
		Checkpoints: newCheckpoints(e.runs, e.dispatcher != nil),
		Decisions:   decisions{e.runs.store, e.dispatcher != nil},
		Expect:      func(runs int) { e.Expect(name, runs) },
	}
}

// Expect notes about how many runs an analysis will ask for in all; 0 once it has ended.
func (e *Engine) Expect(name string, runs int) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.expected[name] = runs
}

// Progress counts the runs that the analyses have asked for, how many of them
// are stored, and how many more they expect to ask for.
func (e *Engine) Progress() (done, asked, more int) {
	e.mu.Lock()
	defer e.mu.Unlock()
	for stream, end := range e.wanted {
		asked += end
		done += end - e.runs.store.Gaps(stream, run.Span{End: end}).Len()
	}
	for name, expected := range e.expected {
		more += max(0, expected-e.asked[name])
	}
	return done, asked, more
}

func (e evaluator) want(request analysis.Request) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.asked[e.owner] += len(request.Streams) * request.Span.Len()
	for _, stream := range request.Streams {
		e.wanted[stream] = max(e.wanted[stream], request.Span.End)
	}
}

type evaluator struct {
	*Engine
	owner string
}

// Evaluate implements analysis.Evaluator.
func (e evaluator) Evaluate(ctx context.Context, request analysis.Request, consume func([]run.Block) error) error {
	e.want(request)
	planner := newPlanner(e, request)
	blocks := make([]run.Block, len(request.Streams))
	for next := request.Span.First; next < request.Span.End; {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		advanced, err := planner.advance()
		if err != nil {
			return err
		}
		missing := e.firstMissing(request.Streams, next)
		if end := min(missing.Index, planner.planned()); end > next {
			if next, err = e.deliver(request.Streams, run.Span{First: next, End: end}, blocks, consume); err != nil {
				return err
			}
			continue
		}
		if e.dispatcher == nil {
			return ErrUnfinished
		}
		if advanced {
			continue
		}
		var stored <-chan struct{}
		if missing.Index == next {
			stored = e.runs.store.Await(missing)
		}
		select {
		case <-stored:
		case <-planner.permit:
		case <-ctx.Done():
		}
	}
	return nil
}

// firstMissing returns the run with the lowest index, from next on, that some
// stream lacks.
func (e evaluator) firstMissing(streams []string, next int) run.ID {
	var missing run.ID
	for i, stream := range streams {
		if reach := e.runs.store.Reach(run.ID{Stream: stream, Index: next}); i == 0 || reach < missing.Index {
			missing = run.ID{Stream: stream, Index: reach}
		}
	}
	return missing
}

// deliver hands consume the start of a stored span, and returns where it stopped.
func (e evaluator) deliver(streams []string, span run.Span, blocks []run.Block, consume func([]run.Block) error) (int, error) {
	if span.Len() > 1 {
		span.End = min(span.End, span.First+e.runs.blockRows(len(streams)))
	}
	for i, stream := range streams {
		if err := e.runs.read(stream, span, &blocks[i]); err != nil {
			return 0, err
		}
		span = blocks[i].Span()
	}
	for i := range blocks {
		if blocks[i].Len() > span.Len() { // a later stream changed its layout
			blocks[i] = blocks[i].Slice(0, span.Len())
		}
	}
	return span.End, consume(blocks)
}
