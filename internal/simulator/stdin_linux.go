package simulator

import "golang.org/x/sys/unix"

// narrowPipe leaves a pipe one page, so that it polls as writable only when all
// that was written has been read.
func narrowPipe(descriptor int) bool {
	size, err := unix.FcntlInt(uintptr(descriptor), unix.F_SETPIPE_SZ, 1)
	return err == nil && size == unix.Getpagesize()
}
