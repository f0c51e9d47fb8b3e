package simulator

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// signalLag is how long after its simulator a worker may get the same signal.
const signalLag = 500 * time.Millisecond

// An exitError is how a command ended, if not with status 0.
type exitError struct{ status syscall.WaitStatus }

// signal gives the signal that ended the shell or, by its account, its last
// command; or 0.
func (e exitError) signal() syscall.Signal {
	const signalled, lastSignal = 128, 31
	if e.status.Signaled() {
		return e.status.Signal()
	}
	if number := e.status.ExitStatus() - signalled; 0 < number && number <= lastSignal {
		return syscall.Signal(number)
	}
	return 0
}

func (e exitError) interrupted() bool {
	return slices.Contains([]syscall.Signal{unix.SIGTERM, unix.SIGKILL, unix.SIGINT, unix.SIGHUP}, e.signal())
}

func (e exitError) Error() string {
	switch signal := e.signal(); {
	case e.status.Signaled():
		return fmt.Sprintf("ended by signal %d (%s, %v)", int(signal), unix.SignalName(signal), signal)
	case signal != 0:
		return fmt.Sprintf("exit status %d (%s, %v)", e.status.ExitStatus(), unix.SignalName(signal), signal)
	}
	return fmt.Sprintf("exit status %d", e.status.ExitStatus())
}

var missingFile = regexp.MustCompile(`(?i)no such file|can(?:not|'t|’t) open`)

// hint ends the reason for a failure with its likely cure.
func (e exitError) hint(stderr []byte) string {
	const notExecutable, notFound = 126, 127
	const shipIt = "each run has a fresh folder, so list what it needs under files:"
	switch status := e.status.ExitStatus(); {
	case status == notFound:
		return ": command not found; check the worker's PATH, or for a script of yours: " + shipIt + " and call it as ./NAME"
	case status == notExecutable:
		return ": the command cannot be executed; a script needs chmod +x"
	case e.signal() == unix.SIGKILL:
		return "; it may have run out of memory"
	case missingFile.Match(stderr[max(0, len(stderr)-shownBytes):]):
		return "; a file seems to be missing: " + shipIt
	}
	return ""
}

// awaitSameSignal gives a signal that ended the command time to reach this worker
// too, which makes the attempt lost and not failed.
func awaitSameSignal(ctx context.Context, ending error) {
	if exit, ok := errors.AsType[exitError](ending); ok && exit.interrupted() {
		select {
		case <-ctx.Done():
		case <-time.After(signalLag):
		}
	}
}

func withHint(err error, printed *capture) error {
	if exit, ok := errors.AsType[exitError](err); ok {
		return fmt.Errorf("%w%s", err, exit.hint(printed.stderr.bytes()))
	}
	return err
}
