// Package cli holds what the two commands share: the version, signals, and exit statuses.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"alea/internal/terminal"
)

const release = "0.1.0"

// stamp is the version of a package, which scripts/dist has the linker set.
var stamp string

// Version is the release, with the commit if the build recorded it.
func Version() string {
	if stamp != "" {
		return stamp
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				return fmt.Sprintf("%s+%.12s", release, setting.Value)
			}
		}
	}
	return release
}

// InputError is wrong usage or input, found before anything was run.
type InputError struct{ Err error }

func (e InputError) Error() string { return e.Err.Error() }
func (e InputError) Unwrap() error { return e.Err }

// Inputf returns a new InputError.
func Inputf(format string, args ...any) error { return InputError{fmt.Errorf(format, args...)} }

// Interrupted is the cause of a command's context ending on a signal.
type Interrupted struct{ Signal syscall.Signal }

func (e Interrupted) Error() string { return "stopped by signal: " + e.Signal.String() }

// Main runs a command, and returns its exit status: 0, 2 for an InputError or
// wrong usage, 128 plus the signal when Interrupted, and otherwise 1.
func Main(root *cobra.Command) int {
	ctx, stop := watchSignals()
	defer stop()
	started := false
	root.PersistentPreRun = func(*cobra.Command, []string) { started = true }
	root.Version, root.SilenceErrors, root.SilenceUsage = Version(), true, true
	root.SetVersionTemplate("Alea {{.Name}} {{.Version}}\n")
	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	fmt.Fprintln(os.Stderr, terminal.Plain(err.Error()))
	var interrupted Interrupted
	switch {
	case !started:
		fmt.Fprintf(os.Stderr, "Usage: %s\nSee `%s --help`.\n", command.UseLine(), command.CommandPath())
		return 2
	case errors.As(err, &interrupted):
		return 128 + int(interrupted.Signal)
	case errors.As(err, new(InputError)):
		return 2
	}
	return 1
}

// watchSignals ends the context on the first signal. A second Ctrl-C ends the
// process at once, which is as safe as a kill.
func watchSignals() (context.Context, func()) {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGINT, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() {
		for received := range signals {
			if received == syscall.SIGINT && ctx.Err() != nil {
				os.Exit(128 + int(syscall.SIGINT))
			}
			cancel(Interrupted{received.(syscall.Signal)})
		}
	}()
	return ctx, func() {
		signal.Stop(signals)
		close(signals)
	}
}
