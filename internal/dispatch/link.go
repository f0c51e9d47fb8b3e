package dispatch

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "alea/proto/workerv1"
)

// MaxSlots is the most that one worker may offer.
const MaxSlots = 1 << 16

const (
	heartbeatsPerLease = 6
	maxNameLength      = 256
)

// A link is one worker's stream. Its outbox is bounded by the tasks that the
// worker may hold.
type link struct {
	hello *pb.Hello
	close context.CancelCauseFunc

	mu     sync.Mutex
	outbox []*pb.CoordinatorMessage
	wake   chan struct{}
}

func (l *link) send(message *pb.CoordinatorMessage) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.outbox = append(l.outbox, message)
	signal(l.wake)
}

func (l *link) keepSending(ctx context.Context, stream pb.Dispatcher_WorkServer) error {
	for {
		select {
		case <-l.wake:
		case <-ctx.Done():
			return ctx.Err()
		}
		l.mu.Lock()
		messages := l.outbox
		l.outbox = nil
		l.mu.Unlock()
		for _, message := range messages {
			if err := stream.Send(message); err != nil {
				return err
			}
		}
	}
}

// Work serves one worker until either side ends the stream.
func (s *Server) Work(stream pb.Dispatcher_WorkServer) error {
	opening, err := stream.Recv()
	if err != nil {
		return err
	}
	hello := opening.GetHello()
	if hello.GetWorker() == "" || hello.GetSlots() > MaxSlots ||
		max(len(hello.GetWorker()), len(hello.GetHost()), len(hello.GetJob()), len(hello.GetVersion())) > maxNameLength {
		return status.Errorf(codes.InvalidArgument,
			"a stream opens with a Hello that names its worker, in at most %d bytes, and has at most %d slots", maxNameLength, MaxSlots)
	}
	ctx, cancel := context.WithCancelCause(stream.Context())
	l := &link{hello: hello, close: cancel, wake: make(chan struct{}, 1)}
	s.attach(l)
	if err := s.enrol(hello); err != nil {
		s.detach(l, err)
		return err
	}
	// Send and Recv end only when this handler returns, so it does neither.
	go func() { cancel(s.keepReceiving(l, stream)) }()
	go func() { cancel(l.keepSending(ctx, stream)) }()
	<-ctx.Done()
	err = context.Cause(ctx)
	s.detach(l, err)
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (s *Server) attach(l *link) {
	s.config.Log.Info("worker joined", "worker", l.hello.GetWorker(), "host", l.hello.GetHost(), "pid", l.hello.GetPid(),
		"slots", l.hello.GetSlots(), "version", l.hello.GetVersion())
	s.apply(func() {
		if earlier := s.links[l.hello.GetWorker()]; earlier != nil {
			earlier.close(status.Error(codes.Aborted, "the worker has opened another stream"))
		}
		s.links[l.hello.GetWorker()] = l
		if s.ended {
			l.send(endMessage(campaignEnded))
			return
		}
		s.state.Hello(l.hello)
		l.send(&pb.CoordinatorMessage{Body: &pb.CoordinatorMessage_Welcome{Welcome: &pb.Welcome{
			Model: s.config.Model, HeartbeatSeconds: s.config.Lease.Seconds() / heartbeatsPerLease,
		}}})
	})
}

func (s *Server) keepReceiving(l *link, stream pb.Dispatcher_WorkServer) error {
	id := l.hello.GetWorker()
	for {
		message, err := stream.Recv()
		if err != nil {
			return err
		}
		s.apply(func() {
			if s.links[id] != l {
				return
			}
			s.state.Heard(id)
			switch body := message.GetBody().(type) {
			case *pb.WorkerMessage_Ready:
				s.state.Ready(id, body.Ready)
			case *pb.WorkerMessage_Report:
				err = s.state.Report(id, body.Report)
			case *pb.WorkerMessage_Goodbye:
				s.state.Goodbye(id)
			}
		})
		if err != nil {
			s.config.Log.Warn("a worker sent a malformed result, and is turned away", "worker", id, "reason", err.Error())
			return status.Errorf(codes.InvalidArgument, "malformed %v", err)
		}
	}
}

func (s *Server) detach(l *link, cause error) {
	id := l.hello.GetWorker()
	s.apply(func() {
		if s.links[id] != l {
			return
		}
		if delete(s.links, id); s.detached {
			return
		}
		s.config.Log.Info("worker left", "worker", id, "cause", cause.Error())
		switch {
		case s.state.find(id) == nil:
			s.forget(id)
		case s.ended || status.Code(cause) == codes.InvalidArgument:
			s.state.Leave(id, false)
		default:
			s.state.Cut(id)
			s.state.Bury(isDead)
		}
	})
}

// forget closes the stream of a worker that the state has given up on, and then
// takes it off the roster.
func (s *Server) forget(id string) {
	if l := s.links[id]; l != nil {
		s.config.Log.Warn("a worker has gone silent, and its runs go to others", "worker", id, "host", l.hello.GetHost(), "after", s.config.Lease)
		l.close(status.Error(codes.DeadlineExceeded, "the lease has expired"))
	} else if !s.detached {
		s.background.Go(func() { s.dismiss(id) })
	}
}

// Detach says that streams are about to end through no fault of the workers,
// which will go on and look for the next coordinator.
func (s *Server) Detach() {
	s.apply(func() { s.detached = true })
}

// Fetch sends one of the model's files.
func (s *Server) Fetch(request *pb.FetchRequest, stream pb.Dispatcher_FetchServer) error {
	const chunkSize = 1 << 20
	digest := request.GetSha256()
	if digest == "" || !slices.ContainsFunc(s.config.Model.AllFiles(), func(f *pb.File) bool { return f.GetSha256() == digest }) {
		return status.Error(codes.NotFound, "the model has no such file")
	}
	file, err := os.Open(filepath.Join(s.config.Files, digest))
	if err != nil {
		return err
	}
	defer file.Close()
	for {
		data, err := io.ReadAll(io.LimitReader(file, chunkSize))
		if err != nil || len(data) == 0 {
			return err
		}
		if err := stream.Send(&pb.Chunk{Data: data}); err != nil {
			return err
		}
	}
}
