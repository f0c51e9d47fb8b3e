package simulator

import (
	"context"
	"errors"
	"fmt"
	"time"
)

const maxLineBytes = 64 << 20

var (
	errEnded = errors.New("the process ended")
	errLate  = errors.New("the process is late")
)

// A resident is a process that makes many runs.
type resident struct {
	*child
	folder     runFolder
	timeout    time.Duration
	alwaysKept bool
	narrow     bool // stdin is writable only when it is empty
	printed    *capture
	// unread is the part of stdout not yet taken as lines, and searched how much of it has no line end.
	unread   []byte
	searched int
	last     exchange
	opened   bool // it has read the start of the next request
	doubted  bool // its stdin was closed, to see whether an answer was still to come
}

func (r *resident) start(p process) (err error) {
	r.timeout = p.timeout
	r.child, err = p.start(true, func(data []byte) {
		r.printed.stdout.add(data)
		r.unread = append(r.unread, data...)
	}, func(data []byte) { r.printed.stderr.add(data) })
	if err == nil {
		r.narrow = narrowPipe(int(r.pipes[toStdin].Fd))
	}
	return err
}

// watch is poll, with the reasons for not going on. A zero deadline is none.
func (r *resident) watch(ctx context.Context, toWrite bool, deadline time.Time) (room bool, err error) {
	switch {
	case ctx.Err() != nil:
		return false, ctx.Err()
	case !r.open(fromStdout), toWrite && !r.open(toStdin):
		return false, errEnded
	case len(r.unread) > maxLineBytes:
		return false, fmt.Errorf("a line on stdout is longer than the limit of %d MiB", maxLineBytes>>20)
	case !deadline.IsZero() && time.Now().After(deadline):
		return false, errLate
	case r.hasExited(): // a child of its may still hold the pipes
		r.drain()
		r.closePipe(fromStdout)
		return false, nil
	}
	return r.poll(toWrite, watchInterval), nil
}

// stop ends the process, which has the given time to leave by itself once its
// stdin is closed. It returns how it left, if it did.
func (r *resident) stop(patience time.Duration) (ending error) {
	defer r.release()
	r.closePipe(toStdin)
	for end := time.Now().Add(patience); !r.hasExited() && time.Now().Before(end); r.unread = nil {
		r.poll(false, pollInterval)
	}
	if ending = r.ending; ending != nil {
		r.leader.kill()
	} else if r.leader.stop(); !r.hasExited() {
		go r.reap(0) // it is stuck in the kernel
	}
	r.drain()
	return ending
}
