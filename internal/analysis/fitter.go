package analysis

import (
	"context"
	"slices"
	"sync"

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

// A runner is a method's Run.
type runner func(context.Context, Session) (*result.Analysis, error)

// A supplier is a method whose runs come from something other than the model.
type supplier interface {
	Method
	// supply calls do on that source, and marks its result.
	supply(ctx context.Context, session Session, do runner) (*result.Analysis, error)
}

// keepFitter makes a supplier a Fitter, if the method within it is one.
func keepFitter(outer supplier, inner Method) Method {
	if fitter, fits := inner.(Fitter); fits {
		return suppliedFitter{outer, fitter}
	}
	return outer
}

type suppliedFitter struct {
	supplier
	inner Fitter
}

// Fit implements Fitter.
func (s suppliedFitter) Fit(ctx context.Context, session Session) (fitted *Fitted, found *result.Analysis, err error) {
	found, err = s.supply(ctx, session, func(ctx context.Context, session Session) (found *result.Analysis, err error) {
		fitted, found, err = fitWithin(ctx, s.inner, session)
		return found, err
	})
	return fitted, found, err
}
