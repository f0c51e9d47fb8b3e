package simulator

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// A child's pipes, by their place in its poll.
const (
	toStdin = iota
	fromStdout
	fromStderr
)

const (
	closedPipe = -1 // which poll passes over
	// watchInterval is how soon a silent process's exit, or the end of a context, is seen.
	watchInterval = 50 * time.Millisecond
)

type pipeBuffer [64 << 10]byte

var pipeBuffers = sync.Pool{New: func() any { return new(pipeBuffer) }}

// emptyInput is nil on a host with no /dev/null, which leaves a command's stdin closed.
var emptyInput = sync.OnceValue(func() *os.File {
	null, _ := os.Open(os.DevNull)
	return null
})

// A child is a process that has been started. One goroutine at a time serves all
// of its pipes, so that what it printed before some event is known. That also
// costs a quick run far less than os/exec's goroutines would.
type child struct {
	leader session
	guard  *guard
	pipes  [3]unix.PollFd
	// A sink takes all that it is given, so that a command never waits on it.
	sinks  [3]func([]byte)
	ending error // nil until the shell has exited; an exitError even for status 0
}

// start gives the command an empty stdin, unless it is to be spoken to.
func (p process) start(spokenTo bool, stdout, stderr func([]byte)) (c *child, err error) {
	c = &child{guard: p.guard, sinks: [3]func([]byte){fromStdout: stdout, fromStderr: stderr}}
	c.guard.starting.RLock()
	defer c.guard.starting.RUnlock()
	theirs := []uintptr{emptyInput().Fd(), 0, 0, p.guard.pipe.Fd()}
	for which := range c.pipes {
		if c.pipes[which].Fd = closedPipe; err != nil || which == toStdin && !spokenTo {
			continue
		}
		var ours, other int
		if ours, other, err = newPipe(); err != nil {
			continue
		}
		if which == toStdin {
			ours, other = other, ours
		}
		defer unix.Close(other)
		c.pipes[which], theirs[which] = unix.PollFd{Fd: int32(ours), Events: unix.POLLIN}, uintptr(other)
		_, err = unix.FcntlInt(uintptr(ours), unix.F_SETFL, unix.O_NONBLOCK)
	}
	var pid int
	if err == nil {
		pid, err = syscall.ForkExec(shellPath, []string{"sh", "-c", announcement + p.command},
			&syscall.ProcAttr{Dir: p.folder, Env: p.environment(), Files: theirs, Sys: &syscall.SysProcAttr{Setsid: true}})
	}
	if err != nil {
		c.closePipes()
		return nil, fmt.Errorf("cannot start the command: %w", err)
	}
	c.leader = session(pid)
	c.guard.note(strconv.Itoa(pid))
	return c, nil
}

// release follows the end of the child's processes.
func (c *child) release() {
	c.closePipes()
	c.guard.forget(strconv.Itoa(int(c.leader)))
}

func (c *child) closePipes() {
	for which := range c.pipes {
		c.closePipe(which)
	}
}

func (c *child) closePipe(which int) {
	if c.open(which) {
		_ = unix.Close(int(c.pipes[which].Fd)) // a pipe has nothing to flush
		c.pipes[which].Fd = closedPipe
	}
}

func (c *child) open(which int) bool { return c.pipes[which].Fd != closedPipe }

// printing reports whether some process still holds stdout or stderr.
func (c *child) printing() bool { return c.open(fromStdout) || c.open(fromStderr) }

func (c *child) hasExited() bool {
	c.reap(syscall.WNOHANG)
	return c.ending != nil
}

func (c *child) reap(options int) {
	for c.ending == nil {
		var exit exitError
		switch pid, err := syscall.Wait4(int(c.leader), &exit.status, options, nil); {
		case errors.Is(err, syscall.EINTR):
		case err != nil:
			c.ending = os.NewSyscallError("wait", err)
		case pid == 0:
			return
		default:
			c.ending = exit
		}
	}
}

// poll waits a little for the process to print or, if toWrite, to have room in
// stdin. It takes what was printed, and reports whether there is room.
func (c *child) poll(toWrite bool, wait time.Duration) (room bool) {
	if c.pipes[toStdin].Events = 0; toWrite {
		c.pipes[toStdin].Events = unix.POLLOUT
	}
	if _, err := unix.Poll(c.pipes[:], int(wait.Milliseconds())); err != nil {
		return false // interrupted
	}
	for which := fromStdout; which <= fromStderr; which++ {
		if events := c.pipes[which].Revents; events != 0 {
			c.take(which, events&unix.POLLHUP != 0)
		}
	}
	if c.pipes[toStdin].Revents&^unix.POLLOUT != 0 {
		c.closePipe(toStdin)
	}
	return c.pipes[toStdin].Revents == unix.POLLOUT
}

// drain takes all that has been printed so far.
func (c *child) drain() {
	for which := fromStdout; which <= fromStderr; which++ {
		c.take(which, true)
	}
}

// take reads what a pipe holds and, if it may have ended, looks for its end. A
// writer that goes on cannot keep it for long.
func (c *child) take(which int, mayHaveEnded bool) {
	const largestPipe = 1 << 20
	buffer := pipeBuffers.Get().(*pipeBuffer)
	defer pipeBuffers.Put(buffer)
	for taken := 0; c.open(which) && taken <= largestPipe; {
		switch n, err := unix.Read(int(c.pipes[which].Fd), buffer[:]); {
		case errors.Is(err, unix.EINTR):
		case errors.Is(err, unix.EAGAIN):
			return
		case n <= 0:
			c.closePipe(which)
		default:
			if c.sinks[which](buffer[:n]); n < len(buffer) && !mayHaveEnded {
				return
			}
			taken += n
		}
	}
}
