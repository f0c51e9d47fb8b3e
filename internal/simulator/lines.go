package simulator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"alea/internal/run"
	"alea/proto/workerv1"
)

// linesEnv spares the commonest models the flush after each answer.
var linesEnv = []string{"PYTHONUNBUFFERED=1", "GFORTRAN_UNBUFFERED_PRECONNECTED=y"}

// retire ends a process that has done nothing wrong.
func (r *resident) retire() {
	_ = r.stop(grace) // no run depends on how it ends
	r.vacate(r.alwaysKept)
}

func (r *resident) vacate(kept bool) {
	r.printed.close(kept)
	r.folder.leave(kept)
}

// newResident starts a process in a folder of its own. The point serves only for its constants.
func (s *Simulator) newResident(id run.ID, point []float64) (*resident, error) {
	folder, err := s.workspace.enter(id)
	if err != nil {
		return nil, err
	}
	r := &resident{folder: folder, printed: newCapture(folder.path), alwaysKept: s.model.GetKeep() == workerv1.Keep_KEEP_ALL}
	shell, err := s.prepareProcess(folder.path, point, linesEnv)
	if err == nil {
		err = r.start(shell)
	}
	if err != nil {
		r.vacate(r.alwaysKept)
		return nil, err
	}
	return r, nil
}

// converse makes an attempt by the lines protocol, with r or else a new process.
// It returns the process, unless that had to be ended.
func (s *Simulator) converse(ctx context.Context, r *resident, id run.ID, point []float64) (*resident, Outcome, error) {
	requests, err := s.requests([][]float64{point})
	if err != nil {
		return r, failed(err), nil
	}
	request, outputs := requests[0], outputNames(s.model)
	if r != nil {
		r.printed.close(false)
		r.printed = newCapture(r.folder.path)
		// This point is not to blame if the process ended or hung before reading it.
		if err = r.send(ctx, request, outputs, deadlineIn(r.timeout)); errors.Is(err, errEnded) || errors.Is(err, errLate) {
			r.retire()
			r = nil
		}
	}
	if r == nil {
		if r, err = s.newResident(id, point); err != nil {
			return nil, failed(err), ctx.Err()
		}
		limit := cmp.Or(duration(s.model.GetStartTimeoutSeconds()), r.timeout)
		if err = r.send(ctx, request, outputs, deadlineIn(limit)); errors.Is(err, errLate) {
			err = fmt.Errorf("timed out after %v, before the process read its first line; if it is slow to start, raise start_timeout", limit)
		}
	}
	var members map[string][]byte
	began := time.Now()
	if err == nil {
		members, err = r.receive(ctx, id, outputs, s.residents.behaviour().patience())
	}
	if err != nil {
		s.residents.note(1, 0, false)
		outcome, err := s.evict(ctx, r, err)
		return nil, outcome, err
	}
	s.residents.note(1, time.Since(began), r.printed.stdout.size <= int64(len(r.last.answer)+len("\r\n")))
	return r, r.outcome(s.outcomeOf(members, outputs), r.alwaysKept), nil
}

func (s *Simulator) outcomeOf(members map[string][]byte, outputs []string) Outcome {
	readings, err := readAnswer(members, outputs)
	if err != nil {
		return failed(err)
	}
	return succeeded(s.model, readings)
}

// evict ends a process that gave no answer, and may be out of step.
func (s *Simulator) evict(ctx context.Context, r *resident, err error) (Outcome, error) {
	silence, _ := errors.AsType[unanswered](err)
	var patience time.Duration
	if errors.Is(err, errEnded) {
		patience = grace
	}
	ending := r.stop(patience)
	awaitSameSignal(ctx, ending)
	if ctx.Err() != nil {
		r.vacate(false)
		return Outcome{}, ctx.Err()
	}
	switch {
	case errors.Is(err, errLate) && silence.garbage == nil && r.last.answer == nil:
		err = fmt.Errorf("timed out after %v; does the process flush stdout after each answer?", r.timeout)
	case errors.Is(err, errLate):
		err = fmt.Errorf("timed out after %v", r.timeout)
	case !errors.Is(err, errEnded):
	case r.doubted:
		err = errors.New("the process gave no answer")
	case ending == nil:
		err = errors.New("the process closed its stdin or stdout, and gave no answer")
	default:
		err = fmt.Errorf("the process ended with no answer: %w", withHint(ending, r.printed))
	}
	if silence.garbage != nil {
		err = fmt.Errorf("%w; %w", err, silence.garbage)
	}
	kept := s.keeps(true)
	defer r.vacate(kept)
	return r.outcome(failed(err), kept), nil
}

// outcome adds what the process printed to a failure, and its folder if that is kept.
func (r *resident) outcome(outcome Outcome, kept bool) Outcome {
	if kept {
		outcome.Folder = r.folder.path
	}
	if failure := outcome.Failure; failure != nil {
		failure.Output, failure.Folder = r.printed.summary(), outcome.Folder
	}
	return outcome
}
