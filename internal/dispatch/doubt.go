package dispatch

import (
	"slices"

	"alea/internal/run"
)

// A failure may be the point's or the worker's: a node without the licence
// fails every run, and fast. So a failure stays in doubt, neither stored nor
// acknowledged, until its worker next succeeds. If the worker only goes on
// failing, the points are tried on a witness, a worker whose runs do succeed.
// With no witness the failures stand.
type doubt struct {
	task    *task
	failure *run.Failure
	from    receipt
}

// suspectStreak is how many failures in a row make a worker suspect, on top of
// one a slot, because crashes come back sooner than successes.
const suspectStreak = 10

func (w *worker) suspect() bool { return w.streak >= suspectStreak+w.slots }

func (w *worker) isWitness() bool { return w.ready && w.succeeded > 0 && !w.suspect() && !w.setAside }

// onFirstRuns reports whether the worker may soon be a witness.
func (w *worker) onFirstRuns() bool { return w.succeeded == 0 && len(w.held) > 0 && !w.suspect() }

// unblemished is onFirstRuns for a worker that has failed none of them.
func (w *worker) unblemished() bool { return w.onFirstRuns() && w.failed == 0 }

func (s *State) hasOther(w *worker, is func(*worker) bool) bool {
	return slices.ContainsFunc(s.workers, func(other *worker) bool { return other.id() != w.id() && is(other) })
}

func (s *State) hasWitness(against *worker) bool {
	return s.hasOther(against, func(w *worker) bool { return w.isWitness() && w.slots > 0 && !w.released && s.hasTime(w) })
}

// usable reports whether the worker may be given tasks.
func (s *State) usable(w *worker) bool {
	return w.ready && !w.released && !w.setAside && s.hasTime(w) && (!w.suspect() || !s.hasWitness(w) && !s.hasOther(w, (*worker).onFirstRuns))
}

// judgeWorkers settles the doubts that the worker's next result should not be
// awaited for, and reports whether there were any.
func (s *State) judgeWorkers() (judged bool) {
	for _, w := range s.workers {
		if len(w.doubts) == 0 || !w.ready || len(w.held) > 0 && !w.suspect() && !s.trial.failing() {
			continue
		}
		switch {
		case w.succeeded > 0 && !w.suspect(), w.failed == 0: // the latter only delivers what others ran
			s.settleFailures(w, true)
		case w.setAside || s.hasWitness(w):
			s.settleFailures(w, false)
		case s.hasOther(w, (*worker).onFirstRuns) && (!s.trial.failing() || s.hasOther(w, (*worker).unblemished)):
			continue
		default:
			s.settleFailures(w, true)
		}
		judged = true
	}
	return judged
}

// settleFailures stores a worker's failures if they stand, and otherwise has
// their points tried again.
func (s *State) settleFailures(w *worker, stand bool) {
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

func (s *State) succeeded(w *worker, runs int) {
	w.succeeded += runs
	w.streak, w.stalled, w.setAside = 0, false, false
	s.settleFailures(w, true)
}

// refute notes that a witness succeeded where the accused had failed.
func (s *State) refute(accused, witness *worker) {
	if w := s.find(accused.id()); w != nil && w != witness && w.suspect() && !w.setAside {
		w.setAside = true
		s.effects.SetAside = append(s.effects.SetAside, s.statusOf(w))
	}
}

// uphold notes that a witness failed where the accused had: the point is to
// blame, and the failure is held against neither.
func (s *State) uphold(accused, witness *worker) {
	witness.streak--
	if w := s.find(accused.id()); w != nil {
		w.streak = max(0, w.streak-1)
	}
}
