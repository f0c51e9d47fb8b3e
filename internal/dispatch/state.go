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
//   - A lost attempt costs no retry. A point is failed for killing workers only
//     when none of them can be expected back.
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
	// Local is the worker that lives and dies with the coordinator.
	Local string
}

// Effects is what the caller of State has to do.
type Effects struct {
	Sends   []Send
	Commits []Commit
	// Left lists the workers that hold no runs any more. Their streams are to be closed.
	Left []string
	// Released lists the workers that were told to exit.
	Released []Release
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
	// absent are the workers that vanished under a run, and accused the tasks
	// that wait to see whether too many of them are dead.
	absent  map[string]*absence
	accused []*task
	census  *census
	// expected says that a scheduler is yet to start more workers, and barren
	// counts those that have only failed, since any last succeeded.
	expected bool
	barren   int
	unused   []Release // the latest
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
	s := &State{
		policy: policy, known: stored, open: map[run.ID]*task{}, trial: trial{proven: policy.Proven},
		byID: map[string]*worker{}, awaited: map[string]bool{}, absent: map[string]*absence{}, jobs: map[string]JobState{},
	}
	for _, id := range awaited {
		s.awaited[id] = true
	}
	return s
}

// Effects hands out what tasks it can, and returns all that is to be done.
func (s *State) Effects() Effects {
	s.census = nil
	s.judgeAccused()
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
		if s.policy.Model.Named(run.VariantOf(first.Stream)).OnlyFormulas() {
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
		w.record, w.doubts = earlier.record, earlier.doubts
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
	s.welcomeBack(w)
	s.attributeDoubts(w, ready)
	s.setDeadline(w, ready)
	s.jobs[w.hello.GetJob()] = JobState{Joined: true}
	delete(s.awaited, id)
}

// claim takes the task that a worker speaks of off the backlog, and opens it if
// only an earlier coordinator knew of it. It returns nil if the run is done.
func (s *State) claim(message *pb.Task) *task {
	if t := s.open[idOf(message)]; t != nil && t.GetCount() == message.GetCount() {
		s.backlog.remove(t)
		s.dropAccusation(t)
		return t
	}
	if message.GetCount() == 1 && len(s.known[message.GetStream()].Gaps(spanOf(message))) > 0 {
		return s.openTask(message)
	}
	return nil
}

// Committed acknowledges results once their commits are stored.
func (s *State) Committed(commits []Commit) {
	acks := map[*worker]*pb.Ack{}
	for _, commit := range commits {
		s.uncommitted -= commit.numbers()
		w := commit.link
		if w == nil || w.gone || w.cut {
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
	w.gone, s.census = true, nil
	s.slots -= w.slots
	delete(s.byID, w.id())
	s.workers = slices.DeleteFunc(s.workers, func(other *worker) bool { return other == w })
}
