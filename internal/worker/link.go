package worker

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"golang.org/x/sync/errgroup"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"alea/internal/join"
	"alea/internal/simulator"
	pb "alea/proto/workerv1"
)

const (
	// welcomePatience bounds the wait for an address that swallows packets.
	welcomePatience = 15 * time.Second
	// goodbyePatience bounds the wait for the last acknowledgements.
	goodbyePatience = 5 * time.Second
)

// connect holds one stream to the coordinator until it ends.
func (w *worker) connect(ctx context.Context, file join.File) (welcomed bool, err error) {
	conn, err := file.Dial()
	if err != nil {
		return false, err
	}
	defer conn.Close()
	client := pb.NewDispatcherClient(conn)

	// The stream outlives ctx, in order to say goodbye.
	streamCtx, hangUp := context.WithCancel(context.WithoutCancel(ctx))
	defer hangUp()
	impatient, interrupted := time.AfterFunc(welcomePatience, hangUp), context.AfterFunc(ctx, hangUp)
	stream, welcome, err := w.greet(streamCtx, client)
	interrupted()
	if !impatient.Stop() {
		return false, fmt.Errorf("no answer within %v", welcomePatience)
	}
	if err != nil {
		return false, err
	}
	defer context.AfterFunc(ctx, func() { time.AfterFunc(goodbyePatience, hangUp) })()
	w.Log.Info("joined", "address", file.Address, "campaign", welcome.GetModel().GetName(), "slots", w.Slots)
	w.campaign = file.Campaign()
	w.outbox.connected(w.Spool, w.campaign, w.ID, w.Sweep)
	defer w.outbox.disconnected()

	group, linkCtx := errgroup.WithContext(streamCtx)
	defer context.AfterFunc(linkCtx, hangUp)()
	prepared := make(chan struct{})
	group.Go(func() error {
		fetchCtx, cancel := context.WithCancel(linkCtx)
		defer cancel()
		defer context.AfterFunc(ctx, cancel)()
		if err := w.prepare(fetchCtx, client, welcome.GetModel()); err != nil {
			return err
		}
		close(prepared)
		return w.keepReceiving(stream)
	})
	group.Go(func() error {
		heartbeat := time.Duration(welcome.GetHeartbeatSeconds() * float64(time.Second))
		err := w.keepSending(linkCtx, ctx.Done(), stream, heartbeat, prepared)
		if errors.Is(err, io.EOF) {
			return nil // Recv has the reason
		}
		return err
	})
	return true, group.Wait()
}

func (w *worker) greet(ctx context.Context, client pb.DispatcherClient) (pb.Dispatcher_WorkClient, *pb.Welcome, error) {
	stream, err := client.Work(ctx)
	if err != nil {
		return nil, nil, err
	}
	_ = stream.Send(&pb.WorkerMessage{Body: &pb.WorkerMessage_Hello{Hello: w.hello}}) // Recv has the reason
	answer, err := stream.Recv()
	switch {
	case err != nil:
		return nil, nil, err
	case answer.GetEnd() != nil:
		return nil, nil, errEnded
	case !(answer.GetWelcome().GetHeartbeatSeconds() > 0):
		return nil, nil, fatalError{errors.New("the coordinator did not answer with a Welcome")}
	}
	return stream, answer.GetWelcome(), nil
}

// prepare makes the slots ready for the model. Runs under way go on, as they
// began, unless their results would now be those of another model.
func (w *worker) prepare(ctx context.Context, client pb.DispatcherClient, model *pb.Model) (err error) {
	if w.Slots == 0 || w.slots != nil && proto.Equal(w.slots.model, model) {
		return nil
	}
	if w.slots != nil {
		w.retired, w.slots = append(w.retired, w.slots), nil
	}
	if w.cache == nil {
		if w.cache, err = openCache(w.Cache, w.campaign); err != nil {
			return fatalError{fmt.Errorf("making a folder for the model's files: %w", err)}
		}
	}
	w.retired.stop(func(s *slots) bool { return !sameResults(s.model, model) })
	if err := w.cache.fetch(ctx, client, model.AllFiles()); err != nil {
		if _, fromLink := status.FromError(err); fromLink {
			return err
		}
		return fatalError{err}
	}
	runner, err := simulator.NewSet(model, w.cache.dir)
	if err != nil {
		return fatalError{fmt.Errorf("preparing the model: %w", err)}
	}
	cpus := max(1, int(model.GetCpus()))
	if w.Slots < cpus {
		w.Log.Warn("a run asks for more CPUs than this worker has slots; it will make one run at a time", "cpus", cpus, "slots", w.Slots)
	}
	w.slots = startSlots(model, runner, max(1, w.Slots/cpus), w.outbox)
	return nil
}

func (w *worker) keepReceiving(stream pb.Dispatcher_WorkClient) error {
	for {
		message, err := stream.Recv()
		if err != nil {
			return err
		}
		switch body := message.GetBody().(type) {
		case *pb.CoordinatorMessage_Lease:
			w.slots.add(body.Lease.GetTasks())
		case *pb.CoordinatorMessage_Ack:
			w.outbox.acknowledge(body.Ack.GetSerials())
		case *pb.CoordinatorMessage_End:
			return released(body.End.GetReason())
		}
	}
}

func (w *worker) ready() *pb.Ready {
	ready := new(pb.Ready)
	for _, s := range w.allSlots() {
		ready.Holding, ready.LongestRunSeconds = append(ready.Holding, s.holding()...), max(ready.LongestRunSeconds, s.longestRun())
	}
	if !w.Deadline.IsZero() {
		ready.SecondsLeft = max(time.Until(w.Deadline), time.Millisecond).Seconds()
		ready.SecondsAtStart = w.Deadline.Sub(w.started).Seconds()
	}
	return ready
}

// keepSending is the only sender on the stream. Until the model is prepared it
// sends only heartbeats.
func (w *worker) keepSending(ctx context.Context, stop <-chan struct{}, stream pb.Dispatcher_WorkClient, heartbeat time.Duration, prepared <-chan struct{}) error {
	beats := time.NewTicker(heartbeat)
	defer beats.Stop()
	var changed, stopping <-chan struct{}
	var overdue <-chan time.Time
	for leaving := false; !leaving || !w.outbox.empty(); {
		var err error
		select {
		case <-beats.C:
			err = stream.Send(&pb.WorkerMessage{Body: &pb.WorkerMessage_Heartbeat{}})
		case <-prepared:
			prepared, changed, stopping, overdue = nil, w.outbox.changed, stop, time.Tick(queuePatience/2)
			// A run that ends in between is then in both, and never in neither.
			ready := w.ready()
			if err = w.report(stream, ready); err == nil {
				err = stream.Send(&pb.WorkerMessage{Body: &pb.WorkerMessage_Ready{Ready: ready}})
			}
		case <-changed:
			err = w.report(stream, nil)
		case <-overdue:
			if tasks := w.tidySlots(); len(tasks) > 0 {
				err = stream.Send(&pb.WorkerMessage{Body: &pb.WorkerMessage_Report{Report: &pb.Report{Returned: tasks}}})
			}
		case <-stopping:
			leaving, stopping = true, nil
			for _, s := range w.allSlots() {
				s.stop()
			}
			if err = w.report(stream, nil); err == nil {
				err = stream.Send(&pb.WorkerMessage{Body: &pb.WorkerMessage_Goodbye{}})
			}
		case <-ctx.Done():
			return ctx.Err()
		}
		if err != nil {
			return err
		}
	}
	return stream.CloseSend()
}

// report sends the results not yet sent on this stream, and strikes their tasks
// from those that ready, if any, claims to hold.
func (w *worker) report(stream pb.Dispatcher_WorkClient, ready *pb.Ready) error {
	for results := w.outbox.unsent(); len(results) > 0; results = w.outbox.unsent() {
		if ready != nil {
			ready.Holding = withoutFinished(ready.Holding, results)
		}
		if err := stream.Send(&pb.WorkerMessage{Body: &pb.WorkerMessage_Report{Report: &pb.Report{Results: results}}}); err != nil {
			return err
		}
	}
	return nil
}
