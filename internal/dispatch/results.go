package dispatch

import (
	"fmt"

	"alea/internal/run"
	pb "alea/proto/workerv1"
)

// Report takes a worker's results, and the tasks that it gives back. It stops
// at a malformed result, and the caller should then end the stream.
func (s *State) Report(id string, report *pb.Report) error {
	w := s.find(id)
	if w == nil {
		return nil
	}
	for _, result := range report.GetResults() {
		if err := s.receive(w, result); err != nil {
			return fmt.Errorf("result for run %.100q: %w", idOf(result.GetTask()), err)
		}
	}
	for _, message := range report.GetReturned() {
		if t := w.holding(message); t != nil {
			w.stalled = true
			s.takeBack(w, t)
		}
	}
	return nil
}

func (s *State) receive(w *worker, result *pb.Result) error {
	from, message := receipt{w, result.GetSerial()}, result.GetTask()
	held := w.holding(message)
	w.busyAt = s.now
	w.unacknowledged++
	if !s.policy.Tickets.valid(message) {
		if held != nil {
			return errAltered
		}
		s.commit(nil, from) // not asked for, or asked for by a campaign that is no more
		return nil
	}
	model := s.policy.Model.Named(run.VariantOf(message.GetStream()))
	block, err := decodeResult(model, result)
	if err != nil && held == nil && (!w.ready || model == nil) {
		s.commit(nil, from) // kept from a time when the model had other outputs or variants
		return nil
	}
	if err != nil {
		return err
	}
	if result.GetFailure() != nil {
		s.receiveFailure(w, held, result)
		return nil
	}
	s.recent.add(result.GetSeconds())
	if held != nil {
		w.release(held)
		s.succeeded(w, block.Outputs.Rows)
		s.measure(result.GetSeconds(), block.Outputs.Rows)
	}
	t := s.claim(message)
	if t == nil {
		s.commit(nil, from)
		return nil
	}
	s.trial.succeeded(t)
	if t.failedOn != nil && held != nil {
		s.refute(t.failedOn, w)
	}
	s.finish(t, block, from)
	return nil
}

func (s *State) receiveFailure(w *worker, held *task, result *pb.Result) {
	from, message := receipt{w, result.GetSerial()}, result.GetTask()
	failure := decodeFailure(result.GetFailure(), w.name())
	if held != nil {
		w.release(held)
		s.failed(w, failure)
	} else if w.resumeDoubt(message, from) {
		return
	}
	var t *task
	switch current := s.policy.Tickets.current(message); {
	case held == nil && blamesMachine(failure): // which may have been mended since
	case current:
		t = s.claim(message)
	case held != nil: // the failures have been reopened since it was leased
		s.requeue(held)
	}
	s.trial.observe(t, failure)
	switch {
	case t == nil || t.inDoubt:
		s.commit(nil, from)
	case t.holders > 0 || message.GetAttempt() < t.GetAttempt(): // a later attempt will tell
		s.commit(nil, from)
		s.requeue(t)
	case t.failedOn != nil && t.failedOn.id() != w.id() && held != nil && w.succeeded > 0:
		s.uphold(t.failedOn, w)
		s.fail(t, failure, from)
	case int(message.GetAttempt()) < s.policy.Retries:
		t.setAttempt(message.GetAttempt() + 1)
		s.commit(nil, from)
		s.requeue(t)
	default:
		t.inDoubt = true
		w.doubts = append(w.doubts, doubt{t, failure, from})
	}
}

// takeBack ends a worker's hold on a task that it has not finished.
func (s *State) takeBack(w *worker, t *task) {
	w.release(t)
	switch {
	case !t.waiting():
	case t.losses() >= maxLosses && !s.policy.Model.AllFormulas():
		s.accuse(t)
	case t.overruns >= maxOverruns:
		reason := fmt.Sprintf("the run does not fit in a job: it outlasted %d, the last of %v", t.overruns, w.lifetime.Round(tick))
		s.fail(t, &run.Failure{Reason: reason, Worker: w.name()}, receipt{})
	default:
		s.requeue(t)
	}
}

// waiting reports whether the task is open and nobody is taking care of it.
func (t *task) waiting() bool {
	return !t.done && !t.inDoubt && !t.accused && t.holders == 0 && t.queue == nil
}

func (s *State) requeue(t *task) {
	if t.waiting() {
		s.backlog.push(&s.backlog.again, t)
	}
}

func (s *State) fail(t *task, failure *run.Failure, from receipt) {
	block := &run.Block{Outputs: run.Matrix{Rows: int(t.GetCount())}}
	for range t.GetCount() {
		block.Failures = append(block.Failures, failure)
	}
	s.finish(t, block, from)
	if s.trial.observe(t, failure); s.trial.count(t) {
		s.loseTrial()
	}
}

// finish closes a task, and commits its outcome with its points.
func (s *State) finish(t *task, outcome *run.Block, from receipt) {
	t.done = true
	delete(s.open, idOf(t.Task))
	outcome.Stream, outcome.First = t.GetStream(), int(t.GetFirst())
	outcome.Inputs = run.Matrix{Rows: int(t.GetCount()), Columns: len(s.policy.Model.GetInputs()), Values: t.GetInputs()}
	s.commit(outcome, from)
}
