package simulator

import "golang.org/x/sys/unix"

// narrowPipe leaves a pipe one page, so that it polls as writable only when all
// that was written has been read.
func narrowPipe(descriptor int) bool {
	size, err := unix.FcntlInt(uintptr(descriptor), unix.F_SETPIPE_SZ, 1)
	return err == nil && size == unix.Getpagesize()
}

// newPipe makes one whose ends no other run's shell inherits, or it would never close.
func newPipe() (reader, writer int, err error) {
	var ends [2]int
	err = unix.Pipe2(ends[:], unix.O_CLOEXEC)
	return ends[0], ends[1], err
}
