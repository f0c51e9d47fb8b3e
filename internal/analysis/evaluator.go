package analysis

import (
	"context"

	"alea/internal/plan"
	"alea/internal/run"
)

// Evaluator gives a method the outcomes of its points, whether by making runs
// or by recalling them. It is safe for concurrent use.
type Evaluator interface {
	// Evaluate hands consume the requested runs in index order. Each call brings
	// a block for every stream, all of the same indices, valid until it returns.
	// Where the blocks are cut depends on timing, so it must not affect a result.
	// A run that did not fail may yet have NaN or an infinity in some outputs.
	// Points and consume are called from the calling goroutine.
	//
	// After an error, such as an interruption, the runs consumed so far still
	// stand, and the method may report what they show.
	Evaluate(ctx context.Context, request Request, consume func([]run.Block) error) error
}

// Request asks for the same indices of several streams.
type Request struct {
	// Streams are distinct names, each standing for one sequence of points.
	Streams []string
	// Points fills dst, which has a column for every input, with the points of
	// Streams[stream] from index first on. The evaluator asks for a range of
	// every stream before it moves to the next range.
	Points func(stream, first int, dst run.Matrix)
	// Span may be empty: the runs before it count towards the progress shown.
	Span run.Span
	// Ahead, if beyond the span, is the end of the indices that a stopping test
	// may yet call for. They are run only in slots that would be idle.
	Ahead int
}

// Checkpoints saves a method the time of consuming stored runs again. They are
// only a shortcut: any may be gone at any time, and all are dropped when the
// outcome of a run may have changed.
type Checkpoints interface {
	// Load returns the state last saved under key, or nil. The key names all that
	// the state depends on, apart from the seed, the inputs and the model.
	Load(key string) []byte
	// Due reports whether enough time has passed to make saving worth its cost.
	Due() bool
	Save(key string, state []byte) error
}

// Session is what one analysis is given to work with.
type Session struct {
	Evaluator
	Checkpoints Checkpoints
	Decisions   Decisions
	// Expect tells the progress shown about how many runs the analysis will have
	// asked for in the end, when it cannot ask for them all at once.
	Expect func(runs int)
}

// Decisions keeps the outcome of steps that amplify rounding, such as an
// optimiser's choice of the next point, so that a campaign resumes along the
// same path on another processor or in a later release. Unlike a checkpoint, a
// decision stays. It is safe for concurrent use.
type Decisions interface {
	// Decide returns the numbers recorded under key. If there are none it records
	// those that choose gives. The key names all that they depend on, apart from
	// the seed and the inputs: the options, and the outcomes of earlier runs.
	Decide(key string, choose func() []float64) ([]float64, error)
}

// requestOf asks for samples, a stream each.
func requestOf(samples ...*plan.Sample) Request {
	request := Request{Points: func(stream, first int, dst run.Matrix) { samples[stream].Fill(first, dst) }}
	for _, sample := range samples {
		request.Streams = append(request.Streams, sample.Stream)
	}
	return request
}

// requestEach asks for the first points of a stream, which place makes one at a time.
func requestEach(stream string, size int, place func(point []float64, index int)) Request {
	return Request{Streams: []string{stream}, Span: run.Span{End: size}, Points: func(_, first int, dst run.Matrix) {
		for i := range dst.Rows {
			place(dst.Row(i), first+i)
		}
	}}
}
