package dispatch

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"alea/internal/run"
	pb "alea/proto/workerv1"
)

func (b *bench) joinFor(id string, seconds float64) {
	b.Hello(&pb.Hello{Worker: id, Job: id, Slots: 1})
	b.Ready(id, &pb.Ready{SecondsLeft: seconds})
	b.settle()
}

func (b *bench) pass(seconds int) {
	for range seconds {
		for _, w := range b.workers {
			b.Heard(w.id())
		}
		b.Tick(time.Second)
		b.settle()
	}
}

func (b *bench) finishAfter(id string, seconds int) bool {
	b.pass(seconds)
	return b.finish(id, func(task *pb.Task) *pb.Result { return success(task, float64(seconds)) })
}

func TestNoRunStartsThatCannotFinish(t *testing.T) {
	for _, test := range []struct{ run, job, want int }{{40, 60, 1}, {57, 60, 1}, {25, 60, 2}, {10, 3605, 360}} {
		b := newBench(t, testPolicy())
		submit(b.State, "a", 2000)
		for _, id := range []string{"first", "second"} {
			b.joinFor(id, float64(test.job))
			made := 0
			for len(b.held[id]) > 0 && b.finishAfter(id, test.run) {
				made++
			}
			if b.settle(); made != test.want || !slices.Contains(b.released, id) {
				t.Errorf("%+v: the %s job made %d runs; released: %v", test, id, made, b.released)
			}
			b.leave(id, false)
		}
	}
}

func TestARestartedCoordinatorLearnsTheRunTimeFromItsWorkers(t *testing.T) {
	b := newBench(t, testPolicy())
	submit(b.State, "a", 5)
	b.Hello(&pb.Hello{Worker: "w", Slots: 1})
	b.Ready("w", &pb.Ready{SecondsLeft: 15, SecondsAtStart: 60, LongestRunSeconds: 40})
	if b.settle(); len(b.held["w"]) > 0 {
		t.Error("a run of 40 s was started with 15 s left")
	}
}

func TestRunsLongerThanAJobStopTheCampaign(t *testing.T) {
	b := newBench(t, testPolicy())
	submit(b.State, "a", 5)
	b.joinFor("cancelled", 60)
	b.pass(30)
	if b.Goodbye("cancelled"); b.Effects().Broken != nil {
		t.Fatal("a job that was cancelled says nothing of the runs' length")
	}
	b.joinFor("w", 60)
	b.pass(70)
	b.Goodbye("w")
	if b.settle(); !errors.As(b.broken, new(*NoFitError)) || len(b.stored) > 0 {
		t.Errorf("got error %v, and %d stored runs", b.broken, len(b.stored))
	}
}

func TestAJobShorterThanTheKnownRunsGetsNone(t *testing.T) {
	b := newBench(t, testPolicy())
	submit(b.State, "a", 5)
	b.join("local", 1)
	b.finishAfter("local", 100)
	if b.joinFor("w", 60); len(b.held["w"]) > 0 || b.Job("w").NoFit == nil {
		t.Errorf("the job got %d runs, and its state is %+v", len(b.held["w"]), b.Job("w"))
	}
}

func TestOneRunThatOutlastsEveryJobIsFailed(t *testing.T) {
	b := newBench(t, testPolicy())
	submit(b.State, "a", 2)
	for job := range maxOverruns + 1 {
		id := fmt.Sprint("job ", job)
		if b.joinFor(id, 60); job == 0 {
			b.finishAfter(id, 20) // and the long one gets only the rest of this job
		}
		b.pass(60)
		b.leave(id, true)
	}
	b.want(2, 1)
	if reason := b.stored[run.ID{Stream: "a", Index: 1}].Failure(0).Reason; !strings.Contains(reason, "does not fit in a job") || b.broken != nil {
		t.Errorf("the reason is %q, and the campaign's error %v", reason, b.broken)
	}
}

func TestOnlyOurIdleWorkersAreLetGo(t *testing.T) {
	b := newBench(t, testPolicy())
	submit(b.State, "a", 1)
	for _, id := range []string{"busy", "idle", "by hand"} {
		b.joinFor(id, 3600)
	}
	for _, want := range [][]string{nil, {"idle"}} {
		b.pass(20)
		b.ReleaseIdle(func(job string) bool { return job != "by hand" }, 30*time.Second)
		if b.settle(); !slices.Equal(b.released, want) {
			t.Errorf("released %v, want %v", b.released, want)
		}
	}
}
