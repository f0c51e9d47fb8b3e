package analysis

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"alea/internal/document"
	"alea/internal/result"
	"alea/internal/run"
)

// Fitter is a method that fits a function which can stand in for the model.
type Fitter interface {
	Method
	// Fit is Run that also gives the function, unless the result is not finished.
	// It is called again by whatever uses the function, so a costly fit is recorded.
	Fit(ctx context.Context, session Session) (*Fitted, *result.Analysis, error)
}

// Fitted is a surrogate of the model. It is safe for concurrent use.
type Fitted struct {
	// Layout lists the outputs that it gives. The result has the Q² of each component.
	Layout run.Layout
	// Predict fills a row of outputs for each point, which has a value for every input.
	Predict func(points, outputs run.Matrix)
	// Spread, unless nil, likewise gives the standard deviation of each prediction.
	Spread func(points, outputs run.Matrix)
	// Low and High bound each input's values among the runs. A Fitter may leave them
	// to fitWithin.
	Low, High []float64
}

// fitWithin is Fit that notes the range of the runs.
func fitWithin(ctx context.Context, fitter Fitter, session Session) (*Fitted, *result.Analysis, error) {
	watcher := &rangeWatcher{Evaluator: session.Evaluator}
	session.Evaluator = watcher
	fitted, found, err := fitter.Fit(ctx, session)
	if fitted == nil || fitted.Low != nil {
		return fitted, found, err
	}
	ranged := *fitted
	ranged.Low, ranged.High = watcher.low, watcher.high
	return &ranged, found, err
}

// A rangeWatcher notes the extreme inputs of the runs that succeeded.
type rangeWatcher struct {
	Evaluator
	mu        sync.Mutex
	low, high []float64
}

func (w *rangeWatcher) Evaluate(ctx context.Context, request Request, consume func([]run.Block) error) error {
	return w.Evaluator.Evaluate(ctx, request, func(blocks []run.Block) error {
		for s := range blocks {
			w.note(&blocks[s])
		}
		return consume(blocks)
	})
}

func (w *rangeWatcher) note(block *run.Block) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for i := range block.Len() {
		if block.Failure(i) != nil {
			continue
		}
		point := block.Inputs.Row(i)
		if w.low == nil {
			w.low, w.high = slices.Clone(point), slices.Clone(point)
		}
		for j, x := range point {
			w.low[j], w.high[j] = min(w.low[j], x), max(w.high[j], x)
		}
	}
}

// A sharedFit is a Fitter that other analyses use. Whichever asks first makes the
// fit, and the others wait for it.
type sharedFit struct {
	Fitter
	name string
	// outputs are those that it fits, a vector counting as one.
	outputs []string
	once    fitOnce
}

// require notes an error at an option that needs an output which is not fitted.
func (s *sharedFit) require(option *document.Node, needed selector) {
	if needed.output != "" && !slices.Contains(s.outputs, needed.output) && !slices.Contains(s.outputs, needed.String()) {
		option.Errorf("surrogate %s does not give %s; it fits only %s", s.name, needed, listSome(s.outputs))
	}
}

// Run implements Method.
func (s *sharedFit) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	_, found, err := s.Fit(ctx, session)
	return found, err
}

// Fit implements Fitter. Its callers must not change what it returns.
func (s *sharedFit) Fit(ctx context.Context, session Session) (*Fitted, *result.Analysis, error) {
	once := &s.once
	if replay, replaying := ctx.Value(replayKey{}).(*sync.Map); replaying && !once.done.Load() {
		own, _ := replay.LoadOrStore(s, new(fitOnce))
		once = own.(*fitOnce)
	}
	once.mu.Lock()
	defer once.mu.Unlock()
	if once.done.Load() {
		return once.fitted, once.found, nil
	}
	fitted, found, err := fitWithin(ctx, s.Fitter, session)
	if err == nil {
		once.fitted, once.found = fitted, found
		once.done.Store(true)
	}
	return fitted, found, err
}

type fitOnce struct {
	mu     sync.Mutex
	done   atomic.Bool
	fitted *Fitted
	found  *result.Analysis
}

type replayKey struct{}

// Replaying returns a context for running analyses on the stored runs alone, perhaps
// beside the campaign itself. They then never wait for its fits, nor give it theirs,
// which are not recorded.
func Replaying(ctx context.Context) context.Context {
	return context.WithValue(ctx, replayKey{}, new(sync.Map))
}

// ErrNotRecorded says that a fit would have to be made anew.
var ErrNotRecorded = errors.New("its fit is not recorded yet")

// Recall returns a Fitter's function from the runs and the decisions that a session
// holds. The function is nil for an inconclusive result.
func Recall(ctx context.Context, fitter Fitter, session Session) (*Fitted, *result.Analysis, error) {
	session.Decisions = onlyRecorded{session.Decisions}
	return fitWithin(Replaying(ctx), fitter, session)
}

// onlyRecorded refuses to make a decision. Its session must be one that writes nothing.
type onlyRecorded struct{ Decisions }

func (d onlyRecorded) Decide(key string, _ func() []float64) ([]float64, error) {
	missing := false
	numbers, err := d.Decisions.Decide(key, func() []float64 { missing = true; return nil })
	if missing {
		return nil, ErrNotRecorded
	}
	return numbers, err
}

// PoorFits names the components that a finished fit predicts poorly, each with its Q².
func PoorFits(fitted *Fitted, fit *result.Analysis) string {
	return listSome(poorAmong(qualities(fit, fitted.Layout.Components())))
}
