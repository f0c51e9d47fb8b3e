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
	runner *simulator.Simulator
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

func startSlots(model *pb.Model, runner *simulator.Simulator, count int, outbox *outbox) *slots {
	ctx, cancel := context.WithCancel(context.Background())
	s := &slots{model: model, runner: runner, outbox: outbox, cancel: cancel}
	s.work = sync.NewCond(&s.mu)
	for range count {
		s.busy.Go(func() {
			for task := s.next(); task != nil; task = s.next() {
				s.finish(task, s.attempt(ctx, task))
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

func (s *slots) next() *pb.Task {
	s.mu.Lock()
	defer s.mu.Unlock()
	for len(s.queue) == 0 && !s.stopped {
		s.work.Wait()
	}
	if s.stopped {
		return nil
	}
	task := s.queue[0].task
	s.queue[0], s.queue = queued{}, s.queue[1:]
	s.running = append(s.running, task)
	return task
}

// attempt returns nil for an attempt that is lost.
func (s *slots) attempt(ctx context.Context, task *pb.Task) *pb.Result {
	points := run.Matrix{Rows: int(task.GetCount()), Columns: len(s.model.GetInputs()), Values: task.GetInputs()}
	start := time.Now()
	outcome, err := s.runner.Run(ctx, run.ID{Stream: task.GetStream(), Index: int(task.GetFirst())}, points)
	if err != nil {
		return nil
	}
	result := &pb.Result{Task: task, Seconds: time.Since(start).Seconds()}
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
		s.outbox.add(result, !s.model.OnlyFormulas())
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
