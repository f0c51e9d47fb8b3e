package dispatch

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"alea/internal/run"
	pb "alea/proto/workerv1"
)

const testLease = 30 * time.Second

func testPolicy() Policy {
	return Policy{
		Model:  &pb.Model{Command: "sim", Inputs: []*pb.Input{{Name: "x"}}, Outputs: []*pb.Output{{Name: "y"}}},
		Lease:  testLease,
		Proven: true, Tickets: Tickets{Secret: []byte("secret")}, Local: "w",
	}
}

// submit asks for the points x = 0, 1, ... of the owner's own stream.
func submit(s *State, owner string, count int) {
	points := run.NewMatrix(count, 1)
	for i := range points.Values {
		points.Values[i] = float64(i)
	}
	s.Submit(owner, run.ID{Stream: owner}, points)
}

func success(task *pb.Task, seconds float64) *pb.Result {
	return &pb.Result{Task: task, Layout: []*pb.Column{{Name: "y"}}, Outputs: []float64{2 * task.GetInputs()[0]}, Seconds: seconds}
}

func failure(task *pb.Task) *pb.Result {
	return &pb.Result{Task: task, Failure: &pb.Failure{Reason: "exit status 1"}}
}

// A bench drives a State by hand, with a store that commits at once.
type bench struct {
	*State
	t        *testing.T
	held     map[string][]*pb.Task
	stored   map[run.ID]*run.Block
	attempts int
	broken   error
	released []string
}

func newBench(t *testing.T, policy Policy, awaited ...string) *bench {
	return &bench{State: NewState(policy, map[string]run.Spans{}, awaited), t: t, held: map[string][]*pb.Task{}, stored: map[run.ID]*run.Block{}}
}

func (b *bench) settle() {
	effects := b.Effects()
	for _, send := range effects.Sends {
		b.held[send.Worker] = append(b.held[send.Worker], send.Message.GetLease().GetTasks()...)
		if send.Message.GetEnd() != nil {
			b.released = append(b.released, send.Worker)
		}
	}
	for _, commit := range effects.Commits {
		if block := commit.Block; block != nil {
			if b.stored[block.ID(0)] != nil {
				b.t.Fatalf("run %v is committed twice", block.ID(0))
			}
			b.stored[block.ID(0)] = block
		}
	}
	b.Committed(effects.Commits)
	if effects.Broken != nil {
		b.broken = effects.Broken
	}
}

func (b *bench) join(id string, slots int) {
	b.Hello(&pb.Hello{Worker: id, Slots: uint32(slots)})
	b.Ready(id, nil)
	b.settle()
}

func (b *bench) leave(id string, died bool) {
	b.Leave(id, died)
	b.held[id] = nil
	b.settle()
}

func (b *bench) report(id string, results ...*pb.Result) {
	b.t.Helper()
	if err := b.Report(id, &pb.Report{Results: results}); err != nil {
		b.t.Fatal(err)
	}
	b.settle()
}

// finish ends the worker's oldest task, and reports whether it had one.
func (b *bench) finish(id string, outcome func(*pb.Task) *pb.Result) bool {
	if len(b.held[id]) == 0 {
		return false
	}
	task := b.held[id][0]
	b.held[id] = b.held[id][1:]
	b.attempts++
	b.report(id, outcome(task))
	return true
}

func (b *bench) drain(id string, outcome func(*pb.Task) *pb.Result) (worked bool) {
	for b.finish(id, outcome) {
		worked = true
	}
	return worked
}

func slow(task *pb.Task) *pb.Result { return success(task, 60) }

func (b *bench) want(stored, failed int) {
	b.t.Helper()
	failures := 0
	for _, block := range b.stored {
		if block.Failure(0) != nil {
			failures++
		}
	}
	if len(b.stored) != stored || failures != failed {
		b.t.Fatalf("%d runs are stored and %d failed; want %d and %d", len(b.stored), failures, stored, failed)
	}
}

func TestBatchesFollowTheRunTime(t *testing.T) {
	for seconds, want := range map[float64][2]int{3600: {4, 4}, 0.1: {4, 4}, 0.01: {16, 28}, 1e-6: {4000, 4096}} {
		b := newBench(t, testPolicy())
		submit(b.State, "a", 10_000)
		b.join("w", 4)
		if got := len(b.held["w"]); got != 4 {
			t.Errorf("before any run is timed, 4 slots hold %d tasks", got)
		}
		b.finish("w", func(task *pb.Task) *pb.Result { return success(task, seconds) })
		if got := len(b.held["w"]); got < want[0] || got > want[1] {
			t.Errorf("with runs of %v s, 4 slots hold %d tasks; want from %d to %d", seconds, got, want[0], want[1])
		}
	}
}

func TestReturnedTasksGoToOthers(t *testing.T) {
	b := newBench(t, testPolicy())
	submit(b.State, "a", 5)
	b.join("stuck", 1)
	b.finish("stuck", func(task *pb.Task) *pb.Result { return success(task, 1e-3) })
	b.join("idle", 3)
	if err := b.Report("stuck", &pb.Report{Returned: b.held["stuck"][1:]}); err != nil {
		t.Fatal(err)
	}
	b.settle()
	if got := len(b.held["idle"]); got != 3 {
		t.Errorf("the idle worker got %d of the 3 tasks", got)
	}
}

func TestCPUsAndMaxParallelBoundTheRuns(t *testing.T) {
	policy := testPolicy()
	policy.Model.Cpus, policy.MaxParallel = 4, 4
	b := newBench(t, policy)
	submit(b.State, "a", 100)
	b.join("small", 2)
	b.join("medium", 9)
	b.join("large", 64)
	if got := []int{len(b.held["small"]), len(b.held["medium"]), len(b.held["large"])}; !slices.Equal(got, []int{1, 2, 1}) {
		t.Errorf("the workers hold %v tasks", got)
	}
	if waiting := b.Status().Waiting; !strings.Contains(waiting, "max_parallel") {
		t.Errorf("work waits because %q", waiting)
	}
	b.finish("large", func(task *pb.Task) *pb.Result { return success(task, 1e-6) })
	if got := len(b.held["large"]); got != 1 {
		t.Errorf("after a quick run the large worker holds %d tasks, which its idle slots would all start", got)
	}
}

func TestOwnersShareSlotsAndRuns(t *testing.T) {
	b := newBench(t, testPolicy())
	submit(b.State, "a", 100)
	submit(b.State, "b", 100)
	b.Submit("c", run.ID{Stream: "a"}, run.NewMatrix(100, 1))
	b.join("w", 10)
	ofA := 0
	for _, task := range b.held["w"] {
		if task.GetStream() == "a" {
			ofA++
		}
	}
	if b.drain("w", slow); ofA != 5 || b.attempts != 200 {
		t.Errorf("the first owner got %d of 10 slots, and 200 runs took %d attempts", ofA, b.attempts)
	}
}

func TestFailedAttemptsUseRetriesAndLostOnesDoNot(t *testing.T) {
	policy := testPolicy()
	policy.Retries = 2
	b := newBench(t, policy)
	submit(b.State, "a", 1)
	for range 3 * maxLosses {
		b.join("told to stop", 1)
		b.Goodbye("told to stop")
		b.leave("told to stop", true)
	}
	b.join("w", 1)
	b.drain("w", failure)
	if b.want(1, 1); b.attempts != 3 {
		t.Errorf("2 retries made %d attempts", b.attempts)
	}
}

func TestASilentWorkerLosesItsLeaseAndItsLateResultCountsOnce(t *testing.T) {
	b := newBench(t, testPolicy())
	submit(b.State, "a", 1)
	b.join("frozen", 1)
	b.join("w", 1)
	for elapsed := time.Second; elapsed <= testLease+time.Second; elapsed += time.Second {
		if len(b.held["w"]) > 0 {
			t.Fatalf("the lease ended after %v", elapsed)
		}
		b.Heard("w")
		b.Tick(time.Second)
		b.settle()
	}
	b.Hello(&pb.Hello{Worker: "frozen", Slots: 1})
	b.finish("frozen", slow)
	b.want(1, 0)
	if !b.finish("w", slow) {
		t.Error("the run did not go to the other worker")
	}
	b.want(1, 0)
}

func TestARestartedCoordinatorWaitsForItsWorkers(t *testing.T) {
	old := newBench(t, testPolicy())
	submit(old.State, "a", 3)
	old.join("back", 2)

	b := newBench(t, testPolicy(), "back", "gone")
	submit(b.State, "a", 3)
	b.join("new", 3)
	b.Hello(&pb.Hello{Worker: "back", Slots: 1})
	b.report("back", slow(old.held["back"][0]))
	b.Ready("back", &pb.Ready{Holding: old.held["back"][1:]})
	if b.settle(); len(b.held["new"]) > 0 || !strings.Contains(b.Status().Waiting, "may still return") {
		t.Fatalf("runs were handed out while a worker was awaited; waiting: %q", b.Status().Waiting)
	}
	for range 2 {
		b.Heard("back")
		b.Heard("new")
		b.Tick(testLease * 2 / 3)
	}
	if b.settle(); len(b.held["new"]) != 1 || b.held["new"][0].GetFirst() != 2 {
		t.Errorf("the new worker got %v, want just the run that nobody holds", b.held["new"])
	}
}

func TestBadResultsAreNeverStored(t *testing.T) {
	for name, test := range map[string]struct {
		spoil     func(*pb.Result)
		malformed bool
	}{
		"another point":   {func(r *pb.Result) { r.Task.Inputs[0] = 7 }, true},
		"no ticket":       {func(r *pb.Result) { r.Task.Ticket = nil }, true},
		"not leased":      {func(r *pb.Result) { r.Task.First = 1 }, false},
		"unknown stream":  {func(r *pb.Result) { r.Task.Stream = "b" }, false},
		"no task":         {func(r *pb.Result) { r.Task = nil }, false},
		"no outputs":      {func(r *pb.Result) { r.Layout, r.Outputs = nil, nil }, true},
		"another output":  {func(r *pb.Result) { r.Layout[0].Name = "z" }, true},
		"too few numbers": {func(r *pb.Result) { r.Layout[0].Length = 2 }, true},
		"NaN":             {func(r *pb.Result) { r.Outputs[0] = math.NaN() }, true},
		"NaN seconds":     {func(r *pb.Result) { r.Seconds = math.NaN() }, true},
	} {
		b := newBench(t, testPolicy())
		submit(b.State, "a", 2)
		b.join("w", 1)
		result := proto.CloneOf(slow(b.held["w"][0]))
		test.spoil(result)
		err := b.Report("w", &pb.Report{Results: []*pb.Result{result}})
		if b.settle(); len(b.stored) > 0 || (err != nil) != test.malformed {
			t.Errorf("%s: %d runs stored, error %v", name, len(b.stored), err)
		}
	}
}

func TestSpooledResultsOfAnEarlierCoordinator(t *testing.T) {
	old := newBench(t, testPolicy())
	submit(old.State, "a", 2)
	old.join("w", 2)
	for name, test := range map[string]struct {
		tickets        Tickets
		stored, failed int
	}{
		"resumed":           {Tickets{Secret: []byte("secret")}, 2, 1},
		"failures reopened": {Tickets{Secret: []byte("secret"), Epoch: 1}, 1, 0},
		"restarted":         {Tickets{Secret: []byte("another")}, 0, 0},
	} {
		t.Run(name, func(t *testing.T) {
			policy := testPolicy()
			policy.Tickets = test.tickets
			b := newBench(t, policy)
			b.Hello(&pb.Hello{Worker: "next"})
			b.report("next", slow(old.held["w"][0]), failure(old.held["w"][1]))
			b.Ready("next", nil)
			b.settle()
			b.want(test.stored, test.failed)
		})
	}
}
