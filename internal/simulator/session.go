package simulator

import (
	"bytes"
	"os"
	"runtime"
	"strconv"
	"time"

	"golang.org/x/sys/unix"
)

// A session is the processes of one run, known by the id of its shell. Most are
// in the shell's group, but programs such as timeout and mpirun make others.
type session int

const pollInterval = 10 * time.Millisecond

// stop asks the processes to end, and kills those that do not.
func (s session) stop() {
	s.signal(unix.SIGTERM)
	s.signal(unix.SIGCONT) // a stopped process would not act on TERM
	for end := time.Now().Add(grace); s.signal(0) && time.Now().Before(end); {
		time.Sleep(pollInterval)
	}
	s.kill()
}

// kill repeats, since a process may fork while the others are being killed. It
// gives up on one that is stuck in the kernel.
func (s session) kill() {
	for end := time.Now().Add(grace); s.signal(unix.SIGKILL) && time.Now().Before(end); {
		time.Sleep(pollInterval)
	}
}

func (s session) signalGroup(signal unix.Signal) bool { return unix.Kill(-int(s), signal) == nil }

// signal sends a signal once to each process, and reports whether any was alive.
// Only Linux shows those outside the shell's group.
func (s session) signal(signal unix.Signal) bool {
	alive := s.signalGroup(signal)
	if runtime.GOOS != "linux" {
		return alive
	}
	proc, err := os.Open("/proc")
	if err != nil {
		return alive
	}
	defer proc.Close()
	names, _ := proc.Readdirnames(0) // on an error, those that were read
	alive = false
	for _, name := range names {
		pid, err := strconv.Atoi(name)
		if err != nil {
			continue
		}
		if owner, err := unix.Getsid(pid); err != nil || owner != int(s) {
			continue
		}
		if group, _ := unix.Getpgid(pid); group != int(s) {
			_ = unix.Kill(pid, signal) // it may just have ended
		}
		alive = alive || isRunning(pid)
	}
	return alive
}

// isRunning is false for a zombie, which in a container may never be reaped.
func isRunning(pid int) bool {
	stat, err := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/stat")
	return err == nil && !bytes.HasPrefix(stat[bytes.LastIndexByte(stat, ')')+1:], []byte(" Z"))
}
