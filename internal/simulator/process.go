package simulator

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

const (
	shellPath = "/bin/sh"
	// grace is the time between TERM and KILL.
	grace = time.Second
	// signalLag is how long after its simulator a worker may get the same signal.
	signalLag = 500 * time.Millisecond
	// briefRun is a run beside which a search through all processes is costly.
	briefRun = 100 * time.Millisecond
)

// A process is a command to be run by the shell, in a session of its own.
type process struct {
	command string
	folder  string
	env     []string // added to that of this process
	timeout time.Duration
	guard   *guard
}

func (p process) shell(stdout, stderr *os.File) *exec.Cmd {
	return &exec.Cmd{
		Path:        shellPath,
		Args:        []string{"sh", "-c", announcement + p.command},
		Env:         slices.Concat(os.Environ(), []string{"PWD=" + p.folder}, p.env),
		Dir:         p.folder,
		Stdout:      stdout,
		Stderr:      stderr,
		ExtraFiles:  []*os.File{p.guard.pipe},
		SysProcAttr: &syscall.SysProcAttr{Setsid: true},
	}
}

// run returns once the command and all that it started have ended.
func (p process) run(ctx context.Context, printed *capture) error {
	stdout, err := newPipe(&printed.stdout)
	if err != nil {
		return fmt.Errorf("cannot start the command: %w", err)
	}
	defer stdout.finish()
	stderr, err := newPipe(&printed.stderr)
	if err != nil {
		return fmt.Errorf("cannot start the command: %w", err)
	}
	defer stderr.finish()
	shell := p.shell(stdout.writer, stderr.writer)
	began := time.Now()
	if err := shell.Start(); err != nil {
		return fmt.Errorf("cannot start the command: %w", err)
	}
	stdout.start()
	stderr.start()
	leader := session(shell.Process.Pid)
	p.guard.note(strconv.Itoa(int(leader)))
	defer p.guard.forget(strconv.Itoa(int(leader)))

	err = p.wait(ctx, shell)
	leader.signalGroup(unix.SIGKILL)
	stdoutEnded, stderrEnded := stdout.finish(), stderr.finish()
	if !stdoutEnded || !stderrEnded || time.Since(began) > briefRun {
		leader.kill()
	}
	awaitSameSignal(ctx, err)
	// A simulator that was told to stop may exit 0 with half a result.
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return err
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

// wait waits for the shell to exit, and makes it at the time-out or when ctx ends.
func (p process) wait(ctx context.Context, shell *exec.Cmd) error {
	if p.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, p.timeout)
		defer cancel()
	}
	stopped := make(chan struct{})
	inTime := context.AfterFunc(ctx, func() {
		defer close(stopped)
		session(shell.Process.Pid).stop()
	})
	err := shell.Wait()
	switch {
	case !inTime():
		<-stopped
		return fmt.Errorf("timed out after %v", p.timeout)
	case err != nil && shell.ProcessState != nil:
		return exitError{shell.ProcessState.Sys().(syscall.WaitStatus)}
	}
	return err
}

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
