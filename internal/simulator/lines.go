package simulator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"alea/internal/run"
	"alea/proto/workerv1"
)

// linesEnv spares the commonest models the flush after each answer.
var linesEnv = []string{"PYTHONUNBUFFERED=1", "GFORTRAN_UNBUFFERED_PRECONNECTED=y"}

// residents are the processes of the lines protocol that await a point. One is
// started when none is free, so there are as many as runs at a time.
type residents struct {
	mutex   sync.Mutex
	idle    []*resident
	closed  bool
	longest time.Duration // of a run that was answered
}

// take gives an idle process, if any, and how long to wait for an answer after
// some other line.
func (p *residents) take() (r *resident, patience time.Duration) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if last := len(p.idle) - 1; last >= 0 {
		r, p.idle = p.idle[last], p.idle[:last]
	}
	return r, max(time.Second, 4*p.longest)
}

// put takes back a process that has answered, unless it can be asked no more.
func (p *residents) put(r *resident, took time.Duration) {
	p.mutex.Lock()
	p.longest = max(p.longest, took)
	usable := !p.closed && r.pipes[toStdin].Fd != closedPipe
	if usable {
		p.idle = append(p.idle, r)
	}
	p.mutex.Unlock()
	if !usable {
		r.retire()
	}
}

func (p *residents) close() {
	p.mutex.Lock()
	idle := p.idle
	p.idle, p.closed = nil, true
	p.mutex.Unlock()
	var retiring sync.WaitGroup
	for _, r := range idle {
		retiring.Go(r.retire)
	}
	retiring.Wait()
}

// retire ends a process that has done nothing wrong.
func (r *resident) retire() {
	_ = r.stop(grace) // no run depends on how it ends
	r.vacate(r.alwaysKept)
}

func (r *resident) vacate(kept bool) {
	if r.printed.close(kept); !kept {
		removeFolder(r.folder)
	}
	r.guard.forget(r.name)
}

// newResident makes a process's folder. The point serves only for its constants.
func (s *Simulator) newResident(id run.ID, point []float64) (*resident, error) {
	r := &resident{name: folderName(s.model.GetName(), id), alwaysKept: s.model.GetKeep() == workerv1.Keep_KEEP_ALL}
	for i := range r.pipes {
		r.pipes[i].Fd = closedPipe
	}
	s.guard.watch(r.name)
	folder, err := makeFolder(s.workdir, r.name)
	if err != nil {
		s.guard.forget(r.name)
		return nil, fmt.Errorf("cannot make the run's folder: %w; check workdir", err)
	}
	if r.process, err = s.prepareProcess(folder, point, linesEnv); err == nil {
		if err = r.start(); err != nil {
			err = fmt.Errorf("cannot start the command: %w", err)
		}
	}
	r.folder, r.guard, r.printed = folder, s.guard, newCapture(folder)
	if err != nil {
		r.retire()
		return nil, err
	}
	return r, nil
}

// converse makes an attempt by the lines protocol.
func (s *Simulator) converse(ctx context.Context, id run.ID, point []float64) (Outcome, error) {
	inputs, err := inputMembers(s.model.GetInputs(), point)
	if err != nil {
		return failed(err), nil
	}
	request, outputs := []byte("{"+strings.Join(inputs, ", ")), outputNames(s.model)
	r, patience := s.residents.take()
	if r != nil {
		r.printed.close(false)
		r.printed = newCapture(r.folder)
		// This point is not to blame if the process ended or hung before reading it.
		if err = r.send(ctx, request, outputs, deadlineIn(r.timeout)); errors.Is(err, errEnded) || errors.Is(err, errLate) {
			r.retire()
			r = nil
		}
	}
	if r == nil {
		if r, err = s.newResident(id, point); err != nil {
			return failed(err), ctx.Err()
		}
		limit := cmp.Or(duration(s.model.GetStartTimeoutSeconds()), r.timeout)
		if err = r.send(ctx, request, outputs, deadlineIn(limit)); errors.Is(err, errLate) {
			err = fmt.Errorf("timed out after %v, before the process read its first line; if it is slow to start, raise start_timeout", limit)
		}
	}
	if err != nil {
		return s.evict(ctx, r, err)
	}
	began := time.Now()
	members, err := r.receive(ctx, id, outputs, patience)
	if err != nil {
		return s.evict(ctx, r, err)
	}
	took := time.Since(began)
	defer s.residents.put(r, took)
	readings, err := readAnswer(members, outputs)
	if err != nil {
		return r.outcome(failed(err), r.alwaysKept), nil
	}
	return r.outcome(succeeded(s.model, readings), r.alwaysKept), nil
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
		outcome.Folder = r.folder
	}
	if failure := outcome.Failure; failure != nil {
		failure.Output, failure.Folder = r.printed.summary(), outcome.Folder
	}
	return outcome
}
