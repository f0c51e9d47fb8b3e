package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"alea/internal/join"
	pb "alea/proto/workerv1"
)

const (
	clusterWorkers = 1000
	clusterSlots   = 10 // each
	// A run lasts from 2 to 6 s.
	shortestRun, runSpread = 2 * time.Second, 4 * time.Second
)

const clusterCampaign = `
inputs:
  x1: {dist: uniform, min: 0, max: 1}
  x2: {dist: uniform, min: 0, max: 1}
  x3: {dist: uniform, min: 0, max: 1}
model:
  command: simulator inputs.json
  outputs: {y: {}}
analyses:
  ranking: {method: sobol, samples: 32768}
`

// measureCluster serves many workers from one real coordinator. Each has its own
// TLS connection, but waits in place of starting a process, since no single
// machine can start thousands a second.
func measureCluster(dir string) ([]row, error) {
	var usage slotUsage
	group, ctx := errgroup.WithContext(context.Background())
	var coordinator cost
	group.Go(func() (err error) {
		coordinator, _, err = timeCampaign(dir, clusterCampaign, "--workers", "0")
		return err
	})
	file, err := awaitJoinFile(ctx, filepath.Join(dir, "bench.campaign", "join.json"))
	for id := 0; err == nil && id < clusterWorkers; id++ {
		group.Go(func() error { return imitateWorker(ctx, file, id, &usage) })
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	busy, task := usage.busyShare(), fmt.Sprintf("%d workers, %d slots, runs of 2 to 6 s", clusterWorkers, clusterWorkers*clusterSlots)
	return []row{
		{task, fmt.Sprintf("%.2f%% busy", 100*busy), "at least 98%", busy >= 0.98},
		{"that coordinator's peak heap", fmt.Sprintf("%.0f MB", coordinator.megabytes), "under 1000", coordinator.megabytes < 1000},
	}, nil
}

func awaitJoinFile(ctx context.Context, path string) (join.File, error) {
	for {
		if file, err := join.Read(path); err == nil || ctx.Err() != nil {
			return file, err
		}
		time.Sleep(10 * time.Millisecond)
	}
}

// slotUsage records when workers were ready, and when their slots were busy.
type slotUsage struct {
	mu    sync.Mutex
	ready []time.Time
	runs  [][2]time.Time
}

// busyShare covers each worker from its Ready until the last run started.
func (u *slotUsage) busyShare() float64 {
	end := u.runs[len(u.runs)-1][0]
	var offered, used time.Duration
	for _, ready := range u.ready {
		offered += clusterSlots * max(0, end.Sub(ready))
	}
	for _, run := range u.runs {
		used += min(run[1].Sub(run[0]), end.Sub(run[0]))
	}
	return float64(used) / float64(offered)
}

func (u *slotUsage) noteReady() {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.ready = append(u.ready, time.Now())
}

func (u *slotUsage) noteRun(duration time.Duration) {
	u.mu.Lock()
	defer u.mu.Unlock()
	now := time.Now()
	u.runs = append(u.runs, [2]time.Time{now, now.Add(duration)})
}

func imitateWorker(ctx context.Context, file join.File, id int, usage *slotUsage) error {
	conn, err := file.Dial()
	if err != nil {
		return err
	}
	defer conn.Close()
	stream, err := pb.NewDispatcherClient(conn).Work(ctx)
	if err != nil {
		return err
	}
	var sending sync.Mutex
	send := func(message *pb.WorkerMessage) {
		sending.Lock()
		defer sending.Unlock()
		_ = stream.Send(message) // Recv has the reason
	}
	send(&pb.WorkerMessage{Body: &pb.WorkerMessage_Hello{Hello: &pb.Hello{Worker: fmt.Sprint(id), Slots: clusterSlots}}})
	random := rand.New(rand.NewPCG(uint64(id), 0))
	for serial := uint64(0); ; {
		message, err := stream.Recv()
		if err != nil || message.GetEnd() != nil {
			return err
		}
		if message.GetWelcome() != nil { // its results stand in for heartbeats
			usage.noteReady()
			send(&pb.WorkerMessage{Body: &pb.WorkerMessage_Ready{Ready: &pb.Ready{}}})
		}
		for _, task := range message.GetLease().GetTasks() {
			serial++
			duration := shortestRun + time.Duration(random.Int64N(int64(runSpread)))
			result := &pb.Result{Serial: serial, Task: task, Layout: []*pb.Column{{Name: "y"}}, Outputs: task.GetInputs()[:1], Seconds: duration.Seconds()}
			usage.noteRun(duration)
			time.AfterFunc(duration, func() {
				send(&pb.WorkerMessage{Body: &pb.WorkerMessage_Report{Report: &pb.Report{Results: []*pb.Result{result}}}})
			})
		}
	}
}
