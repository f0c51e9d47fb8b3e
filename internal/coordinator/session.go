package coordinator

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"sync"
	"syscall"
	"time"

	"google.golang.org/grpc"

	"alea/internal/campaign"
	"alea/internal/checkpoint"
	"alea/internal/cli"
	"alea/internal/dispatch"
	"alea/internal/evaluate"
	"alea/internal/folder"
	"alea/internal/join"
	"alea/internal/slurm"
	"alea/internal/worker"
	"alea/proto/controlv1"
	pb "alea/proto/workerv1"
)

// endPatience bounds the wait for workers to hang up. One that is too late
// learns of the end from the join file.
const endPatience = 3 * time.Second

// A session is one invocation of `run`.
type session struct {
	campaign     *campaign.Campaign
	options      Options
	store        *checkpoint.Store
	storedBefore int
	tickets      dispatch.Tickets
	runs         *evaluate.Runs
	log          *slog.Logger
	abort        context.CancelCauseFunc
	address      string
	window       *window
	pool         *slurm.Pool // nil without --slurm

	// Set by serve.
	joinFile   join.File
	server     *grpc.Server
	dispatcher *dispatch.Server
	engine     *evaluate.Engine
	meter      meter
	stopLocal  context.CancelFunc
	local      sync.WaitGroup
}

// serve opens the campaign to workers. It returns once the local one has
// delivered what earlier workers left in the spool, so that none of it is run again.
func (s *session) serve(ctx context.Context, listener net.Listener) error {
	keys, err := join.LoadKeys(s.options.Folder.Keys())
	if err != nil {
		return err
	}
	if s.server, err = keys.NewServer(); err != nil {
		return err
	}
	s.joinFile = join.File{Address: s.address, Identity: keys.Worker}
	if err := s.joinFile.Write(s.options.Folder.Join()); err != nil {
		return err
	}
	localID, counts := "local-"+worker.NewID(), s.store.Counts()
	s.dispatcher, err = dispatch.NewServer(dispatch.Config{
		Policy: dispatch.Policy{
			Model: s.campaign.Model, Retries: s.campaign.Retries, MaxParallel: s.campaign.MaxParallel,
			Lease: s.options.Lease, Proven: counts.Total > counts.Failed, Tickets: s.tickets, Local: localID,
		},
		Store: s.store, Files: s.options.Folder.Files(), Log: s.log, Abort: s.abort,
	})
	if err != nil {
		return err
	}
	s.engine = evaluate.New(s.runs, s.dispatcher)
	if s.options.Slurm {
		s.pool = s.newPool()
		s.dispatcher.ExpectWorkers(true)
	}
	pb.RegisterDispatcherServer(s.server, s.dispatcher)
	view := &storeView{campaign: s.campaign, model: s.campaign.Model, runs: s.runs, live: s.liveStatus}
	controlv1.RegisterControlServer(s.server, &controlServer{view: view})
	s.window.open(s, view)
	go func() {
		if err := s.server.Serve(listener); err != nil {
			s.abort(fmt.Errorf("listening for workers: %w", err))
		}
	}()
	s.startLocalWorker(localID, join.File{Address: localAddress(listener), Identity: keys.Worker})
	select {
	case <-s.dispatcher.Joined(localID):
	case <-ctx.Done(): // the analyses will report it
	}
	return nil
}

func (s *session) startLocalWorker(id string, file join.File) {
	var ctx context.Context
	ctx, s.stopLocal = context.WithCancel(context.Background())
	s.local.Go(func() {
		err := worker.Run(ctx, worker.Config{
			ID: id, Join: func() (join.File, error) { return file, nil }, Slots: s.options.Workers, Version: cli.Version(),
			Spool: folder.Spool(s.options.Folder.Join()), Sweep: true, Cache: s.options.Folder.Files(),
			Patience: s.options.Lease, Log: s.log,
		})
		if err != nil && ctx.Err() == nil {
			s.abort(fmt.Errorf("the local worker stopped: %w", err))
		}
	})
}

// shutDown stops serving. Unless the campaign has ended, other workers go on
// with their runs, and wait for the next coordinator.
func (s *session) shutDown(cause error) {
	s.window.detach()
	finished := cause == nil
	ended := finished || errors.As(cause, new(*dispatch.BrokenError)) || errors.As(cause, new(*dispatch.NoFitError)) || errors.As(cause, new(*slurm.Error))
	if ended {
		s.joinFile.Ended = true
		if err := s.joinFile.Write(s.options.Folder.Join()); err != nil {
			s.log.Warn("cannot mark the join file as ended", "error", err.Error())
		}
		ctx, cancel := context.WithTimeout(context.Background(), endPatience)
		defer cancel()
		s.dispatcher.End(ctx)
	}
	s.stopLocal()
	if s.pool != nil {
		s.closePool(ended || errors.Is(cause, cli.Interrupted{Signal: syscall.SIGINT}))
	}
	s.local.Wait()
	s.dispatcher.Detach()
	s.server.Stop()
	s.dispatcher.Close()
	if finished {
		_ = os.RemoveAll(folder.Spool(s.options.Folder.Join())) // no analysis needs what is left in it
	}
}
