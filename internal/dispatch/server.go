package dispatch

import (
	"context"
	"log/slog"
	"slices"
	"sync"
	"time"

	"alea/internal/run"
	pb "alea/proto/workerv1"
)

const (
	tick = time.Second
	// commitPause gathers the results of quick runs. Their workers keep them meanwhile.
	commitPause = 50 * time.Millisecond
)

// Store is what the dispatcher needs of the campaign's store.
type Store interface {
	Streams() map[string]run.Spans
	Put(blocks []run.Block) error
	Enrol(worker string, description []byte) error
	Dismiss(worker string) error
	Roster() ([][]byte, error)
}

// Config sets up a Server.
type Config struct {
	Policy
	Store Store
	// Files is the folder that holds the model's files, named by their digests.
	Files string
	Log   *slog.Logger
	// Abort is told why the campaign cannot go on.
	Abort func(error)
}

// Server runs a State: it feeds it the workers' messages and the time, and
// carries out its effects. It is safe for concurrent use.
type Server struct {
	pb.UnimplementedDispatcherServer
	config Config

	mu      sync.Mutex
	state   *State
	links   map[string]*link
	waiters []waiter
	commits []Commit
	// ended and detached record the calls of End and Detach.
	ended, detached bool

	toCommit   chan struct{}
	closing    chan struct{}
	background sync.WaitGroup
}

type waiter struct {
	holds func() bool
	done  chan struct{}
}

// NewServer starts a dispatcher. Register it with a gRPC server, and Close it
// after that has stopped.
func NewServer(config Config) (*Server, error) {
	awaited, err := awaitedWorkers(config.Store)
	if err != nil {
		return nil, err
	}
	s := &Server{
		config: config, state: NewState(config.Policy, config.Store.Streams(), awaited), links: map[string]*link{},
		toCommit: make(chan struct{}, 1), closing: make(chan struct{}),
	}
	s.background.Go(s.keepTime)
	s.background.Go(s.keepCommitting)
	return s, nil
}

// Close stores the results that have arrived, and stops.
func (s *Server) Close() {
	close(s.closing)
	s.background.Wait()
}

// Submit is State.Submit.
func (s *Server) Submit(owner string, first run.ID, points run.Matrix) {
	s.apply(func() { s.state.Submit(owner, first, points) })
}

// Room returns a channel that is closed once the owner should submit more.
func (s *Server) Room(owner string) <-chan struct{} {
	return s.when(func() bool { return s.state.HasRoom(owner) })
}

// Idle returns a channel that is closed once a slot has nothing to do.
func (s *Server) Idle() <-chan struct{} { return s.when(s.state.Idle) }

// Joined returns a channel that is closed once the worker has delivered what it
// kept, and is ready.
func (s *Server) Joined(id string) <-chan struct{} {
	return s.when(func() bool {
		w := s.state.find(id)
		return w != nil && w.ready
	})
}

// Status is State.Status.
func (s *Server) Status() Status {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.state.Status()
}

// End releases every worker, and waits for them to hang up, or for ctx.
func (s *Server) End(ctx context.Context) {
	s.apply(func() {
		s.ended = true
		for _, l := range s.links {
			l.send(endMessage(campaignEnded))
		}
		for _, w := range slices.Clone(s.state.workers) {
			if w.cut { // the join file will tell it
				s.state.Leave(w.id(), false)
			}
		}
	})
	select {
	case <-s.when(func() bool { return len(s.links) == 0 }):
	case <-ctx.Done():
	}
}

const campaignEnded = "the campaign has ended"

// Job is State.Job.
func (s *Server) Job(id string) JobState {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.state.Job(id)
}

// JobEnded is State.JobEnded.
func (s *Server) JobEnded(id string) { s.apply(func() { s.state.JobEnded(id) }) }

// ExpectWorkers is State.ExpectWorkers.
func (s *Server) ExpectWorkers(expected bool) { s.apply(func() { s.state.ExpectWorkers(expected) }) }

// ReleaseIdle is State.ReleaseIdle.
func (s *Server) ReleaseIdle(ours func(job string) bool, after time.Duration) {
	s.apply(func() { s.state.ReleaseIdle(ours, after) })
}

func (s *Server) when(holds func() bool) <-chan struct{} {
	s.mu.Lock()
	defer s.mu.Unlock()
	done := make(chan struct{})
	if holds() {
		close(done)
	} else {
		s.waiters = append(s.waiters, waiter{holds, done})
	}
	return done
}

// apply lets an event change the state, and carries out the effects.
func (s *Server) apply(event func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	event()
	effects := s.state.Effects()
	for _, send := range effects.Sends {
		if l := s.links[send.Worker]; l != nil && !s.ended {
			l.send(send.Message)
		}
	}
	if len(effects.Commits) > 0 {
		s.commits = append(s.commits, effects.Commits...)
		signal(s.toCommit)
	}
	for _, id := range effects.Left {
		s.forget(id)
	}
	for _, r := range effects.Released {
		log := s.config.Log.Info
		if r.unused {
			log = s.config.Log.Warn
		}
		log("a worker is let go", "worker", r.Name, "reason", r.Reason)
	}
	for _, w := range effects.SetAside {
		s.config.Log.Warn("a worker is set aside, since its runs fail and the same points succeed elsewhere",
			"worker", w.Name, "reason", w.LastFailure)
	}
	if effects.Broken != nil {
		s.config.Abort(effects.Broken)
	}
	s.waiters = slices.DeleteFunc(s.waiters, func(w waiter) bool {
		holds := w.holds()
		if holds {
			close(w.done)
		}
		return holds
	})
}

func signal(wake chan<- struct{}) {
	select {
	case wake <- struct{}{}:
	default:
	}
}

func (s *Server) keepTime() {
	period := min(tick, s.config.Lease/heartbeatsPerLease)
	ticker := time.NewTicker(period)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			s.apply(func() {
				s.state.Bury(isDead)
				s.state.Tick(period)
			})
		case <-s.closing:
			return
		}
	}
}

// keepCommitting stores in one commit all that arrived during the one before.
func (s *Server) keepCommitting() {
	for last := false; !last; {
		select {
		case <-s.toCommit:
		case <-s.closing:
			last = true
		}
		s.mu.Lock()
		if !last && s.state.CommitMayWait() {
			s.mu.Unlock()
			time.Sleep(commitPause)
			s.mu.Lock()
		}
		commits := s.commits
		s.commits = nil
		s.mu.Unlock()
		var blocks []run.Block
		for _, commit := range commits {
			if block := commit.Block; block != nil {
				blocks = append(blocks, *block)
				if failure := block.Failure(0); failure != nil {
					s.config.Log.Info("run failed", "run", block.ID(0).String(), "reason", failure.Reason,
						"worker", failure.Worker, "folder", failure.Folder)
				}
			}
		}
		if err := s.config.Store.Put(blocks); err != nil {
			s.config.Abort(err)
			return
		}
		s.apply(func() { s.state.Committed(commits) })
	}
}
