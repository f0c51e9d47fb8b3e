package dispatch

import (
	"fmt"
	"slices"
	"time"

	"alea/internal/run"
	pb "alea/proto/workerv1"
)

const (
	// redialTime is how long a worker keeps its tasks after its stream breaks.
	redialTime = 5 * time.Second
	// maxLosses is how many workers may die under a point before it is failed.
	maxLosses = 5
	// A worker counts as dead after this many leases without a word: by default,
	// as long as it looks for its coordinator.
	returnLeases = 20
)

// An absence is a worker that vanished under some runs. It may be dead, and one
// of them the cause; or only frozen or cut off, and still making them.
type absence struct {
	*worker
	returned bool
}

// losses counts the workers that vanished under the task, and have not returned.
func (t *task) losses() (count int) {
	for _, a := range t.lostOn {
		if !a.returned {
			count++
		}
	}
	return count
}

// Goodbye notes that a worker has dropped its tasks, and only waits for its
// results to be acknowledged.
func (s *State) Goodbye(id string) {
	if w := s.find(id); w != nil {
		s.dropTasks(w, false)
		if s.inGrace(w) {
			s.settleFailures(w, false)
		}
		s.slots -= w.slots
		w.slots, w.ready = 0, true
		delete(s.awaited, id)
	}
}

// Cut notes that a worker's stream has ended. Unless it was leaving, it keeps
// its tasks for as long as it takes to dial again.
func (s *State) Cut(id string) {
	switch w := s.find(id); {
	case w == nil:
	case w.slots == 0 || w.released || s.policy.Model.AllFormulas():
		s.Leave(id, false)
	default:
		w.ready, w.cut, w.heard = false, true, s.now
	}
}

// Leave gives a worker's tasks to others. If it vanished, those that it was
// running may be the cause.
func (s *State) Leave(id string, vanished bool) {
	w := s.find(id)
	if w == nil {
		return
	}
	s.remove(w)
	s.settleFailures(w, w.succeeded > 0 || !s.inGrace(w) && !s.hasOther(w, witness))
	s.dropTasks(w, vanished)
	s.effects.Left = append(s.effects.Left, id)
}

func (s *State) dropTasks(w *worker, vanished bool) {
	for i, t := range slices.Clone(w.held) {
		switch {
		case i >= w.slots: // it had not started
		case s.timeIsUp(w):
			s.outlasted(w, t)
		case vanished:
			if s.absent[w.id()] == nil {
				s.absent[w.id()] = &absence{worker: w}
			}
			t.lostOn = append(t.lostOn, s.absent[w.id()])
		}
		s.takeBack(w, t)
	}
}

// welcomeBack clears the runs under which a worker had vanished.
func (s *State) welcomeBack(w *worker) {
	if a := s.absent[w.id()]; a != nil {
		a.returned = true
		delete(s.absent, w.id())
	}
}

// Bury gives up at once on the missing workers that are known to be dead.
func (s *State) Bury(dead func(*pb.Hello) bool) {
	for _, w := range slices.Clone(s.workers) {
		if w.cut && dead(w.hello) {
			w.dead = true
			s.Leave(w.id(), true)
		}
	}
	for _, t := range s.accused {
		for _, a := range t.lostOn {
			a.dead = a.dead || dead(a.hello)
		}
	}
}

// Tick lets time pass, and gives up on the workers that are silent for too long.
func (s *State) Tick(elapsed time.Duration) {
	s.now += elapsed
	for _, w := range slices.Clone(s.workers) {
		if silence := s.now - w.heard; silence > s.policy.Lease || w.cut && (silence > redialTime || s.knownDead(w)) {
			s.Leave(w.id(), true)
		}
	}
	if s.now > s.policy.Lease {
		for id := range s.awaited {
			if s.find(id) == nil {
				s.effects.Left = append(s.effects.Left, id)
			}
		}
		clear(s.awaited)
	}
}

func (s *State) knownDead(w *worker) bool { return w.dead || s.jobs[w.hello.GetJob()].ended }

func (s *State) mayReturn(a *absence) bool {
	return !a.returned && !s.knownDead(a.worker) && s.now-a.heard <= returnLeases*s.policy.Lease
}

// judgeAccused frees each accused task once a worker is back, and fails it once
// none can come.
func (s *State) judgeAccused() {
	for _, t := range slices.Clone(s.accused) {
		switch {
		case t.losses() < maxLosses:
			s.dropAccusation(t)
			s.requeue(t)
		case !slices.ContainsFunc(t.lostOn, s.mayReturn):
			s.dropAccusation(t)
			reason := fmt.Sprintf("%d workers died while making this run; it may need more memory than they have", t.losses())
			s.fail(t, &run.Failure{Reason: reason, Worker: t.lostOn[len(t.lostOn)-1].name()}, receipt{})
		}
	}
}

func (s *State) accuse(t *task) { t.accused, s.accused = true, append(s.accused, t) }

func (s *State) dropAccusation(t *task) {
	if t.accused {
		t.accused, s.accused = false, slices.DeleteFunc(s.accused, func(other *task) bool { return other == t })
	}
}
