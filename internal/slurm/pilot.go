package slurm

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"alea/internal/worker"
)

const (
	// A running job is given up if its worker has not joined after so long, or
	// after the shorter time if it says that it cannot reach the coordinator.
	joinPatience        = 15 * time.Minute
	unreachablePatience = 20 * time.Second
	// maxStrikes is how many jobs in a row may come to nothing.
	maxStrikes = 3
)

// A pilot is a job that was submitted or adopted.
type pilot struct {
	job
	runningSince time.Time
	joined       bool
	// excused says that it may end without joining: it was cancelled here, or was
	// running before this coordinator.
	excused   bool
	cancelled bool
}

func (j *pilot) yetToJoin() bool { return !j.joined && !j.cancelled && !j.over() }

// review follows each job from the last look at the queue to this one.
func (p *Pool) review(ctx context.Context, listed []job, now time.Time) error {
	gone := maps.Clone(p.jobs)
	for _, j := range listed {
		delete(gone, j.id)
		if p.jobs[j.id] == nil {
			p.Log.Info("job adopted", "job", j.id, "state", j.state)
			p.jobs[j.id] = &pilot{excused: !p.answered && !j.pending()}
		}
		if p.jobs[j.id].state != j.state {
			p.poll = shortestPoll
		}
		j.nodes = cmp.Or(j.nodes, p.jobs[j.id].nodes)
		p.jobs[j.id].job = j
	}
	for _, id := range slices.Sorted(maps.Keys(p.jobs)) {
		if err := p.reviewJob(ctx, p.jobs[id], gone[id] != nil, now); err != nil {
			return err
		}
	}
	hope := slices.ContainsFunc(listed, func(j job) bool { return !j.over() && !p.jobs[j.id].cancelled })
	switch {
	case p.verdict != nil && (p.strikes >= maxStrikes || !p.everJoined && !hope):
		return p.verdict
	case p.strikes >= maxStrikes:
		return errorf("%d jobs in a row ended before their workers joined, and left no log in %s; were they cancelled, or can the nodes not write there?", p.strikes, p.Logs)
	}
	return nil
}

func (p *Pool) reviewJob(ctx context.Context, j *pilot, gone bool, now time.Time) error {
	state := p.Dispatcher.Job(j.id)
	if state.Joined && !j.joined {
		j.joined, p.everJoined, p.strikes, p.verdict = true, true, 0, nil
	}
	if state.SetAside && j.nodes != "" && !slices.Contains(p.avoid, j.nodes) {
		p.avoid = append(p.avoid, j.nodes)
	}
	if j.state == "RUNNING" {
		j.runningSince = cmp.Or(j.runningSince, now)
	}
	switch running := now.Sub(cmp.Or(j.runningSince, now)); {
	case state.NoFit != nil:
		return state.NoFit
	case gone:
		p.Log.Info("job ended", "job", j.id, "joined", j.joined)
		delete(p.jobs, j.id)
		p.Dispatcher.JobEnded(j.id)
		if p.poll = shortestPoll; !j.joined && !j.excused {
			p.strike(j, "ended without joining")
		}
	case j.joined || j.cancelled:
	case j.pending() && hopeless.MatchString(j.reason):
		return errorf("Slurm will never start job %s: %s; see `slurm` in the campaign file", j.id, j.reason)
	case j.pending() && strings.Contains(j.reason, "launch failed"),
		running > joinPatience, running > unreachablePatience && strings.Contains(logTail(p.Logs, j.id), worker.Unreachable):
		p.strike(j, "is not joining")
		p.cancel(ctx, j)
	case j.state == "RUNNING" && running <= unreachablePatience:
		p.poll = min(p.poll, unreachablePatience/2)
	}
	return nil
}

func (p *Pool) strike(j *pilot, what string) {
	p.strikes++
	tail := logTail(p.Logs, j.id)
	p.Log.Warn("a job "+what, "job", j.id)
	if tail == "" || strings.Count(tail, "\n") == 0 && strings.Contains(tail, "CANCELLED") {
		return
	}
	advice := ""
	if strings.Contains(tail, worker.Unreachable) {
		advice = "\nGive --advertise a name or an address of this host that the nodes can reach, and --listen a port that is open to them."
	}
	p.verdict = errorf("Slurm job %s %s the coordinator at %s. Its log ends:\n  | %s%s",
		j.id, what, p.Address, strings.ReplaceAll(tail, "\n", "\n  | "), advice)
}

// cancel tries again at the next look if Slurm does not take it.
func (p *Pool) cancel(ctx context.Context, j *pilot, options ...string) {
	j.excused = true
	j.cancelled = p.queue.cancel(ctx, append(options, j.id)...) == nil && len(options) == 0
	p.Log.Info("job cancelled", "job", j.id)
}
