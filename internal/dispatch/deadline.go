package dispatch

import (
	"fmt"
	"slices"
	"time"

	pb "alea/proto/workerv1"
)

const (
	// A run is started if the longest recent one would fit with this much to spare.
	spareShare = 0.05
	spareTime  = 2 * tick
	// A worker is fresh for this share of its time: no later one will have more.
	freshShare = 0.1
	// maxOverruns is how many whole jobs a run may outlast before it is failed.
	maxOverruns = 2
)

// NoFitError says that runs take longer than the workers have.
type NoFitError struct {
	// Job is the time that a worker had. Run is the least that a run takes, or 0
	// if none has ended.
	Job, Run time.Duration
}

func (e *NoFitError) Error() string {
	evidence := "a run did not end within it"
	if e.Run > 0 {
		evidence = fmt.Sprintf("a run takes at least %v", e.Run.Round(tick))
	}
	return fmt.Sprintf("no run can fit in a job: a job lasts %v, and %s; give the jobs more time", e.Job.Round(tick), evidence)
}

// recentRuns keeps the times of the latest successful attempts.
type recentRuns struct {
	times             []time.Duration
	shortest, longest time.Duration
}

func (r *recentRuns) add(seconds float64) {
	const kept = 32
	r.times = append(r.times[max(0, len(r.times)-kept+1):], duration(seconds))
	r.shortest, r.longest = slices.Min(r.times), slices.Max(r.times)
}

// duration makes any number that a worker sends safe to add to the time.
func duration(seconds float64) time.Duration {
	const century = 100 * 365 * 24 * 3600
	if !(seconds > 0) {
		return 0
	}
	return time.Duration(min(seconds, century) * float64(time.Second))
}

func (s *State) setDeadline(w *worker, ready *pb.Ready) {
	if left := duration(ready.GetSecondsLeft()); left > 0 {
		w.deadline, w.lifetime = s.now+left, max(left, duration(ready.GetSecondsAtStart()))
	}
	if ready.GetLongestRunSeconds() > 0 { // it may be all that a restarted coordinator knows
		s.recent.add(ready.GetLongestRunSeconds())
	}
}

func (s *State) isFresh(w *worker) bool {
	return w.deadline > 0 && w.lifetime-(w.deadline-s.now) <= max(spareTime, time.Duration(freshShare*float64(w.lifetime)))
}

func (s *State) timeIsUp(w *worker) bool { return w.deadline > 0 && w.deadline-s.now <= spareTime }

// hasTime reports whether a run started now would end before the deadline. A
// fresh worker tries if any recent run would, since waiting gains nothing.
func (s *State) hasTime(w *worker) bool {
	left, longest := w.deadline-s.now, s.recent.longest
	return w.deadline == 0 || left > longest+time.Duration(spareShare*float64(longest))+spareTime ||
		s.isFresh(w) && left > s.recent.shortest
}

// outlasted notes that a worker's time ran out under a run.
func (s *State) outlasted(w *worker, t *task) {
	if !t.wholeJob || t.done {
		return
	}
	t.overruns++
	hasLonger := func(other *worker) bool {
		return other != w && other.slots > 0 && (other.deadline == 0 || other.lifetime > 2*w.lifetime)
	}
	if len(s.recent.times) == 0 && !slices.ContainsFunc(s.workers, hasLonger) {
		s.effects.Broken = &NoFitError{Job: w.lifetime}
	}
}

// releaseSpent lets go the workers that have no time for another run, so that
// their jobs end and can be replaced.
func (s *State) releaseSpent() {
	for _, w := range s.workers {
		if w.deadline == 0 || s.hasTime(w) || !s.mayRelease(w) {
			continue
		}
		if w.lifetime > s.recent.shortest+spareTime {
			s.release(w, fmt.Sprintf("there is no time left for a run, which takes up to %v", s.recent.longest.Round(tick)))
			continue
		}
		noFit := &NoFitError{Job: w.lifetime, Run: s.recent.shortest}
		s.jobs[w.hello.GetJob()] = JobState{Joined: true, NoFit: noFit}
		s.release(w, noFit.Error())
	}
}

// JobState is what became of the worker in a scheduler's job.
type JobState struct {
	// Joined says that it has been ready for work.
	Joined   bool
	SetAside bool
	NoFit    *NoFitError
	ended    bool
}

// Job says what became of the worker in a job.
func (s *State) Job(id string) JobState { return s.jobs[id] }

// JobEnded notes that the worker of a job will not return.
func (s *State) JobEnded(id string) { s.jobs[id] = JobState{ended: true} }

// ReleaseIdle lets go the workers of some jobs that are set aside, or have had
// nothing to do for a while.
func (s *State) ReleaseIdle(ours func(job string) bool, after time.Duration) {
	for _, w := range s.workers {
		switch job := w.hello.GetJob(); {
		case !s.mayRelease(w) || !ours(job):
		case w.setAside:
			s.jobs[job] = JobState{Joined: true, SetAside: true}
			s.release(w, "this worker is set aside: its runs fail, and the same points succeed elsewhere")
		case s.now-w.busyAt >= after && len(s.awaited) == 0 && !w.suspect():
			s.release(w, "there is no work for this worker")
		}
	}
}

func (s *State) mayRelease(w *worker) bool {
	return w.ready && !w.released && w.slots > 0 && len(w.held) == 0 && w.unacknowledged == 0
}

// Release is a worker that was told to exit, and why.
type Release struct {
	Name   string `json:"name"`
	Reason string `json:"reason"`
	// unused says that its time was too short for any run.
	unused bool
}

func (s *State) release(w *worker, reason string) {
	const kept = 5
	release := Release{w.name(), reason, w.succeeded+w.failed == 0 && !s.hasTime(w)}
	if release.unused {
		s.unused = append(s.unused[max(0, len(s.unused)-kept+1):], release)
	}
	w.released, s.effects.Released = true, append(s.effects.Released, release)
	s.send(w, endMessage(reason))
}

func endMessage(reason string) *pb.CoordinatorMessage {
	return &pb.CoordinatorMessage{Body: &pb.CoordinatorMessage_End{End: &pb.End{Reason: reason}}}
}
