package analysis

import (
	"context"
	"errors"
	"fmt"

	"alea/internal/estimators"
	"alea/internal/result"
	"alea/internal/run"
)

// sobolRun is a Sobol' analysis under way.
type sobolRun struct {
	*sobol
	session Session
	reader  rowReader
	// sums is nil until a complete row has shown how many outputs there are.
	sums  *estimators.Sobol
	saver saver
	// held has the rows themselves, with assist. Then nothing is checkpointed.
	held heldRows
}

// sobolCheckpoint is the state of a sobolRun between two rows.
type sobolCheckpoint struct {
	Tally tally
	Sums  estimators.SobolState
}

var errTooManyIndices = errors.New("too many indices")

func (s *sobol) start(session Session) *sobolRun {
	return &sobolRun{sobol: s, session: session, reader: s.newRowReader(), saver: saver{Checkpoints: session.Checkpoints, key: s.checkpointKey()}}
}

// Run implements Method.
func (s *sobol) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	r := s.start(session)
	r.restore()
	request := Request{Streams: s.design.Streams, Points: s.design.Points()}
	if s.sampling.stops {
		request.Ahead = s.sampling.Size
	}
	for end := s.sampling.stage(r.reader.Rows); ; end = s.sampling.stage(end + 1) {
		request.Span = run.Span{First: r.reader.Rows, End: end}
		err := session.Evaluate(ctx, request, r.consume)
		if errors.Is(err, errTooManyIndices) {
			return r.refuseOutputs(), nil
		}
		var help assistance
		if err == nil && r.assist != nil {
			help, err = r.assisted(ctx)
		}
		found, settled := r.estimate(end, help)
		if err == nil && !settled && end < s.sampling.Size {
			continue
		}
		if err == nil {
			err = r.save()
		}
		switch {
		case err != nil:
			found.State = result.Running
		case found.Reason != "":
			found.State = result.Inconclusive
		case s.sampling.stops && !settled:
			found.Warnings = append(found.Warnings, s.capWarning())
		}
		return found, err
	}
}

// checkpointKey leaves out the size of the sample, so that a larger one goes on
// from the end of a smaller. A state also stands for the stopping tests that it
// has passed by, so all that decides them is in the key.
func (s *sobol) checkpointKey() string {
	var test []any
	if s.sampling.stops {
		test = []any{s.stopWidth, s.confidence, s.estimator.Name}
	}
	return checkpointKey("sobol1", s.design.Streams, s.design.Row, s.scheme, s.outputs, s.problem.Outputs, test)
}

func (r *sobolRun) restore() {
	var state sobolCheckpoint
	if r.assist != nil || !r.saver.load(&state) ||
		state.Tally.Rows > r.sampling.Size || !state.Tally.Failures.fits(r.problem.Inputs) {
		return
	}
	if state.Tally.complete() > 0 {
		sums := estimators.NewSobol(r.design.Row, state.Tally.Shape.Width(), r.scheme)
		if !sums.Restore(state.Sums) {
			return
		}
		r.sums = sums
	}
	r.reader.tally, r.saver.rows = state.Tally, state.Tally.Rows
}

func (r *sobolRun) save() error {
	if r.assist != nil {
		return nil
	}
	state := sobolCheckpoint{Tally: r.reader.tally}
	if r.sums != nil {
		state.Sums = r.sums.State()
	}
	return r.saver.save(r.reader.Rows, state)
}

func (r *sobolRun) consume(blocks []run.Block) error {
	add := func(index int, values []float64) error {
		if r.assist != nil {
			r.held.add(index, blocks, values)
		}
		return r.add(index, values)
	}
	if err := r.reader.read(blocks, add); err != nil || !r.saver.Due() {
		return err
	}
	return r.save()
}

func (r *sobolRun) add(index int, values []float64) error {
	if r.sums == nil {
		outputs := r.reader.Shape.Width()
		if outputs*len(r.design.Sets) > maxIndices {
			return errTooManyIndices
		}
		r.sums = estimators.NewSobol(r.design.Row, outputs, r.scheme)
	}
	r.sums.Add(index, values)
	return nil
}

func (r *sobolRun) refuseOutputs() *result.Analysis {
	found, _ := r.conditions(r.sampling.Size)
	found.State = result.Inconclusive
	found.Reason = fmt.Sprintf("%d output components with %d indices each pass the limit of %d indices; select some with outputs, lower the order, or use groups",
		r.reader.Shape.Width(), len(r.design.Sets), maxIndices)
	return found
}
