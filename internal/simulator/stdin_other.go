//go:build !linux

package simulator

// narrowPipe reports that this system cannot tell when a pipe has been read.
func narrowPipe(int) bool { return false }
