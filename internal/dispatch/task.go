package dispatch

import (
	"container/list"
	"slices"
	"time"

	"alea/internal/run"
	pb "alea/proto/workerv1"
)

// An open task is in the backlog, held by workers, in a worker's doubts, or accused.
type task struct {
	// Task may be in a message on its way, so it is replaced and never changed.
	*pb.Task
	done    bool
	sent    bool // by this coordinator
	holders int
	lostOn  []*absence
	// accused says that so many workers vanished under it that no other gets it.
	accused bool
	// wholeJob says that it was last leased at the start of a worker's time, and
	// overruns counts how often that was not enough.
	wholeJob bool
	overruns int
	// inDoubt says that a failure of the task awaits judgement.
	inDoubt bool
	// failedOn is the worker whose failure another is to confirm or refute.
	failedOn *worker

	queue *queue
	place *list.Element
}

func idOf(t *pb.Task) run.ID { return run.ID{Stream: t.GetStream(), Index: int(t.GetFirst())} }

func spanOf(t *pb.Task) run.Span {
	return run.Span{First: int(t.GetFirst()), End: int(t.GetFirst()) + int(t.GetCount())}
}

func (t *task) setAttempt(attempt uint32) {
	t.Task = &pb.Task{Stream: t.Stream, First: t.First, Count: t.Count, Inputs: t.Inputs, Ticket: t.Ticket, Attempt: attempt}
}

// A worker is one stream from a worker process.
type worker struct {
	hello *pb.Hello
	slots int // runs at a time
	heard time.Duration
	ready bool
	// cut says that the stream has ended, gone that the worker's tasks are no
	// longer on it, and dead that its process is known to have ended.
	cut, gone, dead bool
	// released says that it was told to exit.
	released bool
	busyAt   time.Duration // when it last held a task
	// deadline is when it will be stopped, and lifetime how long it had in all; 0 if unknown.
	deadline, lifetime time.Duration
	// stalled says that it gave tasks back, and has finished nothing since.
	stalled bool

	held           []*task // in the order in which it starts them
	heldRuns       int
	heldNumbers    int
	doubts         []doubt
	unacknowledged int    // results
	roles          census // as last counted
	record
}

// record is what outlives a worker's stream.
type record struct {
	succeeded, failed int
	streak            int // failures since its last success
	firstFailure      time.Duration
	setAside          bool
	lastReason        string
}

func (w *worker) id() string { return w.hello.GetWorker() }

func (w *worker) running() int { return min(len(w.held), w.slots) }

func (w *worker) holding(message *pb.Task) *task {
	for _, t := range w.held {
		if idOf(t.Task) == idOf(message) && t.GetCount() == message.GetCount() {
			return t
		}
	}
	return nil
}

func (w *worker) hold(t *task) {
	w.held = append(w.held, t)
	w.heldRuns += int(t.GetCount())
	w.heldNumbers += len(t.GetInputs())
	t.holders++
}

func (w *worker) release(t *task) {
	i := slices.Index(w.held, t)
	w.held = slices.Delete(w.held, i, i+1)
	w.heldRuns -= int(t.GetCount())
	w.heldNumbers -= len(t.GetInputs())
	t.holders--
}
