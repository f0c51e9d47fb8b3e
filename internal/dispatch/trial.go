package dispatch

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"alea/internal/run"
)

// TrialRuns is how many of the first points must all fail for a model to be
// declared broken.
const TrialRuns = 10

// BrokenError says that the model's first runs all failed.
type BrokenError struct {
	Run     run.ID
	Failure *run.Failure
	// Proven says that the model has worked before, and now cannot be started.
	Proven bool
}

func (e *BrokenError) Error() string {
	if e.Proven {
		// These failures are not stored, so nothing else shows the shell's words.
		text := fmt.Sprintf("the model has worked before, but the first %d new runs could not start it; %v on worker %s: %s",
			TrialRuns, e.Run, e.Failure.Worker, e.Failure.Reason)
		return strings.ReplaceAll(strings.TrimSpace(text+"\n"+e.Failure.Output), "\n", "\n  | ")
	}
	return fmt.Sprintf("the first %d runs all failed; %v: %s", TrialRuns, e.Run, e.Failure.Reason)
}

// The shell's statuses for a command that it cannot execute, and cannot find.
var notStarted = regexp.MustCompile(`\bexit status 12[67]\b`)

// blamesMachine reports whether a failure says nothing of its point.
func blamesMachine(failure *run.Failure) bool { return notStarted.MatchString(failure.Reason) }

// A trial watches the first points sent, not the first to come back: crashes
// come back sooner than successes. The success of any run sent here ends it.
// For a proven model so does a failure that may be the point's, since the points
// that are left may well lie where the simulator fails.
type trial struct {
	proven, passed, lost bool
	// started says that one of the failures came from a command that did start.
	started bool
	tasks   []*task
	stored  int // failures
	// failure is the latest of the first task.
	failure *run.Failure
}

func (t *trial) open() bool { return !t.passed && (!t.proven || !t.started) }

func (t *trial) sent(sent *task) {
	if sent.sent = true; t.open() && len(t.tasks) < TrialRuns && !slices.Contains(t.tasks, sent) {
		t.tasks = append(t.tasks, sent)
	}
}

// succeeded notes a success. One that an earlier coordinator asked for shows
// only that the model worked then.
func (t *trial) succeeded(done *task) { t.proven, t.passed = true, t.passed || done.sent }

// observe notes a failure, whether or not it will stand.
func (t *trial) observe(failed *task, failure *run.Failure) {
	if !t.open() || t.lost || !slices.Contains(t.tasks, failed) {
		return
	}
	if t.started = t.started || !blamesMachine(failure); failed == t.tasks[0] {
		t.failure = failure
	}
}

// count notes a stored failure, and reports whether it is the last of the first ten.
func (t *trial) count(failed *task) bool {
	if !t.open() || !slices.Contains(t.tasks, failed) {
		return false
	}
	t.stored++
	return t.stored == TrialRuns
}

// full reports whether all of the first points are sent, and the trial is still open.
func (t *trial) full() bool { return t.open() && len(t.tasks) == TrialRuns }

// failing reports whether all of the first points have failed, counting the
// failures in doubt.
func (t *trial) failing() bool {
	return t.full() && !slices.ContainsFunc(t.tasks, func(sent *task) bool { return !sent.done && !sent.inDoubt })
}

func (s *State) loseTrial() {
	s.trial.lost = true
	s.effects.Broken = &BrokenError{Run: idOf(s.trial.tasks[0].Task), Failure: s.trial.failure, Proven: s.trial.proven}
}
