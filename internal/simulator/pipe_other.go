//go:build !linux

package simulator

import "syscall"

// narrowPipe reports that this system cannot tell when a pipe has been read.
func narrowPipe(int) bool { return false }

// newPipe makes one whose ends no other run's shell inherits, or it would never close.
func newPipe() (reader, writer int, err error) {
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	var ends [2]int
	if err = syscall.Pipe(ends[:]); err == nil {
		syscall.CloseOnExec(ends[0])
		syscall.CloseOnExec(ends[1])
	}
	return ends[0], ends[1], err
}
