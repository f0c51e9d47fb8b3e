package slurm

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"alea/internal/dispatch"
)

const (
	stepEvery = time.Second
	// Slurm is asked less and less often while nothing changes.
	shortestPoll = 2 * time.Second
	longestPoll  = 30 * time.Second
	// submitBurst bounds the jobs that are submitted between two looks at the queue.
	submitBurst = 20
	// firstAnswerPatience bounds the wait for a Slurm that has never answered.
	firstAnswerPatience = time.Minute
)

// Dispatcher is what the pool needs to know of the workers.
type Dispatcher interface {
	Status() dispatch.Status
	Job(id string) dispatch.JobState
	JobEnded(id string)
	ExpectWorkers(expected bool)
	ReleaseIdle(ours func(job string) bool, after time.Duration)
}

// Config sets up a Pool. Its paths are absolute.
type Config struct {
	Request    *Request
	Dispatcher Dispatcher
	// Demand is how many runs could be under way now.
	Demand   func() int
	JoinFile string
	Logs     string
	// Address is where workers are told to find the coordinator.
	Address string
	Log     *slog.Logger
}

// Pool keeps as many pilot jobs as the pending work can use.
type Pool struct {
	Config
	queue queue
	name  string

	jobs map[string]*pilot
	// avoid lists the nodes whose workers were set aside.
	avoid []string
	// strikes counts the jobs that came to nothing since one last joined.
	strikes    int
	everJoined bool
	// verdict is the error for the last of those jobs, if it left a log.
	verdict error

	started, nextPoll, surplusSince time.Time
	poll                            time.Duration
	answered                        bool
	lastNeed                        need

	mu          sync.Mutex
	description string
}

// NewPool returns a pool. Its jobs are named for the campaign's folder.
func NewPool(config Config) *Pool {
	name := fmt.Sprintf("alea-%.6x", sha256.Sum256([]byte(config.JoinFile)))
	return &Pool{
		Config: config, name: name, queue: commands{config.Request, name, config.JoinFile, config.Logs},
		jobs: map[string]*pilot{}, description: "asking Slurm for jobs",
	}
}

// Name is the name of the pool's jobs.
func (p *Pool) Name() string { return p.name }

// Describe says what the jobs are doing, in Slurm's words. It is safe to call at any time.
func (p *Pool) Describe() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.description
}

// Keep tends the jobs until ctx ends. It returns an *Error if they are of no use.
func (p *Pool) Keep(ctx context.Context) error {
	ticker := time.NewTicker(stepEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-ticker.C:
			if err := p.step(ctx, time.Now()); err != nil && ctx.Err() == nil {
				return err
			}
		}
	}
}

// CancelAll cancels the jobs, and waits for them to leave the queue, or for ctx.
// Keep must have returned.
func (p *Pool) CancelAll(ctx context.Context) error {
	for pause := stepEvery / 10; ; pause = min(2*pause, shortestPoll) {
		jobs, err := p.queue.list(ctx)
		if err == nil && len(jobs) == 0 {
			return nil
		}
		if err != nil || slices.ContainsFunc(jobs, func(j job) bool { return !j.over() }) {
			err = cmp.Or(p.queue.cancel(ctx), err)
		}
		select {
		case <-ctx.Done():
			return err
		case <-time.After(pause):
		}
	}
}

// need is what can be known without asking Slurm.
type need struct {
	jobs      int // that the work can use
	connected int // of our jobs
	spent     int // of those, the ones that take no more runs
}

func (p *Pool) need() need {
	var n need
	runs := p.Demand()
	for _, w := range p.Dispatcher.Status().Workers {
		switch ours := p.jobs[w.Job] != nil; {
		case !ours && w.Usable:
			runs -= w.Slots
		case ours && !w.Usable && w.State != "joining":
			n.connected, n.spent, runs = n.connected+1, n.spent+1, runs-w.Running
		case ours:
			n.connected++
		}
	}
	n.jobs = min((max(runs, 0)+p.Request.Slots-1)/p.Request.Slots, p.Request.MaxJobs)
	return n
}

func (p *Pool) step(ctx context.Context, now time.Time) error {
	p.started = cmp.Or(p.started, now)
	p.Dispatcher.ReleaseIdle(func(id string) bool { return p.jobs[id] != nil }, p.Request.Idle)
	n := p.need()
	if n.jobs > p.lastNeed.jobs || n.connected != p.lastNeed.connected || n.spent != p.lastNeed.spent {
		p.nextPoll, p.poll = p.nextPoll.Add(shortestPoll-p.poll), shortestPoll
	}
	if p.lastNeed = n; now.Before(p.nextPoll) {
		return nil
	}
	p.poll = min(max(2*p.poll, shortestPoll), longestPoll)
	defer func() { p.nextPoll = now.Add(p.poll) }()

	listed, err := p.queue.list(ctx)
	if err != nil { // which is not an empty queue
		if p.describe(err); !p.answered && now.Sub(p.started) > firstAnswerPatience {
			return errorf("Slurm does not answer:\n%v", err)
		}
		return nil
	}
	if err := p.review(ctx, listed, now); err != nil {
		return err
	}
	p.answered = true
	trouble := p.resize(ctx, now)
	if trouble != nil && !passing.MatchString(trouble.Error()) {
		return errorf("Slurm refuses the job; see `slurm` in the campaign file:\n%v", trouble)
	}
	p.describe(trouble)
	p.Dispatcher.ExpectWorkers(slices.ContainsFunc(slices.Collect(maps.Values(p.jobs)), (*pilot).yetToJoin))
	return nil
}

// resize submits the jobs that are lacking, and withdraws pending ones that
// have been too many for a while. Its error is that of sbatch.
func (p *Pool) resize(ctx context.Context, now time.Time) error {
	var pending []*pilot
	n, alive := p.need(), 0
	for _, id := range slices.Sorted(maps.Keys(p.jobs)) {
		if j := p.jobs[id]; !j.over() && !j.cancelled {
			if alive++; j.pending() {
				pending = append(pending, j)
			}
		}
	}
	lacking := min(n.jobs+n.spent, p.Request.MaxJobs) - alive
	if lacking >= 0 || len(pending) == 0 {
		p.surplusSince = time.Time{}
	} else if p.surplusSince = cmp.Or(p.surplusSince, now); now.Sub(p.surplusSince) >= p.Request.Idle {
		for _, j := range pending[max(0, len(pending)+lacking):] { // the youngest, which have the longest to wait
			p.cancel(ctx, j, "--state=PENDING")
		}
	}
	if p.verdict != nil && !p.everJoined {
		return nil // the jobs that are left will tell whether any can join
	}
	for range min(lacking, submitBurst) {
		id, err := p.queue.submit(ctx, p.avoid)
		if err != nil {
			return err
		}
		p.Log.Info("job submitted", "job", id)
		p.jobs[id], p.poll = &pilot{job: job{id: id, state: "PENDING", reason: "None"}}, shortestPoll
	}
	return nil
}

func (p *Pool) describe(trouble error) {
	counts := map[string]int{}
	for _, j := range p.jobs {
		state := strings.ToLower(j.state)
		if j.pending() && j.reason != "None" {
			state += " (" + j.reason + ")"
		}
		counts[state]++
	}
	var parts []string
	for _, state := range slices.Sorted(maps.Keys(counts)) {
		parts = append(parts, fmt.Sprint(counts[state], " ", state))
	}
	description := fmt.Sprintf("Slurm jobs: %s, of max_jobs %d", cmp.Or(strings.Join(parts, ", "), "none"), p.Request.MaxJobs)
	if trouble != nil {
		description += "; " + strings.ReplaceAll(trouble.Error(), "\n", "; ")
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if description != p.description {
		p.description = description
		p.Log.Info(description)
	}
}
