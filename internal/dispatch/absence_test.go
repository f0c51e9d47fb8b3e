package dispatch

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"alea/internal/run"
	pb "alea/proto/workerv1"
)

// wait lets time pass with no word from the workers.
func (b *bench) wait(elapsed time.Duration) {
	b.Tick(elapsed)
	b.settle()
}

func (b *bench) rejoin(id string) {
	b.Hello(&pb.Hello{Worker: id, Slots: 1})
	b.settle()
	b.Ready(id, &pb.Ready{Holding: b.held[id]})
	b.settle()
}

func (b *bench) kill(id string) {
	b.Cut(id)
	b.Bury(func(hello *pb.Hello) bool { return hello.GetWorker() == id })
	b.settle()
}

func TestABrokenLinkKeepsItsRunsForAWhile(t *testing.T) {
	b := newBench(t, testPolicy())
	submit(b.State, "a", 1)
	b.join("reset", 1)
	b.join("idle", 1)
	for range 3 * maxLosses {
		b.Cut("reset")
		b.pass(2)
		b.rejoin("reset")
	}
	if len(b.held["idle"]) > 0 || len(b.held["reset"]) != 1 {
		t.Fatalf("the run was leased again: %v", b.held)
	}
	b.Cut("reset")
	if b.wait(redialTime + tick); len(b.held["idle"]) != 1 {
		t.Fatal("the run stays with a worker that does not dial again")
	}
	b.join("next", 1)
	if b.kill("idle"); len(b.held["next"]) != 1 {
		t.Error("the run stays with a worker that is known to be dead")
	}
}

func TestAWorkerThatKeepsFreezingDoesNotFailItsRun(t *testing.T) {
	b := newBench(t, testPolicy())
	submit(b.State, "a", 1)
	b.join("w", 1)
	for range 3 * maxLosses {
		b.wait(2 * returnLeases * testLease)
		b.rejoin("w")
	}
	b.drain("w", slow)
	b.want(1, 0)
}

func TestAPointIsNotFailedWhileItsWorkersMayReturn(t *testing.T) {
	for name, test := range map[string]struct {
		then   func(b *bench)
		failed int
	}{
		"one delivers":       {func(b *bench) { b.Hello(&pb.Hello{Worker: "2", Slots: 1}); b.drain("2", slow) }, 0},
		"one still holds it": {func(b *bench) { b.rejoin("2"); b.wait(testLease / 2); b.drain("2", slow) }, 0},
		"one never began it": {func(b *bench) { b.held["2"] = nil; b.rejoin("2"); b.drain("2", slow) }, 0},
		"none returns":       {func(b *bench) { b.wait(returnLeases * testLease) }, 1},
		"all are dead":       {func(b *bench) { b.Bury(func(*pb.Hello) bool { return true }) }, 1},
		"their job ended":    {func(b *bench) { b.JobEnded("job") }, 1},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, testPolicy())
			submit(b.State, "a", 1)
			for id := range maxLosses {
				b.Hello(&pb.Hello{Worker: fmt.Sprint(id), Job: "job", Slots: 1})
				b.Ready(fmt.Sprint(id), nil)
				b.settle()
				b.wait(testLease + tick)
			}
			if b.want(0, 0); !strings.Contains(b.Status().Waiting, "unless one returns") {
				t.Errorf("work waits because %q", b.Status().Waiting)
			}
			test.then(b)
			b.settle()
			b.want(1, test.failed)
		})
	}
}

func TestOnlyThePointThatKillsWorkersIsFailed(t *testing.T) {
	b := newBench(t, testPolicy())
	submit(b.State, "a", 8)
	deaths := 0
	for len(b.stored) < 8 && deaths < 100 {
		id := fmt.Sprint(deaths)
		b.join(id, 4)
		for !slices.ContainsFunc(b.held[id], func(task *pb.Task) bool { return task.GetFirst() == 2 }) && b.finish(id, slow) {
			continue
		}
		if len(b.held[id]) > 0 {
			deaths++
		}
		b.kill(id)
	}
	if b.want(8, 1); b.stored[run.ID{Stream: "a", Index: 2}].Failure(0) == nil || deaths != maxLosses {
		t.Errorf("after %d deaths, another point than the killer is failed", deaths)
	}
}
