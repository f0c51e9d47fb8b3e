package dispatch

import (
	"math"
	"slices"

	pb "alea/proto/workerv1"
)

const (
	// A worker holds this much work in reserve for each slot, to hide the round
	// trip. A run that takes longer is thus leased alone.
	reserveSeconds = 0.05
	// Bounds on the reserve of a slot, and on that of a worker.
	reserveTasks     = 1024
	reserveNumbers   = 1 << 17
	maxWorkerNumbers = 1 << 21

	// An owner plans this far ahead, and further by a task and some numbers for
	// each slot, so that a pause in its planning idles nobody.
	backlogTasks   = 512
	backlogNumbers = 1 << 17
	slotNumbers    = 256

	// Leasing pauses while the store is this many numbers behind.
	maxUncommitted = 1 << 20
	smallCommit    = 1 << 10

	// A task lost this often is kept apart from others like it, so that the one
	// that kills workers does not take the innocent down with it.
	suspectLosses = 2
)

// HasRoom reports whether the owner should submit more points.
func (s *State) HasRoom(owner string) bool {
	q := s.backlog.of(owner)
	return q.tasks.Len() < backlogTasks+s.slots && q.numbers < backlogNumbers+s.slots*slotNumbers
}

// Idle reports whether a slot has nothing to do, and could be given something.
func (s *State) Idle() bool {
	return s.backlog.tasks == 0 && s.mayLease() && s.parallelLeft() > 0 &&
		slices.ContainsFunc(s.workers, func(w *worker) bool { return len(w.held) < w.slots && s.usable(w) })
}

func (s *State) mayLease() bool {
	return len(s.awaited) == 0 && s.uncommitted < maxUncommitted && !s.trial.lost
}

func (s *State) parallelLeft() int {
	if s.policy.MaxParallel == 0 {
		return math.MaxInt
	}
	left := s.policy.MaxParallel
	for _, w := range s.workers {
		left -= w.running()
	}
	return left
}

// lease fills every idle slot, and only then the reserves.
func (s *State) lease() {
	if s.backlog.tasks == 0 || !s.mayLease() {
		return
	}
	leases := map[*worker]*pb.Lease{}
	left := s.parallelLeft()
	for _, w := range s.workers {
		for len(w.held) < w.slots && left > 0 && s.give(w, leases) {
			left--
		}
	}
	for given := s.quickRuns(); given && s.backlog.tasks > 0; {
		given = false
		for _, w := range s.workers {
			given = s.wantsReserve(w, leases[w] != nil) && s.give(w, leases) || given
		}
	}
}

func (s *State) quickRuns() bool { return s.secondsPerRun > 0 && s.secondsPerRun <= reserveSeconds }

// wantsReserve requires every slot to be busy, so that a reserve never adds to
// the runs under way. It is refilled once half spent, to save messages.
func (s *State) wantsReserve(w *worker, refilling bool) bool {
	if len(w.held) < w.slots || w.slots == 0 || w.stalled {
		return false
	}
	reserveRuns := float64(w.heldRuns) * float64(len(w.held)-w.slots+1) / float64(len(w.held))
	seconds := reserveSeconds * float64(w.slots)
	if !refilling && len(w.held) > w.slots {
		seconds /= 2
	}
	return reserveRuns*s.secondsPerRun <= seconds &&
		len(w.held) < reserveTasks*w.slots && w.heldNumbers < reserveNumbers*w.slots
}

// CommitMayWait reports whether a commit would cost about as much as the runs
// in it, while the slots have work that does not depend on it.
func (s *State) CommitMayWait() bool {
	return s.backlog.tasks > 0 && s.quickRuns() && s.uncommitted < smallCommit
}

func (s *State) give(w *worker, leases map[*worker]*pb.Lease) bool {
	if s.backlog.tasks == 0 || !s.usable(w) || w.heldNumbers >= maxWorkerNumbers && leases[w] != nil {
		return false
	}
	t := s.backlog.take(func(t *task) bool { return s.suits(w, t) })
	if t == nil {
		return false
	}
	if leases[w] == nil {
		leases[w] = new(pb.Lease)
		s.send(w, &pb.CoordinatorMessage{Body: &pb.CoordinatorMessage_Lease{Lease: leases[w]}})
	}
	leases[w].Tasks = append(leases[w].Tasks, t.Task)
	w.hold(t)
	s.recount(w)
	t.wholeJob = s.isFresh(w)
	s.trial.sent(t)
	return true
}

func (s *State) suits(w *worker, t *task) bool {
	if t.overruns > 0 && w.deadline > 0 && !s.isFresh(w) {
		return false
	}
	if t.failedOn != nil && !s.mayJudge(w, t.failedOn) {
		return false
	}
	return t.losses() < suspectLosses || !slices.ContainsFunc(w.held, func(held *task) bool { return held.losses() >= suspectLosses })
}

// mayJudge reports whether no worker is better placed than w to try a point that the blamed one failed.
func (s *State) mayJudge(w, blamed *worker) bool {
	if s.hasOther(blamed, witness) {
		return w.id() != blamed.id() && w.roles[witness] > 0
	}
	return w.failed == 0 || !s.hasOther(blamed, untried) && !s.hasOther(blamed, cleanNovice)
}

// measure moves the estimate of a run's time. It rises fast and falls slowly,
// since a reserve behind a long run is the costlier mistake.
func (s *State) measure(seconds float64, runs int) {
	const shortest = 1e-9
	perRun := max(seconds/float64(runs), shortest)
	switch {
	case s.secondsPerRun == 0:
		s.secondsPerRun = perRun
	case perRun > s.secondsPerRun:
		s.secondsPerRun += (perRun - s.secondsPerRun) / 4
	default:
		s.secondsPerRun += (perRun - s.secondsPerRun) / 8
	}
}
