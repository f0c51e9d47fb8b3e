package dispatch

import (
	"fmt"
	"slices"
)

// Status is what the dispatcher is doing.
type Status struct {
	Workers []WorkerStatus `json:"workers"`
	// Slots is how many runs the usable workers can make at a time.
	Slots   int `json:"slots"`
	Running int `json:"running"`
	// Waiting says why there is work that is not being done.
	Waiting string `json:"waiting,omitempty"`
	// Unused lists the latest workers that were let go with too little time for any run.
	Unused []Release `json:"unused,omitempty"`
}

// WorkerStatus is what one worker is doing.
type WorkerStatus struct {
	Name  string `json:"name"`
	Job   string `json:"job,omitempty"`
	State string `json:"state"`
	// Usable says that it may be given more runs.
	Usable    bool `json:"usable"`
	Slots     int  `json:"slots"`
	Running   int  `json:"running"`
	Succeeded int  `json:"succeeded"`
	Failed    int  `json:"failed"`
	// LastFailure is the reason of its latest failed attempt.
	LastFailure string `json:"last_failure,omitempty"`
}

// Status describes the workers that have slots, and what holds work up.
func (s *State) Status() Status {
	status := Status{Workers: []WorkerStatus{}, Unused: slices.Clone(s.unused)}
	for _, w := range s.workers {
		if w.slots > 0 {
			status.Workers = append(status.Workers, s.statusOf(w))
		}
		if s.usable(w) {
			status.Slots += w.slots
		}
		status.Running += w.running()
	}
	switch {
	case status.Slots == 0 && slices.ContainsFunc(s.workers, func(w *worker) bool { return len(w.doubts) > 0 && s.inGrace(w) }),
		s.backlog.tasks == 0 && status.Running == 0 && slices.ContainsFunc(s.workers, s.inGrace):
		status.Waiting = "every run of the workers has failed; waiting to see whether another worker joins and does better"
	case s.backlog.tasks > 0:
		status.Waiting = s.whyWaiting(status)
	case len(s.accused) > 0:
		status.Waiting = fmt.Sprintf("%d workers vanished under run %v, which is failed unless one returns within %v",
			maxLosses, idOf(s.accused[0].Task), returnLeases*s.policy.Lease)
	}
	return status
}

func (s *State) whyWaiting(status Status) string {
	switch {
	case len(s.awaited) > 0:
		return fmt.Sprintf("%d worker(s) of the last coordinator may still return with runs; waiting %v more at most",
			len(s.awaited), (s.policy.Lease - s.now).Round(tick))
	case len(status.Workers) == 0:
		return "no worker is connected"
	case status.Slots == 0 && slices.ContainsFunc(s.workers, func(w *worker) bool { return w.cut }):
		return "the link to a worker has broken, and it may dial again"
	case status.Slots == 0 && slices.ContainsFunc(s.workers, func(w *worker) bool { return !w.ready }):
		return "the workers are fetching the model's files"
	case status.Slots == 0 && !slices.ContainsFunc(s.workers, func(w *worker) bool { return w.slots > 0 && s.hasTime(w) }):
		return fmt.Sprintf("no worker has the time left for a run, which takes up to %v", s.recent.longest.Round(tick))
	case status.Slots == 0:
		return "every worker is set aside for failing runs that succeed elsewhere"
	case s.parallelLeft() <= 0:
		return fmt.Sprintf("max_parallel allows only %d runs at a time", s.policy.MaxParallel)
	case s.uncommitted >= maxUncommitted:
		return "results are coming faster than the disk takes them"
	case status.Running < status.Slots:
		return "the runs that are left failed or were lost before, and wait for a suitable worker"
	}
	return "every slot is busy"
}

func (s *State) statusOf(w *worker) WorkerStatus {
	status := WorkerStatus{
		Name: w.name(), Job: w.hello.GetJob(), State: "idle", Usable: s.usable(w), Slots: w.slots, Running: w.running(),
		Succeeded: w.succeeded, Failed: w.failed, LastFailure: w.lastReason,
	}
	switch {
	case w.cut:
		status.State = "cut off"
	case !w.ready:
		status.State = "joining"
	case w.setAside:
		status.State = "set aside"
	case w.released || !s.hasTime(w):
		status.State = "ending"
	case !s.usable(w):
		status.State = "suspect"
	case len(w.held) > 0:
		status.State = "busy"
	}
	return status
}

// name is how users know the worker.
func (w *worker) name() string {
	if w.hello.GetHost() == "" {
		return w.id()
	}
	return fmt.Sprintf("%s/%d", w.hello.GetHost(), w.hello.GetPid())
}
