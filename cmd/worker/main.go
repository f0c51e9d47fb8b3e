// Command worker makes runs for a coordinator.
package main

import (
	"errors"
	"log/slog"
	"os"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"alea/internal/cli"
	"alea/internal/dispatch"
	"alea/internal/folder"
	"alea/internal/join"
	"alea/internal/slurm"
	"alea/internal/terminal"
	"alea/internal/worker"
)

func main() { os.Exit(cli.Main(newRoot())) }

func newRoot() *cobra.Command {
	config := worker.Config{ID: worker.NewID(), Version: cli.Version(), Log: slog.New(terminal.NewHandler(os.Stderr, slog.LevelInfo))}
	var joinFile string
	var timeLeft time.Duration
	root := &cobra.Command{
		Use:   "worker --join DIR/join.json",
		Short: "Make runs for a coordinator",
		Long: `Makes runs for the coordinator that wrote the join file, until its campaign ends.
It may be started and stopped at any time. The coordinator sends the model's
files, so the join file is all that it needs besides the simulator.`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if joinFile == "" {
				return cli.Inputf("--join is missing: give the join.json of the campaign's folder")
			}
			if config.Slots < 1 || config.Slots > dispatch.MaxSlots {
				return cli.Inputf("--slots must be from 1 to %d, got %d", dispatch.MaxSlots, config.Slots)
			}
			if info, err := os.Stat(joinFile); err == nil && info.IsDir() {
				joinFile = folder.Folder(joinFile).Join()
			}
			config.Join = func() (join.File, error) { return join.Read(joinFile) }
			if config.Spool == "" {
				config.Spool = folder.Spool(joinFile)
			}
			config.Job = slurm.ThisJob()
			if left, known := slurm.TimeLeft(command.Context()); known && (timeLeft <= 0 || left < timeLeft) {
				timeLeft = left
			}
			if timeLeft > 0 {
				config.Deadline = time.Now().Add(timeLeft)
			}
			err := worker.Run(command.Context(), config)
			if errors.As(err, new(worker.JoinError)) {
				return cli.InputError{Err: err}
			}
			return err
		},
	}
	flags := root.Flags()
	flags.SortFlags = false
	flags.StringVar(&joinFile, "join", "", "the campaign's join `FILE`")
	flags.IntVar(&config.Slots, "slots", runtime.GOMAXPROCS(0), "offer `N` CPUs; a run takes as many as the model's cpus")
	flags.DurationVar(&config.Patience, "patience", worker.DefaultPatience, "give up after this `TIME` without a coordinator")
	flags.DurationVar(&timeLeft, "time-left", 0, "start no run that cannot end within this `TIME` (default: the time left to a Slurm job)")
	flags.StringVar(&config.Spool, "spool", "", "keep results in `DIR` until they are stored (default: join.spool, beside join.json)")
	return cli.Complete(root, map[string]cobra.CompletionFunc{"FILE": cli.Files("json"), "DIR": cli.Folders})
}
