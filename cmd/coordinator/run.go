package main

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"alea/internal/cli"
	"alea/internal/coordinator"
	"alea/internal/dispatch"
	"alea/internal/folder"
	"alea/internal/report"
	"alea/internal/result"
	"alea/internal/terminal"
)

func newRun() *cobra.Command {
	var options coordinator.Options
	var seed int
	var asJSON bool
	command := &cobra.Command{
		Use:   "run FILE",
		Short: "Run a campaign, or resume it",
		Long: `Runs the campaign, or resumes it: the same command does both, and makes only the
runs that are not yet stored. Analyses may be added or enlarged in between.`,
		Example: "  coordinator run filter.yaml\n  coordinator run filter.yaml --slurm\n  coordinator run filter.yaml --workers 0 --listen 0.0.0.0   # for workers on other hosts",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if options.Workers < 0 || options.Workers > dispatch.MaxSlots {
				return cli.Inputf("--workers must be from 0 to %d, got %d", dispatch.MaxSlots, options.Workers)
			}
			if options.Lease < time.Second {
				return cli.Inputf("--lease must be at least 1s, got %v", options.Lease)
			}
			if options.Slurm && !command.Flags().Changed("workers") {
				options.Workers = 0
			}
			var override *int
			if command.Flags().Changed("seed") {
				override = &seed
			}
			c, err := load(args[0], override)
			if err != nil {
				return err
			}
			if options.Folder == "" {
				options.Folder = folder.For(args[0])
			}
			// A commit keeps one of Go's processors while it waits for the disk.
			runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + 1)
			options.Display = report.NewDisplay(os.Stderr)
			outcome, err := coordinator.Run(command.Context(), c, options)
			if outcome == nil {
				return err
			}
			return errors.Join(show(outcome, asJSON, err), explain(outcome.Result, options.Folder, err))
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar((*string)(&options.Folder), "dir", "", "the campaign's folder `DIR` (default: beam.campaign, beside beam.yaml)")
	flags.IntVar(&options.Workers, "workers", runtime.GOMAXPROCS(0), "make runs here on `N` slots; 0 for none")
	flags.IntVar(&seed, "seed", 0, "use seed `N` in place of the file's")
	flags.BoolVar(&asJSON, "json", false, "print the result file, and nothing else")
	flags.BoolVar(&options.Slurm, "slurm", false, "make the runs in Slurm jobs; then --workers is 0 and --listen is every interface, unless given")
	flags.StringVar(&options.Listen, "listen", "", "listen for workers at `ADDR`, a host or host:port (default: loopback, a free port)")
	flags.StringVar(&options.Advertise, "advertise", "", "the `HOST` or host:port that workers are to dial (default: from --listen)")
	flags.StringVar(&options.HTTP, "http", "", "serve the live page and /metrics at `ADDR`: a port on loopback, 0 for any, or host:port")
	flags.DurationVar(&options.Lease, "lease", coordinator.DefaultLease, "the `TIME` after which a silent worker's runs go to others")
	flags.BoolVar(&options.RetryFailed, "retry-failed", false, "make the failed runs again")
	flags.BoolVar(&options.SameModel, "same-model", false, "declare an edit of the model harmless, and make the failed runs again")
	flags.BoolVar(&options.Restart, "restart", false, "set the stored runs aside, and begin anew")
	return command
}

func show(outcome *coordinator.Outcome, asJSON bool, stopped error) error {
	err := report.WriteFailures(os.Stderr, outcome.Result.Runs.Failed, outcome.Failures)
	if stopped == nil && outcome.Result.Runs.Failed > 0 {
		fmt.Fprintln(os.Stderr, "  if the cause has passed, --retry-failed makes these runs again")
	}
	switch {
	case asJSON:
		return errors.Join(err, result.WriteJSON(os.Stdout, outcome.Result))
	case stopped == nil:
		err = errors.Join(err, report.WriteResult(os.Stdout, outcome.Result))
		if outcome.Report != "" {
			fmt.Fprintln(os.Stderr, "\nthe report is in", terminal.Plain(outcome.Report))
		}
	}
	return err
}

// explain returns the error of a campaign that did not finish, with what to do next.
func explain(file *result.File, f folder.Folder, stopped error) error {
	switch {
	case errors.As(stopped, new(*dispatch.BrokenError)):
		return fmt.Errorf("%w\nMend the model and run it again; `coordinator check --try` makes a single run", stopped)
	case stopped != nil:
		// These flags have done their work, and would throw runs away again.
		again := slices.DeleteFunc(slices.Clone(os.Args), func(arg string) bool {
			flag, _, _ := strings.Cut(arg, "=")
			return flag == "--restart" || flag == "--retry-failed" || flag == "--same-model"
		})
		var safe string
		switch {
		case file.Runs.Total == 1:
			safe = fmt.Sprintf("1 run is safe in %s. ", f)
		case file.Runs.Total > 1:
			safe = fmt.Sprintf("%d runs are safe in %s. ", file.Runs.Total, f)
		}
		when := "To go on where it stopped"
		if !errors.As(stopped, new(cli.Interrupted)) {
			when = "Once that is mended"
		}
		return fmt.Errorf("%w\n%s%s, run the same command again:\n  %s", stopped, safe, when, terminal.Quote(again...))
	case file.State != result.Finished:
		var errs []error
		for _, entry := range file.Analyses {
			if entry.Value.State != result.Finished {
				errs = append(errs, fmt.Errorf("analysis %s is inconclusive: %s", entry.Name, entry.Value.Reason))
			}
		}
		return errors.Join(errs...)
	}
	return nil
}
