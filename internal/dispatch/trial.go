package dispatch

import (
	"fmt"
	"slices"

	"alea/internal/run"
)

// TrialRuns is how many of the first points must all fail for a model to be
// declared broken.
const TrialRuns = 10

// BrokenError says that the model's first runs all failed.
type BrokenError struct {
	Run     run.ID
	Failure *run.Failure
}

func (e *BrokenError) Error() string {
	return fmt.Sprintf("the first %d runs all failed; %v: %s", TrialRuns, e.Run, e.Failure.Reason)
}

// A trial watches the first points sent, not the first to come back: crashes
// come back sooner than successes. Any success ends it.
type trial struct {
	over        bool
	tasks       []*task
	failures    int
	firstFailed run.ID
	failure     *run.Failure
}

func (t *trial) sent(sent *task) {
	if !t.over && len(t.tasks) < TrialRuns && !slices.Contains(t.tasks, sent) {
		t.tasks = append(t.tasks, sent)
	}
}

// count notes a failed run, and reports whether it is the one that fails the trial.
func (t *trial) count(failed *task, failure *run.Failure) bool {
	if t.over || !slices.Contains(t.tasks, failed) {
		return false
	}
	if t.failures++; failed == t.tasks[0] {
		t.firstFailed, t.failure = idOf(failed.Task), failure
	}
	return t.failures == TrialRuns
}

// failing reports whether all of the first points have failed, counting the
// failures in doubt.
func (t *trial) failing() bool {
	return !t.over && len(t.tasks) == TrialRuns &&
		!slices.ContainsFunc(t.tasks, func(sent *task) bool { return !sent.done && !sent.inDoubt })
}
