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

// A cluster is many workers for one real coordinator. Each has its own TLS
// connection, but waits in place of starting a process, since no single machine
// can start thousands a second.
type cluster struct {
	workers, slots    int // the slots of each
	shortest, longest time.Duration
	samples           int
}

const clusterCampaign = `
inputs:
  x1: {dist: uniform, min: 0, max: 1}
  x2: {dist: uniform, min: 0, max: 1}
  x3: {dist: uniform, min: 0, max: 1}
model:
  command: simulator inputs.json
  outputs: {y: {}}
analyses:
  ranking: {method: sobol, samples: %d}
`

func measureCluster(dir string) ([]row, error) {
	c := cluster{1000, 10, 2 * time.Second, 6 * time.Second, 1 << 15}
	coordinator, usage, err := c.serve(dir)
	if err != nil {
		return nil, err
	}
	busy := usage.busyShare()
	return []row{
		{c.String(), fmt.Sprintf("%.2f%% busy", 100*busy), "at least 98%", busy >= 0.98},
		{"that coordinator's peak heap", fmt.Sprintf("%.0f MB", coordinator.megabytes), "under 1000", coordinator.megabytes < 1000},
		noted("its CPU time", usage.perRun(coordinator)),
	}, nil
}

// measureMillion finds what a run and a slot cost the coordinator on the largest clusters.
func measureMillion(dir string) ([]row, error) {
	c := cluster{8000, 128, 30 * time.Second, 90 * time.Second, 1 << 18}
	coordinator, usage, err := c.serve(dir)
	if err != nil {
		return nil, err
	}
	return []row{
		noted(c.String()+": the coordinator's peak heap", fmt.Sprintf("%.0f MB", coordinator.megabytes)),
		noted("its CPU time", usage.perRun(coordinator)),
	}, nil
}

func (c cluster) String() string {
	return fmt.Sprintf("%d workers, %d slots, runs of %.0f to %.0f s", c.workers, c.workers*c.slots, c.shortest.Seconds(), c.longest.Seconds())
}

func (c cluster) serve(dir string) (coordinator cost, usage *slotUsage, err error) {
	usage = &slotUsage{slots: c.slots}
	group, ctx := errgroup.WithContext(context.Background())
	group.Go(func() (err error) {
		coordinator, _, err = timeCampaign(dir, fmt.Sprintf(clusterCampaign, c.samples), "--workers", "0")
		return err
	})
	file, err := awaitJoinFile(ctx, filepath.Join(dir, "bench.campaign", "join.json"))
	for id := 0; err == nil && id < c.workers; id++ {
		group.Go(func() error { return c.imitateWorker(ctx, file, id, usage) })
		time.Sleep(time.Millisecond) // as a scheduler would start them
	}
	err = group.Wait()
	return coordinator, usage, err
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
	slots int // of a worker

	mu    sync.Mutex
	ready []time.Time
	runs  [][2]time.Time
}

// busyShare covers each worker from its Ready until the last run started.
func (u *slotUsage) busyShare() float64 {
	end := u.runs[len(u.runs)-1][0]
	var offered, used float64
	for _, ready := range u.ready {
		offered += float64(u.slots) * max(0, end.Sub(ready).Seconds())
	}
	for _, run := range u.runs {
		used += min(run[1].Sub(run[0]), end.Sub(run[0])).Seconds()
	}
	return used / offered
}

func (u *slotUsage) perRun(coordinator cost) string {
	return fmt.Sprintf("%.0f µs a run", 1e6*coordinator.cpuSeconds/float64(len(u.runs)))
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

func (c cluster) imitateWorker(ctx context.Context, file join.File, id int, usage *slotUsage) error {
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
	send(&pb.WorkerMessage{Body: &pb.WorkerMessage_Hello{Hello: &pb.Hello{Worker: fmt.Sprint(id), Slots: uint32(c.slots)}}})
	random := rand.New(rand.NewPCG(uint64(id), 0))
	for serial := uint64(0); ; {
		message, err := stream.Recv()
		if err != nil || message.GetEnd() != nil {
			return err
		}
		if welcome := message.GetWelcome(); welcome != nil {
			go func() {
				for beats := time.Tick(time.Duration(welcome.GetHeartbeatSeconds() * float64(time.Second))); stream.Context().Err() == nil; <-beats {
					send(&pb.WorkerMessage{Body: &pb.WorkerMessage_Heartbeat{}})
				}
			}()
			usage.noteReady()
			send(&pb.WorkerMessage{Body: &pb.WorkerMessage_Ready{Ready: &pb.Ready{}}})
		}
		for _, task := range message.GetLease().GetTasks() {
			serial++
			duration := c.shortest + time.Duration(random.Int64N(int64(c.longest-c.shortest)))
			result := &pb.Result{Serial: serial, Task: task, Layout: []*pb.Column{{Name: "y"}}, Outputs: task.GetInputs()[:1], Seconds: duration.Seconds()}
			usage.noteRun(duration)
			time.AfterFunc(duration, func() {
				send(&pb.WorkerMessage{Body: &pb.WorkerMessage_Report{Report: &pb.Report{Results: []*pb.Result{result}}}})
			})
		}
	}
}
