package test

import (
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

func TestLinesProcessesEndWithAKilledWorker(t *testing.T) {
	t.Parallel()
	s := newStudy(t, `
inputs: {x: {dist: uniform, min: 0, max: 1}}
model:
  protocol: lines
  command: exec 9>"$STUDY/life"; trap '' TERM; read -r line; sleep 600 & echo >>"$STUDY/up"; wait
  outputs: {y: {}}
analyses: {ranking: {method: sobol, samples: 8}}
`)
	must(t, syscall.Mkfifo(s.path("life"), 0o600))
	life, err := os.OpenFile(s.path("life"), os.O_RDONLY|syscall.O_NONBLOCK, 0)
	must(t, err)
	defer life.Close()
	s.startRun("--workers", "0")
	worker := s.startWorker(2)
	eventually(t, "both processes are at work", func() bool { return len(s.read("up")) == 2 })
	worker.kill()
	_ = life.SetReadDeadline(time.Now().Add(patience)) // not every system has one for a named pipe
	eventually(t, "every process has ended", func() bool {
		_, err := io.ReadAll(life)
		return err == nil
	})
	eventually(t, "their folders are gone", func() bool {
		left, _ := filepath.Glob(s.path("tmp/alea-c-*"))
		return len(left) == 0
	})
}
