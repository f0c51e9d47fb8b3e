package dispatch

import (
	"fmt"
	"testing"

	"alea/internal/run"
	pb "alea/proto/workerv1"
)

func notFound(task *pb.Task) *pb.Result {
	return &pb.Result{Task: task, Failure: &pb.Failure{Reason: "exit status 127: command not found"}}
}

func TestAWorkerThatFailsWhatOthersCanRunIsSetAside(t *testing.T) {
	for _, points := range []int{3, 200} {
		b := newBench(t, testPolicy())
		submit(b.State, "a", points)
		b.join("good", 1)
		b.join("bad", 2)
		// The bad one is quicker, so that it is alone with its failures at first.
		for b.drain("bad", failure) || b.finish("good", slow) {
			continue
		}
		b.want(points, 0)
		if state := b.Status().Workers[1].State; points == 200 && (state != "set aside" || b.attempts > points+20) {
			t.Errorf("the bad worker is %s after %d attempts", state, b.attempts)
		}
	}
}

func TestAWorkerIsNotBlamedForItsPoints(t *testing.T) {
	b := newBench(t, testPolicy())
	submit(b.State, "a", 100)
	b.join("lucky", 1)
	b.join("unlucky", 1)
	outcome := func(task *pb.Task) *pb.Result {
		if 1 <= task.GetFirst() && task.GetFirst() <= 40 {
			return failure(task)
		}
		return slow(task)
	}
	for b.drain("unlucky", outcome) || b.finish("lucky", outcome) {
		continue
	}
	b.want(100, 40)
	if status := b.Status(); status.Slots != 2 {
		t.Errorf("the workers are %+v", status.Workers)
	}
}

func TestTheFirstTenPointsSentDecideWhetherAModelIsBroken(t *testing.T) {
	policy := testPolicy()
	policy.Proven = false
	b := newBench(t, policy)
	submit(b.State, "a", 100)
	b.join("w", 1)
	if b.drain("w", failure); b.broken == nil || b.attempts != TrialRuns {
		t.Errorf("a model that always fails: %v after %d attempts", b.broken, b.attempts)
	}

	b = newBench(t, policy)
	submit(b.State, "a", 100)
	b.join("w", 2)
	first := b.held["w"][0]
	b.held["w"] = b.held["w"][1:]
	b.drain("w", failure)
	if b.report("w", slow(first)); b.broken != nil {
		t.Errorf("a model whose first run is slow and succeeds: %v", b.broken)
	}
	b.want(100, 99)
}

func TestABadWorkerThatIsAloneAtFirstFailsNothing(t *testing.T) {
	for name, meanwhile := range map[string]func(b *bench){
		"within a lease":       func(b *bench) { b.pass(20) },
		"while a job is due":   func(b *bench) { b.ExpectWorkers(true); b.pass(3600) },
		"its link is reset":    func(b *bench) { b.Cut("bad"); b.rejoin("bad") },
		"it is killed":         func(b *bench) { b.kill("bad") },
		"it is told to stop":   func(b *bench) { b.Goodbye("bad") },
		"another bad one came": func(b *bench) { b.join("worse", 2); b.drain("worse", failure) },
	} {
		for _, points := range []int{1, TrialRuns, 200} {
			for _, proven := range []bool{false, true} {
				t.Run(fmt.Sprint(name, "/", points, "/", proven), func(t *testing.T) {
					policy := testPolicy()
					policy.Proven = proven
					b := newBench(t, policy)
					submit(b.State, "a", points)
					b.join("bad", 2)
					b.drain("bad", failure)
					meanwhile(b)
					b.settle()
					b.join("good", 1)
					for b.drain("bad", failure) || b.drain("worse", failure) || b.finish("good", slow) {
						continue
					}
					if b.want(points, 0); b.broken != nil {
						t.Error(b.broken)
					}
				})
			}
		}
	}
}

func TestABrokenModelOnRemoteWorkersIsFoundAfterTheGrace(t *testing.T) {
	for _, workers := range []int{1, maxBarren} {
		policy := testPolicy()
		policy.Proven = false
		b := newBench(t, policy)
		b.ExpectWorkers(workers == maxBarren)
		submit(b.State, "a", 1000)
		for id := range workers {
			b.join(fmt.Sprint(id), 2)
			b.drain(fmt.Sprint(id), failure)
		}
		if b.pass(30); b.broken == nil || b.attempts > TrialRuns+2*workers {
			t.Errorf("%d workers: %v after %d attempts", workers, b.broken, b.attempts)
		}
	}
}

func TestAProvenModelStopsOnlyIfItCannotBeStarted(t *testing.T) {
	old := newBench(t, testPolicy())
	submit(old.State, "earlier", 2)
	old.join("w", 2)
	for _, slots := range []int{1, 4, 64} {
		b := newBench(t, testPolicy())
		b.Hello(&pb.Hello{Worker: "w", Slots: uint32(slots)})
		b.report("w", slow(old.held["w"][0]), notFound(old.held["w"][1])) // from the spool
		b.Ready("w", nil)
		submit(b.State, "a", 500)
		b.settle()
		b.drain("w", notFound)
		b.leave("w", false)
		if b.want(1, 0); b.broken == nil {
			t.Errorf("on %d slots, a command that is not found does not stop the campaign", slots)
		}

		b = newBench(t, testPolicy())
		submit(b.State, "a", 500)
		b.join("w", slots)
		b.drain("w", failure)
		if b.want(500, 500); b.broken != nil {
			t.Errorf("on %d slots, failures that may be real stop the campaign: %v", slots, b.broken)
		}
	}
}

// Its time grows in proportion to the workers.
func BenchmarkAnEventAmongSuspects(b *testing.B) {
	for _, workers := range []int{250, 1000, 4000} {
		s := NewState(testPolicy(), map[string]run.Spans{}, nil)
		for id := range workers {
			s.Hello(&pb.Hello{Worker: fmt.Sprint(id), Slots: 1})
			s.Ready(fmt.Sprint(id), nil)
			s.workers[id].record = record{succeeded: 1, failed: 100, streak: 100}
		}
		s.workers[workers-1].streak = 0
		submit(s, "a", 10)
		b.Run(fmt.Sprint(workers), func(b *testing.B) {
			for b.Loop() {
				s.Effects()
			}
		})
	}
}
