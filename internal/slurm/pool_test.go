package slurm

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"alea/internal/dispatch"
	"alea/internal/worker"
)

// A site stands in for Slurm and the dispatcher, to give the answers that a
// test cluster cannot, and to let hours pass at once.
type site struct {
	t    *testing.T
	pool *Pool
	now  time.Time

	demand    int
	jobs      []job
	workers   []dispatch.WorkerStatus
	states    map[string]dispatch.JobState
	submitted int
	lists     int
	avoided   []string
	ended     []string
	expected  bool
	// listErr and submitErr are the commands' answers. With accepted, the job is queued all the same.
	listErr, submitErr error
	accepted           bool
}

func newSite(t *testing.T, demand int) *site {
	s := &site{t: t, demand: demand, now: time.Unix(1e9, 0), states: map[string]dispatch.JobState{}}
	s.pool = NewPool(Config{
		Request: &Request{Slots: 4, MaxJobs: 3, Idle: time.Minute}, Dispatcher: s, Demand: func() int { return s.demand },
		Logs: t.TempDir(), Address: "login1:4000", Log: slog.New(slog.DiscardHandler),
	})
	s.pool.queue = s
	return s
}

func (s *site) Status() dispatch.Status                      { return dispatch.Status{Workers: s.workers} }
func (s *site) Job(id string) dispatch.JobState              { return s.states[id] }
func (s *site) JobEnded(id string)                           { s.ended = append(s.ended, id) }
func (s *site) ExpectWorkers(expected bool)                  { s.expected = expected }
func (s *site) ReleaseIdle(func(string) bool, time.Duration) {}

func (s *site) list(context.Context) ([]job, error) {
	if s.lists++; s.listErr != nil {
		return nil, s.listErr
	}
	return slices.Clone(s.jobs), nil
}

func (s *site) submit(_ context.Context, avoid []string) (string, error) {
	if s.submitErr != nil && !s.accepted {
		return "", s.submitErr
	}
	s.submitted++
	s.avoided = avoid
	s.jobs = append(s.jobs, job{id: fmt.Sprint(s.submitted), state: "PENDING", reason: "Priority"})
	return fmt.Sprint(s.submitted), s.submitErr
}

func (s *site) cancel(_ context.Context, args ...string) error {
	s.end(args[len(args)-1])
	return nil
}

func (s *site) end(id string) {
	s.jobs = slices.DeleteFunc(s.jobs, func(j job) bool { return j.id == id })
	s.workers = slices.DeleteFunc(s.workers, func(w dispatch.WorkerStatus) bool { return w.Job == id })
}

// start runs the pending jobs. With a log, their workers write it and never join.
func (s *site) start(log string) {
	for i, j := range s.jobs {
		if !j.pending() {
			continue
		}
		s.jobs[i].state, s.jobs[i].nodes = "RUNNING", "node"+j.id
		if log == "" {
			s.states[j.id] = dispatch.JobState{Joined: true}
			s.workers = append(s.workers, dispatch.WorkerStatus{Job: j.id, Usable: true, Slots: 4})
		} else if err := os.WriteFile(filepath.Join(s.pool.Logs, j.id+".log"), []byte(log), 0o600); err != nil {
			s.t.Fatal(err)
		}
	}
}

// pass lets time go by, calling each every second, until the pool gives up.
func (s *site) pass(duration time.Duration, each ...func()) error {
	for end := s.now.Add(duration); s.now.Before(end); s.now = s.now.Add(stepEvery) {
		for _, event := range each {
			event()
		}
		if err := s.pool.step(s.t.Context(), s.now); err != nil {
			return err
		}
	}
	return nil
}

func (s *site) want(queued, submitted int) {
	s.t.Helper()
	if err := s.pass(5 * time.Minute); err != nil || len(s.jobs) != queued || s.submitted != submitted {
		s.t.Fatalf("%d jobs are queued of %d submitted, error %v; want %d of %d", len(s.jobs), s.submitted, err, queued, submitted)
	}
}

func (s *site) wantStop(err error, words ...string) {
	s.t.Helper()
	if !errors.As(err, new(*Error)) || slices.ContainsFunc(words, func(w string) bool { return !strings.Contains(err.Error(), w) }) {
		s.t.Fatalf("got error %v, want the words %q", err, words)
	}
}

func TestThePoolFollowsTheWork(t *testing.T) {
	s := newSite(t, 0)
	s.want(0, 0)
	s.demand = 5
	s.want(2, 2)
	s.start("")
	s.demand = 1000
	s.want(3, 3)
	s.end("1")
	s.want(3, 4)
	s.demand = 3
	s.want(1, 4)

	s.lists = 0
	if s.want(1, 4); s.lists > 11 {
		t.Errorf("with nothing changing, Slurm was asked %d times in five minutes", s.lists)
	}
}

func TestOtherWorkersAndSpentOnesAreCounted(t *testing.T) {
	s := newSite(t, 8)
	s.workers = []dispatch.WorkerStatus{{Usable: true, Slots: 4}}
	s.want(1, 1)
	s.start("")
	s.workers[1].Usable, s.workers[1].Running = false, 1
	s.want(2, 2)
}

func TestJobsOfAnEarlierCoordinatorAreAdopted(t *testing.T) {
	s := newSite(t, 1000)
	s.jobs = []job{{id: "a", state: "RUNNING"}, {id: "b", state: "PENDING"}, {id: "c", state: "COMPLETING"}}
	s.want(4, 1)
}

func TestAFailedSqueueIsNotAnEmptyQueue(t *testing.T) {
	s := newSite(t, 1000)
	s.want(3, 3)
	s.listErr = errors.New("slurm_load_jobs error: Unable to contact slurm controller (connect failure)")
	if s.want(3, 3); !strings.Contains(s.pool.Describe(), "Unable to contact") {
		t.Errorf("the pool says %q", s.pool.Describe())
	}

	never := newSite(t, 1000)
	never.listErr = s.listErr
	never.wantStop(never.pass(time.Hour), "Unable to contact")
}

func TestASubmissionThatTimedOutIsNotMadeTwice(t *testing.T) {
	s := newSite(t, 4)
	s.submitErr, s.accepted = errors.New("sbatch: error: Batch job submission failed: Socket timed out on send/recv operation"), true
	s.want(1, 1)
}

func TestOnlyLastingRefusalsStopTheCampaign(t *testing.T) {
	const policy = "\nsbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"
	for _, limit := range []string{"AssocMaxSubmitJobLimit", "QOSMaxSubmitJobPerUserLimit"} {
		s := newSite(t, 4)
		s.submitErr = errors.New("sbatch: error: " + limit + policy)
		if s.want(0, 0); !strings.Contains(s.pool.Describe(), limit) {
			t.Errorf("the pool says %q", s.pool.Describe())
		}
		s.submitErr = nil
		s.want(1, 1)
	}
	const lasting = "QOSMaxWallDurationPerJobLimit"
	s := newSite(t, 4)
	s.submitErr = errors.New("sbatch: error: " + lasting + policy)
	s.wantStop(s.pass(time.Minute), lasting)

	s = newSite(t, 4)
	for _, reason := range []string{"Resources", "QOSMaxJobsPerUserLimit", "AssocGrpCpuLimit", "ReqNodeNotAvail, Reserved for maintenance"} {
		s.want(1, 1)
		s.jobs[0].reason = reason
	}
	s.jobs[0].reason = lasting
	s.wantStop(s.pass(time.Minute), lasting)
}

func TestJobsThatNeverJoinAreNotSubmittedWithoutEnd(t *testing.T) {
	s := newSite(t, 1000)
	s.wantStop(s.pass(time.Minute, func() { s.start("warning: " + worker.Unreachable + " login1:4000: no route") }), "login1:4000", "no route", "--advertise")
	if s.submitted != 3 {
		t.Errorf("%d jobs were submitted", s.submitted)
	}

	// A set-up that breaks in mid-campaign.
	s = newSite(t, 4)
	s.want(1, 1)
	s.start("")
	s.want(1, 1)
	err := s.pass(time.Hour, func() { s.start("module: not found"); s.end(fmt.Sprint(s.submitted)) })
	if s.wantStop(err, "module: not found"); s.submitted != 1+maxStrikes {
		t.Errorf("%d jobs were submitted", s.submitted)
	}
}

func TestTheNodeOfAWorkerThatWasSetAsideIsAvoided(t *testing.T) {
	s := newSite(t, 4)
	s.want(1, 1)
	s.start("")
	s.want(1, 1)
	s.states["1"] = dispatch.JobState{Joined: true, SetAside: true}
	s.end("1")
	if s.want(1, 2); !slices.Equal(s.avoided, []string{"node1"}) {
		t.Errorf("the next job avoids %v", s.avoided)
	}
}

func TestTheDispatcherLearnsWhichWorkersMayStillCome(t *testing.T) {
	s := newSite(t, 4)
	if s.want(1, 1); !s.expected {
		t.Error("the worker of a pending job is not expected")
	}
	s.start("")
	if s.want(1, 1); s.expected || len(s.ended) > 0 {
		t.Errorf("with the only job running, expected is %v and the jobs %v have ended", s.expected, s.ended)
	}
	s.end("1")
	if s.want(1, 2); !slices.Equal(s.ended, []string{"1"}) {
		t.Errorf("the jobs %v have ended", s.ended)
	}
}
