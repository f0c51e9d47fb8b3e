// Package worker makes runs for a coordinator. It keeps every result, in memory
// and in a spool on disk, until the coordinator acknowledges it, and goes on
// with its runs while the coordinator is away.
package worker

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	mathrand "math/rand/v2"
	"os"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"alea/internal/join"
	pb "alea/proto/workerv1"
)

const (
	// DefaultPatience is how long a worker looks for a coordinator that is away.
	DefaultPatience = 10 * time.Minute
	// startGrace lets a worker be started together with its coordinator, before
	// the join file is written or brought up to date.
	startGrace = 5 * time.Second

	firstPause   = 50 * time.Millisecond
	longestPause = 2 * time.Second
)

// Config sets up a worker.
type Config struct {
	// ID is unique to the worker; see NewID.
	ID string
	// Join reads the join file, and is called again before every connection.
	Join    func() (join.File, error)
	Slots   int
	Version string
	// Spool is the folder for results that are not yet acknowledged.
	Spool string
	// Sweep also delivers the spools of workers that may be alive.
	Sweep bool
	// Cache is the folder for the model's files. By default the workers of a
	// node share a temporary one.
	Cache    string
	Patience time.Duration
	// Deadline, unless zero, is when the worker will be stopped.
	Deadline time.Time
	// Job is the scheduler's job that it runs in.
	Job string
	Log *slog.Logger
}

// NewID returns a name for a new worker.
func NewID() string { return rand.Text()[:12] }

// JoinError says that the join file is of no use.
type JoinError struct{ error }

// Unreachable opens what a worker logs when it cannot connect.
const Unreachable = "cannot reach the coordinator at"

// released is the reason for which the coordinator let the worker go.
type released string

func (r released) Error() string { return string(r) }

const errEnded released = "the campaign has ended"

type worker struct {
	Config
	hello   *pb.Hello
	started time.Time
	// campaign is set by the first coordinator that answers. No other is trusted.
	campaign string
	outbox   *outbox
	slots    *slots
	retired  retired
	cache    *cache
}

// Run works until the campaign ends. If ctx ends first, it kills its runs, hands
// in what it can, and returns ctx's cause.
func Run(ctx context.Context, config Config) error {
	host, _ := os.Hostname() // optional in the protocol
	w := &worker{Config: config, started: time.Now(), outbox: newOutbox(config.Log), hello: &pb.Hello{
		Worker: config.ID, Slots: uint32(config.Slots), Host: host, Pid: int32(os.Getpid()),
		Version: config.Version, Job: config.Job,
	}}
	err := w.keepConnecting(ctx)
	for _, s := range w.allSlots() {
		s.stop()
	}
	w.cache.close()
	if left := w.outbox.close(); left > 0 {
		w.Log.Info("results stay in the spool, for the next worker or coordinator to deliver", "results", left, "spool", w.Spool)
	}
	if errors.As(err, new(released)) {
		w.Log.Info(err.Error())
		return nil
	}
	return err
}

func (w *worker) keepConnecting(ctx context.Context) error {
	lastContact, pause, warned := time.Now(), firstPause, false
	for {
		file, err := w.Join()
		starting := w.campaign == "" && time.Since(lastContact) < startGrace
		switch {
		case err != nil && w.campaign == "" && !starting:
			return JoinError{err}
		case err != nil, file.Ended && starting:
		case file.Ended, w.campaign != "" && file.Campaign() != w.campaign:
			return errEnded
		default:
			var welcomed bool
			if welcomed, err = w.connect(ctx, file); welcomed {
				lastContact, pause, warned = time.Now(), firstPause, false
			}
			if ctx.Err() == nil && (errors.As(err, new(released)) || errors.As(err, new(fatalError)) || status.Code(err) == codes.InvalidArgument) {
				return err
			}
			err = fmt.Errorf("%s %s: %s", Unreachable, file.Address, status.Convert(err).Message())
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if err != nil && !starting && !warned {
			w.Log.Warn(err.Error(), "giving_up_after", w.Patience)
			warned = true
		}
		// Runs under way are worth finishing, however long the coordinator is away.
		if err != nil && time.Since(lastContact) > w.Patience && !w.busy() {
			return fmt.Errorf("gave up after %v: %w", w.Patience, err)
		}
		select {
		case <-time.After(pause/2 + mathrand.N(pause/2)): // so that workers do not all call at once
			pause = min(2*pause, longestPause)
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// A fatalError is one that connecting again will not mend.
type fatalError struct{ error }
