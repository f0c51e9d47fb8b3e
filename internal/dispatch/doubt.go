package dispatch

import (
	"slices"

	"alea/internal/run"
	pb "alea/proto/workerv1"
)

// A failure may be the point's or the worker's: a node without the licence
// fails every run, and fast. So a failure stays in doubt, neither stored nor
// acknowledged, until its worker next succeeds. If the worker only goes on
// failing, the points are tried on a witness, a worker whose runs do succeed.
// With no witness, and none to be expected, the failures stand.
type doubt struct {
	task    *task
	failure *run.Failure
	from    receipt
}

const (
	// suspectStreak is how many failures in a row make a worker suspect, on top of
	// one a slot, because crashes come back sooner than successes.
	suspectStreak = 10
	// maxBarren is how many workers must only fail for a scheduler's next not to be awaited.
	maxBarren = 3
)

func (w *worker) suspect() bool { return w.streak >= suspectStreak+w.slots }

// ExpectWorkers says whether a scheduler is yet to start more workers.
func (s *State) ExpectWorkers(expected bool) { s.expected = expected }

// inGrace reports whether the worker has only ever failed, and a better one may
// be about to join.
func (s *State) inGrace(w *worker) bool {
	return w.succeeded == 0 && w.failed > 0 && w.slots > 0 && s.hasTime(w) &&
		(s.expected && s.barren < maxBarren || w.id() != s.policy.Local && s.now-w.firstFailure < s.policy.Lease)
}

// usable reports whether the worker may be given tasks.
func (s *State) usable(w *worker) bool {
	switch {
	case !w.ready || w.released || w.setAside || !s.hasTime(w), w.failed > 0 && s.trial.failing():
		return false
	case w.suspect():
		return !s.inGrace(w) && !s.hasOther(w, witness) && !s.hasOther(w, novice)
	}
	return true
}

// judgeWorkers settles the doubts that the worker's next result should not be
// awaited for, and reports whether there were any.
func (s *State) judgeWorkers() (judged bool) {
	failing := s.trial.failing()
	for _, w := range s.workers {
		if len(w.doubts) == 0 || !w.ready || len(w.held) > 0 && !w.suspect() && !failing {
			continue
		}
		switch {
		case w.succeeded > 0 && !w.suspect(), w.failed == 0: // the latter only delivers what others ran
			s.settleFailures(w, true)
		case w.setAside || s.hasOther(w, witness):
			s.settleFailures(w, false)
		case s.hasOther(w, cleanNovice) || !failing && s.hasOther(w, novice):
			continue
		case s.backlog.tasks == 0 && s.hasOther(w, untried): // there is nothing else to try it on
			s.settleFailures(w, false)
		case s.inGrace(w), s.trial.proven && s.trial.full() && !failing:
			continue
		default:
			s.settleFailures(w, true)
		}
		judged, failing = true, s.trial.failing()
	}
	return judged
}

// settleFailures stores a worker's failures if they stand, and otherwise has
// their points tried again. Those that lose a proven model its trial never
// stand, so that mending the machine is enough.
func (s *State) settleFailures(w *worker, stand bool) {
	if stand && len(w.doubts) > 0 && s.trial.proven && s.trial.failing() {
		s.loseTrial()
	}
	stand = stand && (!s.trial.proven || !s.trial.lost)
	for _, d := range w.doubts {
		d.task.inDoubt = false
		if stand && !d.task.done {
			s.fail(d.task, d.failure, d.from)
			continue
		}
		d.task.failedOn = w
		d.task.setAttempt(0)
		s.commit(nil, d.from)
		s.requeue(d.task)
	}
	w.doubts = nil
}

// resumeDoubt reports whether a result is a failure in doubt that comes again on a new stream.
func (w *worker) resumeDoubt(message *pb.Task, from receipt) bool {
	i := slices.IndexFunc(w.doubts, func(d doubt) bool { return d.from.link != w && idOf(d.task.Task) == idOf(message) })
	if i >= 0 {
		w.doubts[i].from = from
	}
	return i >= 0
}

// attributeDoubts takes the failures that a worker brings from an earlier
// coordinator for its own, if it has never succeeded.
func (s *State) attributeDoubts(w *worker, ready *pb.Ready) {
	if w.slots == 0 || w.id() == s.policy.Local || w.succeeded+w.failed > 0 || ready.GetLongestRunSeconds() > 0 {
		return
	}
	for _, d := range w.doubts {
		s.failed(w, d.failure)
	}
}

func (s *State) failed(w *worker, failure *run.Failure) {
	if w.succeeded+w.failed == 0 {
		w.firstFailure = s.now
		s.barren++
	}
	w.failed++
	w.streak++
	w.stalled, w.lastReason = false, failure.Reason
}

func (s *State) succeeded(w *worker, runs int) {
	w.succeeded += runs
	s.barren = 0
	w.streak, w.stalled, w.setAside = 0, false, false
	s.settleFailures(w, true)
}

// refute notes that a witness succeeded where the blamed worker had failed.
func (s *State) refute(blamed, other *worker) {
	if w := s.find(blamed.id()); w != nil && w != other && w.suspect() && !w.setAside {
		w.setAside = true
		s.effects.SetAside = append(s.effects.SetAside, s.statusOf(w))
	}
}

// uphold notes that a witness failed where the blamed worker had: the point is to
// blame, and the failure is held against neither.
func (s *State) uphold(blamed, other *worker) {
	other.streak--
	if w := s.find(blamed.id()); w != nil {
		w.streak = max(0, w.streak-1)
	}
}
