package worker

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"alea/internal/run"
	"alea/internal/simulator"
	pb "alea/proto/workerv1"
)

// queuePatience is how long a task waits behind a run that proves slow, before
// it goes back to the coordinator for another worker.
const queuePatience = time.Second

// maxOutputNumbers keeps a result within the limit on messages.
const maxOutputNumbers = 4_000_000

// slots make the runs of one model. A nil *slots has none.
type slots struct {
	model  *pb.Model
	runner simulator.Set
	outbox *outbox
	cancel context.CancelFunc
	busy   sync.WaitGroup
	closed sync.Once

	mu      sync.Mutex
	work    *sync.Cond
	queue   []queued
	running []*pb.Task
	stopped bool
	longest float64 // seconds, of a successful run
}

type queued struct {
	task  *pb.Task
	since time.Time
}

func startSlots(model *pb.Model, runner simulator.Set, count int, outbox *outbox) *slots {
	ctx, cancel := context.WithCancel(context.Background())
	s := &slots{model: model, runner: runner, outbox: outbox, cancel: cancel}
	s.work = sync.NewCond(&s.mu)
	for range count {
		s.busy.Go(func() {
			for tasks := s.next(count); tasks != nil; tasks = s.next(count) {
				if len(tasks) > 1 {
					s.burst(ctx, tasks)
				} else {
					s.finish(tasks[0], s.attempt(ctx, tasks[0]))
				}
			}
		})
	}
	return s
}

// stop kills the runs under way, and drops every task.
func (s *slots) stop() {
	if s == nil {
		return
	}
	s.closed.Do(func() {
		s.mu.Lock()
		s.stopped, s.queue = true, nil
		s.mu.Unlock()
		s.work.Broadcast()
		s.cancel()
		s.busy.Wait()
		_ = s.runner.Close() // nothing is left for its guard to do
	})
}

func (s *slots) add(tasks []*pb.Task) {
	if s == nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	now := time.Now()
	for _, task := range tasks {
		if !s.stopped {
			s.queue = append(s.queue, queued{task, now})
			s.work.Signal()
		}
	}
}

// next takes a task, or for very quick runs several, within a slot's share of the queue.
func (s *slots) next(slots int) []*pb.Task {
	s.mu.Lock()
	defer s.mu.Unlock()
	for len(s.queue) == 0 && !s.stopped {
		s.work.Wait()
	}
	if s.stopped {
		return nil
	}
	tasks := make([]*pb.Task, max(1, min(s.runner.Burst(), len(s.queue)/slots)))
	for i := range tasks {
		tasks[i] = s.queue[0].task
		s.queue[0], s.queue = queued{}, s.queue[1:]
	}
	s.running = append(s.running, tasks...)
	return tasks
}

// burst puts back the tasks that it does not finish.
func (s *slots) burst(ctx context.Context, tasks []*pb.Task) {
	ids, points := make([]run.ID, len(tasks)), make([][]float64, len(tasks))
	for i, task := range tasks {
		ids[i], points[i] = runOf(task), task.GetInputs()
	}
	start := time.Now()
	outcomes := s.runner[""].RunBurst(ctx, ids, points)
	seconds := time.Since(start).Seconds()
	for i, outcome := range outcomes {
		s.finish(tasks[i], encodeOutcome(tasks[i], outcome, seconds/float64(len(outcomes))))
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, task := range slices.Backward(tasks[len(outcomes):]) {
		s.running = slices.DeleteFunc(s.running, func(other *pb.Task) bool { return other == task })
		if !s.stopped {
			s.queue = slices.Insert(s.queue, 0, queued{task, start})
			s.work.Signal()
		}
	}
}

func runOf(task *pb.Task) run.ID {
	return run.ID{Stream: task.GetStream(), Index: int(task.GetFirst())}
}

// attempt returns nil for an attempt that is lost.
func (s *slots) attempt(ctx context.Context, task *pb.Task) *pb.Result {
	points := run.Matrix{Rows: int(task.GetCount()), Columns: len(s.model.GetInputs()), Values: task.GetInputs()}
	start := time.Now()
	outcome, err := s.runner.Run(ctx, runOf(task), points)
	if err != nil {
		return nil
	}
	return encodeOutcome(task, outcome, time.Since(start).Seconds())
}

func encodeOutcome(task *pb.Task, outcome simulator.Outcome, seconds float64) *pb.Result {
	result := &pb.Result{Task: task, Seconds: seconds, Variant: run.VariantOf(task.GetStream())}
	if task.GetCount() > 1 {
		result.Task = &pb.Task{Stream: task.Stream, First: task.First, Count: task.Count, Ticket: task.Ticket, Attempt: task.Attempt}
	}
	if count := len(outcome.Outputs.Values); count > maxOutputNumbers {
		outcome.Failure = &run.Failure{Reason: fmt.Sprintf("the outputs hold %d numbers, and the limit is %d", count, maxOutputNumbers)}
	}
	if failure := outcome.Failure; failure != nil {
		result.Failure = &pb.Failure{Reason: valid(failure.Reason), Output: valid(failure.Output), Folder: valid(failure.Folder)}
		return result
	}
	for _, output := range outcome.Layout {
		result.Layout = append(result.Layout, &pb.Column{Name: output.Name, Length: uint32(output.Length)})
	}
	result.Outputs = outcome.Outputs.Values
	return result
}

// valid makes text fit for a protobuf string, which must be UTF-8.
func valid(text string) string { return strings.ToValidUTF8(text, "\uFFFD") }

func (s *slots) finish(task *pb.Task, result *pb.Result) {
	if result != nil {
		// A formula takes less time to evaluate again than to write down.
		s.outbox.add(result, !s.model.Named(result.GetVariant()).OnlyFormulas())
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if result.GetFailure() == nil {
		s.longest = max(s.longest, result.GetSeconds())
	}
	i := slices.Index(s.running, task)
	s.running = slices.Delete(s.running, i, i+1)
}

// holding lists the unfinished tasks, in the order in which they start.
func (s *slots) holding() []*pb.Task {
	if s == nil {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	tasks := slices.Clone(s.running)
	for _, waiting := range s.queue {
		tasks = append(tasks, waiting.task)
	}
	return tasks
}

func (s *slots) longestRun() float64 {
	if s == nil {
		return 0
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.longest
}

func (s *slots) takeOverdue() (tasks []*pb.Task) {
	if s == nil {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for len(s.queue) > 0 && time.Since(s.queue[0].since) > queuePatience {
		tasks, s.queue = append(tasks, s.queue[0].task), s.queue[1:]
	}
	return tasks
}

func withoutFinished(tasks []*pb.Task, results []*pb.Result) []*pb.Task {
	return slices.DeleteFunc(tasks, func(task *pb.Task) bool {
		return slices.ContainsFunc(results, func(result *pb.Result) bool {
			done := result.GetTask()
			return done.GetStream() == task.GetStream() && done.GetFirst() == task.GetFirst() && done.GetAttempt() == task.GetAttempt()
		})
	})
}
