package test

import (
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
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

// A quick model is sent its lines in bursts. One that then answers twice must
// still never have an answer taken for another point's.
func TestLinesStayInStepAtFullSpeed(t *testing.T) {
	t.Parallel()
	if runtime.GOOS != "linux" || testing.Short() {
		t.Skip("it needs Linux, and thousands of runs")
	}
	s := newStudy(t, `
inputs: {x: {dist: uniform, min: 0, max: 1}}
model:
  protocol: lines
  command: |
    while IFS=' }' read -r _ x _; do
      echo "{\"y\": $x}"
      if [ $((n += 1)) = 1500 ]; then echo '{"y": -1}'; fi
    done
  outputs: {y: {}}
analyses: {ranking: {method: sobol, samples: 2048}}
`)
	if runs := s.run("--workers", "1").Runs; runs.Total != 4096 || runs.Failed > 2 {
		t.Errorf("the runs are %+v", runs)
	}
	for line := range strings.Lines(s.start("coordinator", "export", "c.campaign").exits(0).stdout.String()) {
		if cells := strings.Split(line, ","); cells[3] == "ok" && cells[1] != cells[2] {
			t.Fatalf("out of step: %s", line)
		}
	}
}
