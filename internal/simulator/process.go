package simulator

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"golang.org/x/sys/unix"
)

const (
	shellPath = "/bin/sh"
	// grace is the time between TERM and KILL.
	grace = time.Second
	// briefRun is a run beside which a search through all processes, or a wait for the disk, is costly.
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

// environment lets a later setting replace an earlier one.
func (p process) environment() []string {
	env := os.Environ()
	for _, setting := range append([]string{"PWD=" + p.folder}, p.env...) {
		prefix := setting[:strings.IndexByte(setting, '=')+1]
		env = append(slices.DeleteFunc(env, func(earlier string) bool { return strings.HasPrefix(earlier, prefix) }), setting)
	}
	return env
}

// run returns once the command and all that it started have ended.
func (p process) run(ctx context.Context, printed *capture) error {
	began := time.Now()
	c, err := p.start(false, printed.stdout.add, printed.stderr.add)
	if err != nil {
		return err
	}
	defer c.release()
	err = p.wait(ctx, c, began)
	c.leader.signalGroup(unix.SIGKILL)
	if c.drain(); c.printing() || time.Since(began) > briefRun {
		c.leader.kill()
	}
	awaitSameSignal(ctx, err)
	// A simulator that was told to stop may exit 0 with half a result.
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}

// wait waits for the shell to exit, and makes it at the time-out or when ctx ends.
func (p process) wait(ctx context.Context, c *child, began time.Time) error {
	if p.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, p.timeout)
		defer cancel()
	}
	stopped := make(chan struct{})
	inTime := context.AfterFunc(ctx, func() {
		defer close(stopped)
		c.leader.stop()
	})
	// The pipes mostly close as the shell exits, but something that it left may hold them.
	for c.printing() && !c.hasExited() {
		c.poll(false, min(watchInterval+time.Since(began)/100, time.Second))
	}
	c.reap(0)
	if !inTime() {
		<-stopped
		return fmt.Errorf("timed out after %v", p.timeout)
	}
	if exit, ok := errors.AsType[exitError](c.ending); ok && exit.status.ExitStatus() == 0 {
		return nil
	}
	return c.ending
}
