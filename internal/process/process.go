// Package process tells what became of a process that a file names.
package process

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"syscall"
)

// Dead reports whether the process is known to have ended, which takes its
// having run on this host.
func Dead(host string, pid int) bool {
	if here, err := os.Hostname(); err != nil || host != here || pid <= 0 {
		return false
	}
	if stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid)); err == nil {
		return bytes.HasPrefix(stat[bytes.LastIndexByte(stat, ')')+1:], []byte(" Z"))
	}
	return errors.Is(syscall.Kill(pid, 0), syscall.ESRCH)
}
