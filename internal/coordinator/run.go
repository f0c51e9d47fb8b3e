// Package coordinator puts the parts together: it runs a campaign, and answers
// questions about one, live or stopped.
package coordinator

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"sync"
	"time"

	"alea/internal/campaign"
	"alea/internal/checkpoint"
	"alea/internal/cli"
	"alea/internal/disk"
	"alea/internal/dispatch"
	"alea/internal/evaluate"
	"alea/internal/folder"
	"alea/internal/report"
	"alea/internal/result"
	"alea/internal/terminal"
)

// DefaultLease is how long a silent worker keeps its runs.
const DefaultLease = 30 * time.Second

// Options are the flags of `coordinator run`.
type Options struct {
	Folder folder.Folder
	// Workers is the number of local slots.
	Workers           int
	Listen, Advertise string
	HTTP              string
	Lease             time.Duration
	Slurm             bool
	Restart           bool
	SameModel         bool
	RetryFailed       bool
	// Display shows progress and warnings.
	Display report.Display
}

// Outcome is what a campaign came to.
type Outcome struct {
	Result *result.File
	// Failures are the causes of its failed runs.
	Failures []evaluate.Cause
	// Report is the path of its page, if that could be written.
	Report string
}

// Run runs a campaign, or resumes it. Once it has started, it gives an outcome
// with any error: what is known so far.
func Run(ctx context.Context, c *campaign.Campaign, options Options) (*Outcome, error) {
	ctx, abort := context.WithCancelCause(ctx)
	defer abort(nil)
	if options.Slurm {
		if err := c.Slurm.Locate(); err != nil {
			return nil, cli.Inputf("--slurm: %w", err)
		}
	}
	if err := options.Folder.Create(); err != nil {
		return nil, cli.Inputf("cannot make the campaign's folder: %w", err)
	}
	claim, err := options.Folder.Claim(ctx, func(owner folder.Owner) {
		fmt.Fprintf(options.Display, "waiting to see whether the folder's last owner is alive: %v\n", owner)
	}, abort)
	if errors.As(err, new(*folder.HeldError)) {
		return nil, cli.InputError{Err: err}
	} else if err != nil {
		return nil, err
	}
	defer claim.Release()

	listener, address, err := listen(options)
	if err != nil {
		return nil, cli.InputError{Err: err}
	}
	defer listener.Close()
	window, err := reserveWindow(options)
	if err != nil {
		return nil, err
	}
	defer window.close()
	logFile, err := os.OpenFile(options.Folder.Log(), os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
	if err != nil {
		return nil, err
	}
	defer logFile.Close()
	log := slog.New(slog.NewMultiHandler(slog.NewJSONHandler(logFile, nil), terminal.NewHandler(options.Display, slog.LevelWarn)))

	store, err := openStore(options, claim)
	if err != nil {
		return nil, err
	}
	defer store.Close()
	s := &session{campaign: c, options: options, store: store, log: log, abort: abort, address: address, window: window}
	if s.tickets, err = adopt(store, c, options); err != nil {
		return nil, err
	}
	if err := folder.Snapshot(options.Folder.Files(), c.Shipped); err != nil {
		return nil, err
	}
	s.runs = evaluate.NewRuns(store, c.Inputs.Names(), c.Outputs)
	s.storedBefore = store.Counts().Total
	log.Info("started", "version", cli.Version(), "file", c.Source.Path, "address", address, "stored", s.storedBefore)

	if err := s.serve(ctx, listener); err != nil {
		return nil, err
	}
	analyses, err := s.analyse(ctx)
	s.shutDown(err)
	if claimErr := claim.Check(); claimErr != nil {
		return nil, claimErr
	}
	return s.conclude(analyses, err)
}

func openStore(options Options, claim *folder.Claim) (*checkpoint.Store, error) {
	if options.Restart {
		aside, err := options.Folder.SetAside()
		if err != nil {
			return nil, fmt.Errorf("setting the old store aside: %w", err)
		}
		if aside != "" {
			fmt.Fprintf(options.Display, "the old store is set aside in %s\n", terminal.Plain(string(aside)))
		}
	}
	if options.Folder.LostStore() {
		return nil, cli.Inputf("%s is missing, though the folder held a campaign; put it back to go on, or give --restart to begin anew", options.Folder.Store())
	}
	return checkpoint.Open(options.Folder.Store(), claim.Check)
}

// analyse runs all the analyses at once, while it shows progress and keeps pilot jobs.
func (s *session) analyse(ctx context.Context) (result.Map[*result.Analysis], error) {
	meanwhile, stop := context.WithCancel(ctx)
	var background sync.WaitGroup
	defer background.Wait()
	defer stop()
	background.Go(func() { s.showProgress(meanwhile.Done()) })
	background.Go(func() { s.runs.KeepTallying(meanwhile.Done()) })
	if s.pool != nil {
		background.Go(func() {
			if err := s.pool.Keep(meanwhile); err != nil {
				s.abort(err)
			}
		})
	}
	return runAnalyses(ctx, s.campaign, s.engine, s.abort)
}

// runAnalyses returns a result for every analysis, and the first error of any.
func runAnalyses(ctx context.Context, c *campaign.Campaign, engine *evaluate.Engine, failed func(error)) (result.Map[*result.Analysis], error) {
	results := make(result.Map[*result.Analysis], len(c.Analyses))
	var running sync.WaitGroup
	var once sync.Once
	var first error
	for i, a := range c.Analyses {
		running.Go(func() {
			found, err := a.Run(ctx, engine.Session(a.Name))
			results[i] = result.Entry[*result.Analysis]{Name: a.Name, Value: found}
			if err == nil {
				engine.Expect(a.Name, 0)
			}
			if err == nil || errors.Is(err, evaluate.ErrUnfinished) {
				return
			}
			if ctx.Err() == nil {
				err = fmt.Errorf("analysis %s: %w", a.Name, err)
			}
			once.Do(func() { first = err })
			failed(err)
		})
	}
	running.Wait()
	return results, first
}

// conclude writes the result file, and then the report. It returns cause, if there is one.
func (s *session) conclude(analyses result.Map[*result.Analysis], cause error) (*Outcome, error) {
	tally, err := s.runs.Tally()
	if err != nil {
		return nil, errors.Join(cause, err)
	}
	file := &result.File{
		Format: result.Format, Name: s.campaign.Name, Seed: s.campaign.Seed, Analyses: analyses,
		Runs: result.Runs{Total: tally.Total, Failed: tally.Failed, New: tally.Total - s.storedBefore},
	}
	if broken, ok := errors.AsType[*dispatch.BrokenError](cause); ok && !broken.Proven {
		for _, entry := range analyses {
			if a := entry.Value; a.State == result.Running {
				*a = result.Analysis{
					Method: a.Method, State: result.Inconclusive, Warnings: []string{},
					Reason: fmt.Sprintf("the model's first %d runs all failed", dispatch.TrialRuns),
				}
			}
		}
	}
	file.State = stateOf(analyses)
	if cause != nil {
		file.Reason = cause.Error()
	}
	s.log.Info("stopped", "state", file.State, "reason", file.Reason, "runs", tally.Total, "failed", tally.Failed)
	err = disk.Replace(s.options.Folder.Result(), func(w io.Writer) error { return result.WriteJSON(w, file) })
	outcome := &Outcome{Result: file, Failures: tally.Causes}
	if err := s.writeReport(outcome); err != nil {
		s.log.Warn("cannot write the report, which costs no result", "error", err.Error())
	} else {
		outcome.Report = s.options.Folder.Report()
	}
	return outcome, errors.Join(cause, err)
}

func stateOf(analyses result.Map[*result.Analysis]) result.State {
	state := result.Finished
	for _, entry := range analyses {
		if entry.Value.State != result.Finished && state != result.Running {
			state = entry.Value.State
		}
	}
	return state
}
