package simulator

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// A resident's pipes, by their place in its poll.
const (
	toStdin = iota
	fromStdout
	fromStderr
)

const (
	closedPipe = -1 // which poll passes over
	// watchInterval is how soon a silent process's exit, or the end of a context, is seen.
	watchInterval = 50 * time.Millisecond
	maxLineBytes  = 64 << 20
)

var (
	errEnded = errors.New("the process ended")
	errLate  = errors.New("the process is late")
)

// A resident is a process that makes many runs. One goroutine at a time serves
// all of its pipes, so that what it printed before some event is known.
type resident struct {
	process
	name       string // of its folder
	alwaysKept bool
	shell      *exec.Cmd
	exited     chan struct{}
	pipes      [3]unix.PollFd
	narrow     bool // stdin is writable only when it is empty
	buffer     pipeBuffer
	printed    *capture
	// unread is the part of stdout not yet taken as lines, and searched how much of it has no line end.
	unread   []byte
	searched int
	last     exchange
	opened   bool // it has read the start of the next request
	doubted  bool // its stdin was closed, to see whether an answer was still to come
}

func (r *resident) start() error {
	var theirs [3]*os.File
	for i := range r.pipes {
		var ends [2]int
		// No other run's shell may inherit an end, or the pipe would never close.
		syscall.ForkLock.RLock()
		err := unix.Pipe(ends[:])
		if err == nil {
			unix.CloseOnExec(ends[0])
			unix.CloseOnExec(ends[1])
		}
		syscall.ForkLock.RUnlock()
		if err != nil {
			return err
		}
		if i == toStdin {
			slices.Reverse(ends[:])
		}
		theirs[i] = os.NewFile(uintptr(ends[1]), "pipe")
		defer theirs[i].Close()
		r.pipes[i] = unix.PollFd{Fd: int32(ends[0]), Events: unix.POLLIN}
		if err := unix.SetNonblock(ends[0], true); err != nil {
			return err
		}
	}
	r.narrow = narrowPipe(int(r.pipes[toStdin].Fd))
	shell := r.process.shell(theirs[fromStdout], theirs[fromStderr])
	shell.Stdin = theirs[toStdin]
	if err := shell.Start(); err != nil {
		return err
	}
	r.shell, r.exited = shell, make(chan struct{})
	r.guard.note(strconv.Itoa(shell.Process.Pid))
	go func() {
		defer close(r.exited)
		_ = shell.Wait() // the status is in ProcessState
	}()
	return nil
}

func (r *resident) closePipe(which int) {
	if r.pipes[which].Fd != closedPipe {
		_ = unix.Close(int(r.pipes[which].Fd)) // a pipe has nothing to flush
		r.pipes[which].Fd = closedPipe
	}
}

func (r *resident) hasExited() bool {
	select {
	case <-r.exited:
		return true
	default:
		return false
	}
}

// poll waits a little for the process to print or, if toWrite, to have room in
// stdin. It takes what was printed, and reports whether there is room.
func (r *resident) poll(toWrite bool, wait time.Duration) (room bool) {
	if r.pipes[toStdin].Events = 0; toWrite {
		r.pipes[toStdin].Events = unix.POLLOUT
	}
	if _, err := unix.Poll(r.pipes[:], int(wait.Milliseconds())); err != nil {
		return false // interrupted
	}
	for which := fromStdout; which <= fromStderr; which++ {
		if r.pipes[which].Revents != 0 {
			r.take(which)
		}
	}
	if r.pipes[toStdin].Revents&^unix.POLLOUT != 0 {
		r.closePipe(toStdin)
	}
	return r.pipes[toStdin].Revents == unix.POLLOUT
}

// take reads what a pipe holds. A writer that goes on cannot keep it for long.
func (r *resident) take(which int) {
	const largestPipe = 1 << 20
	for range largestPipe / len(r.buffer) {
		n, err := unix.Read(int(r.pipes[which].Fd), r.buffer[:])
		switch {
		case errors.Is(err, unix.EAGAIN), errors.Is(err, unix.EINTR):
		case n <= 0:
			r.closePipe(which)
		case which == fromStderr:
			r.printed.stderr.add(r.buffer[:n])
		default:
			r.printed.stdout.add(r.buffer[:n])
			r.unread = append(r.unread, r.buffer[:n]...)
		}
		if n < len(r.buffer) {
			return
		}
	}
}

// watch is poll, with the reasons for not going on. A zero deadline is none.
func (r *resident) watch(ctx context.Context, toWrite bool, deadline time.Time) (room bool, err error) {
	switch {
	case ctx.Err() != nil:
		return false, ctx.Err()
	case r.pipes[fromStdout].Fd == closedPipe, toWrite && r.pipes[toStdin].Fd == closedPipe:
		return false, errEnded
	case len(r.unread) > maxLineBytes:
		return false, fmt.Errorf("a line on stdout is longer than the limit of %d MiB", maxLineBytes>>20)
	case !deadline.IsZero() && time.Now().After(deadline):
		return false, errLate
	case r.hasExited(): // a child of its may still hold the pipes
		r.poll(false, 0)
		r.closePipe(fromStdout)
		return false, nil
	}
	return r.poll(toWrite, watchInterval), nil
}

// stop ends the process, which has the given time to leave by itself once its
// stdin is closed. It returns how it left, if it did.
func (r *resident) stop(patience time.Duration) (ending error) {
	defer r.closePipe(fromStdout)
	defer r.closePipe(fromStderr)
	if r.closePipe(toStdin); r.shell == nil {
		return nil
	}
	for end := time.Now().Add(patience); !r.hasExited() && time.Now().Before(end); r.unread = nil {
		r.poll(false, pollInterval)
	}
	leader := session(r.shell.Process.Pid)
	if r.hasExited() && r.shell.ProcessState != nil {
		ending = exitError{r.shell.ProcessState.Sys().(syscall.WaitStatus)}
		leader.kill()
	} else {
		leader.stop()
	}
	r.poll(false, 0)
	r.guard.forget(strconv.Itoa(int(leader)))
	return ending
}
