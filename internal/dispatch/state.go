// Package dispatch gets points run by workers. Its core, State, is a state
// machine with no clock and no I/O; Server is the gRPC shell around it.
//
// The caller of State feeds it events one at a time, and after each takes the
// Effects and carries them out in order. It must store every Commit, in order,
// before it calls Committed.
//
// Invariants:
//   - A result is acknowledged only after its commit, and after all earlier ones.
//   - A run is committed once, however many results arrive for it.
//   - A lost attempt costs no retry, until it looks as if the point kills workers.
//   - No more than MaxParallel runs are under way, as far as the workers have told.
package dispatch

import (
	"slices"
	"time"

	"alea/internal/run"
	pb "alea/proto/workerv1"
)

// Policy is how a campaign wants its runs dispatched.
type Policy struct {
	Model       *pb.Model
	Retries     int
	MaxParallel int // 0 for no cap
	// Lease is how long a silent worker keeps its tasks.
	Lease time.Duration
	// Proven says that some run of this model has already succeeded.
	Proven  bool
	Tickets Tickets
}

// Effects is what the caller of State has to do.
type Effects struct {
	Sends   []Send
	Commits []Commit
	// Expired lists the workers whose leases ran out. Their streams are to be closed.
	Expired []string
	// SetAside lists the workers that will get no more tasks.
	SetAside []WorkerStatus
	// Broken is set once it is clear that the model cannot work: a *BrokenError,
	// or a *NoFitError.
	Broken error
}

// Send is a message for a worker.
type Send struct {
	Worker  string
	Message *pb.CoordinatorMessage
}

// Commit is runs to store, and a result to acknowledge afterwards. Either may be missing.
type Commit struct {
	Block *run.Block
	receipt
}

// A receipt identifies a result to its worker. Serials mean nothing on another stream.
type receipt struct {
	link   *worker
	serial uint64
}

// State is the dispatcher's state machine.
type State struct {
	policy Policy
	// known is every run that is stored, being stored, or in an open task.
	known   map[string]run.Spans
	open    map[run.ID]*task
	backlog backlog
	workers []*worker // in the order in which they joined
	byID    map[string]*worker
	slots   int // of all workers
	// awaited are the workers of an earlier coordinator, which may still hold
	// runs. Nothing is leased until they are back, or the wait is over.
	awaited map[string]bool
	// now is the sum of the ticks, so that a coordinator that was itself frozen
	// does not find every worker silent.
	now time.Duration
	// secondsPerRun is a moving mean over the successes; 0 before the first.
	secondsPerRun float64
	recent        recentRuns
	// jobs says what became of the worker of each scheduler's job.
	jobs        map[string]JobState
	uncommitted int // numbers
	trial       trial
	effects     Effects
}

// NewState returns a dispatcher that never hands out the runs already stored,
// and first waits for the awaited workers.
func NewState(policy Policy, stored map[string]run.Spans, awaited []string) *State {
	s := &State{policy: policy, known: stored, open: map[run.ID]*task{}, awaited: map[string]bool{}, jobs: map[string]JobState{}, byID: map[string]*worker{}}
	s.trial.over = policy.Proven
	for _, id := range awaited {
		s.awaited[id] = true
	}
	return s
}

// Effects hands out what tasks it can, and returns all that is to be done.
func (s *State) Effects() Effects {
	s.lease()
	if s.judgeWorkers() {
		s.lease()
	}
	s.releaseSpent()
	effects := s.effects
	s.effects = Effects{}
	return effects
}

// Submit asks for the points, which start at the given run, on behalf of an
// owner. Owners share the workers evenly. Runs already asked for are skipped.
// The state keeps the points.
func (s *State) Submit(owner string, first run.ID, points run.Matrix) {
	for _, gap := range s.known[first.Stream].Gaps(run.Span{First: first.Index, End: first.Index + points.Rows}) {
		size := 1
		if s.policy.Model.OnlyFormulas() {
			size = gap.Len()
		}
		for index := gap.First; index < gap.End; index += size {
			message := &pb.Task{Stream: first.Stream, First: uint64(index), Count: uint32(size)}
			message.Inputs = points.Slice(index-first.Index, index-first.Index+size).Values
			message.Ticket = s.policy.Tickets.issue(message)
			s.backlog.add(owner, s.openTask(message))
		}
	}
}

func (s *State) openTask(message *pb.Task) *task {
	t := &task{Task: message}
	s.open[idOf(message)] = t
	spans := s.known[message.GetStream()]
	spans.Add(spanOf(message))
	s.known[message.GetStream()] = spans
	return t
}

// Hello notes a worker's new stream. What it held on an earlier one stays its
// own until Ready.
func (s *State) Hello(hello *pb.Hello) {
	w := &worker{hello: hello, heard: s.now}
	if slots := int(hello.GetSlots()); slots > 0 {
		w.slots = max(1, slots/max(1, int(s.policy.Model.GetCpus())))
	}
	if earlier := s.find(hello.GetWorker()); earlier != nil {
		w.record = earlier.record
		for _, t := range slices.Clone(earlier.held) {
			earlier.release(t)
			w.hold(t)
		}
		s.remove(earlier)
	}
	s.workers, s.byID[w.id()] = append(s.workers, w), w
	s.slots += w.slots
}

// Heard notes that a worker is alive.
func (s *State) Heard(id string) {
	if w := s.find(id); w != nil {
		w.heard = s.now
	}
}

// Ready opens a worker to new tasks, and settles which ones it still holds.
func (s *State) Ready(id string, ready *pb.Ready) {
	w := s.find(id)
	if w == nil {
		return
	}
	for _, t := range slices.Clone(w.held) {
		s.takeBack(w, t)
	}
	for _, message := range ready.GetHolding() {
		if !s.policy.Tickets.valid(message) || w.holding(message) != nil {
			continue
		}
		t := s.claim(message)
		if t == nil { // done already, but it still fills a slot
			t = &task{Task: message, done: true}
		}
		w.hold(t)
	}
	w.ready, w.busyAt = true, s.now
	s.setDeadline(w, ready)
	s.jobs[w.hello.GetJob()] = JobState{Joined: true}
	delete(s.awaited, id)
}

// claim takes the task that a worker speaks of off the backlog, and opens it if
// only an earlier coordinator knew of it. It returns nil if the run is done.
func (s *State) claim(message *pb.Task) *task {
	if t := s.open[idOf(message)]; t != nil && t.GetCount() == message.GetCount() {
		s.backlog.remove(t)
		return t
	}
	if message.GetCount() == 1 && len(s.known[message.GetStream()].Gaps(spanOf(message))) > 0 {
		return s.openTask(message)
	}
	return nil
}

// Goodbye notes that a worker has dropped its tasks, and only waits for its
// results to be acknowledged.
func (s *State) Goodbye(id string) {
	if w := s.find(id); w != nil {
		s.dropTasks(w, false)
		s.slots -= w.slots
		w.slots, w.ready = 0, true
		delete(s.awaited, id)
	}
}

// Leave notes the end of a worker's stream. Its tasks go to others; if the
// worker died, those that it was running may be the cause.
func (s *State) Leave(id string, died bool) {
	w := s.find(id)
	if w == nil {
		return
	}
	s.remove(w)
	s.dropTasks(w, died)
}

func (s *State) dropTasks(w *worker, died bool) {
	for i, t := range slices.Clone(w.held) {
		switch {
		case i >= w.slots: // it had not started
		case s.timeIsUp(w):
			s.outlasted(w, t)
		case died:
			t.losses++
		}
		s.takeBack(w, t)
	}
}

// Tick lets time pass, and ends the leases of silent workers.
func (s *State) Tick(elapsed time.Duration) {
	s.now += elapsed
	for _, w := range slices.Clone(s.workers) {
		if s.now-w.heard > s.policy.Lease {
			s.Leave(w.id(), true)
			s.effects.Expired = append(s.effects.Expired, w.id())
		}
	}
	if s.now > s.policy.Lease {
		for id := range s.awaited {
			if s.find(id) == nil {
				s.effects.Expired = append(s.effects.Expired, id)
			}
		}
		clear(s.awaited)
	}
}

// Committed acknowledges results once their commits are stored.
func (s *State) Committed(commits []Commit) {
	acks := map[*worker]*pb.Ack{}
	for _, commit := range commits {
		s.uncommitted -= commit.numbers()
		w := commit.link
		if w == nil || w.gone {
			continue
		}
		if acks[w] == nil {
			acks[w] = new(pb.Ack)
			s.send(w, &pb.CoordinatorMessage{Body: &pb.CoordinatorMessage_Ack{Ack: acks[w]}})
		}
		w.unacknowledged--
		acks[w].Serials = append(acks[w].Serials, commit.serial)
	}
}

func (c Commit) numbers() int {
	if c.Block == nil {
		return 0
	}
	return len(c.Block.Inputs.Values) + len(c.Block.Outputs.Values)
}

func (s *State) commit(block *run.Block, from receipt) {
	commit := Commit{block, from}
	s.uncommitted += commit.numbers()
	s.effects.Commits = append(s.effects.Commits, commit)
}

func (s *State) send(w *worker, message *pb.CoordinatorMessage) {
	s.effects.Sends = append(s.effects.Sends, Send{w.id(), message})
}

func (s *State) find(id string) *worker { return s.byID[id] }

func (s *State) remove(w *worker) {
	w.gone = true
	s.slots -= w.slots
	delete(s.byID, w.id())
	s.workers = slices.DeleteFunc(s.workers, func(other *worker) bool { return other == w })
	s.settleFailures(w, w.succeeded > 0 || !s.hasWitness(w))
}
