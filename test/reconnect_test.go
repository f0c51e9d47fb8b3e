package test

import (
	"io"
	"net"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"alea/internal/join"
)

// shut holds every run at the gate.
var shut = strings.Replace(gated, "-le 40", "-le 0", 1)

// relay writes relay.json, a join file that leads to the coordinator through
// this process. It returns what resets the connections.
func (s *study) relay() (reset func()) {
	file := s.joinFile()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(s.t, err)
	s.t.Cleanup(func() { listener.Close() })
	must(s.t, join.File{Address: listener.Addr().String(), Identity: file.Identity}.Write(s.path("relay.json")))
	var open sync.Map
	pump := func(to, from net.Conn) {
		open.Store(to, nil)
		_, _ = io.Copy(to, from) // until either side ends
		to.Close()
	}
	go func() {
		for near, err := listener.Accept(); err == nil; near, err = listener.Accept() {
			if far, err := net.Dial("tcp", file.Address); err == nil {
				go pump(near, far)
				go pump(far, near)
			}
		}
	}()
	return func() {
		for conn := range open.Range {
			_ = conn.(*net.TCPConn).SetLinger(0) // it may be closed
			conn.(*net.TCPConn).Close()
		}
	}
}

func TestResetLinksRepeatNoRunAndFailNone(t *testing.T) {
	t.Parallel()
	s := newStudy(t, strings.Replace(shut, "samples: 64", "samples: 8", 1))
	coordinator := s.startRun("--workers", "0")
	reset := s.relay()
	worker := s.start("worker", "--join", "relay.json", "--slots", "32")
	s.awaitGate(32)
	s.startWorker(2) // idle, and would take any run that came free
	for joins := 1; joins <= 7; joins++ {
		reset()
		eventually(t, "the worker is back", func() bool { return strings.Count(worker.stderr.String(), "joined") > joins })
	}
	s.write("open", "")
	got, repeats := coordinator.finishes(), s.repeats()
	if sameBytes(t, got, s.run("--dir", "calm")); repeats > 0 {
		t.Errorf("%d runs were repeated", repeats)
	}
}

func TestHarmlessEditsSpareTheRunsInFlight(t *testing.T) {
	t.Parallel()
	s := newStudy(t, strings.Replace(shut, "samples: 64", "samples: 8", 1))
	coordinator := s.startRun("--workers", "0")
	worker := s.startWorker(2)
	s.awaitGate(2)
	coordinator.kill()
	s.edit("model:", "name: renamed\nmodel:\n  timeout: 1h\n  keep: all\n  workdir: $STUDY/kept")
	coordinator = s.startRun("--workers", "0")
	eventually(t, "the worker is back", func() bool {
		return strings.Contains(worker.stderr.String(), "renamed") && s.status().Slots == 2
	})
	s.write("open", "")
	runs := coordinator.finishes().Runs.Total
	kept, err := filepath.Glob(s.path("kept/alea-renamed-*"))
	if must(t, err); s.repeats() > 0 || len(kept) != runs-2 {
		t.Errorf("%d runs were repeated, and %d of %d had the new settings; want all but the 2 in flight", s.repeats(), len(kept), runs)
	}
}

func TestAnotherModelStopsTheRunsInFlight(t *testing.T) {
	t.Parallel()
	s := newStudy(t, shut)
	coordinator := s.startRun("--workers", "0")
	s.startWorker(2)
	shells := s.awaitGate(2)
	coordinator.kill()
	s.edit("model:", "model:\n  env: {MESH: fine}")
	s.startRun("--workers", "0")
	awaitDeath(t, shells)
}

func TestAPointThatKillsItsWorkersIsFailed(t *testing.T) {
	t.Parallel()
	s := newStudy(t, strings.Replace(quickLinear, countLaunch, countLaunch+`[ $ALEA_RUN != sobol8.B:3 ] || { kill -9 $PPID; sleep 60; }; `, 1))
	coordinator := s.startRun("--workers", "0")
	for range 5 {
		s.startWorker(1).exits(-1)
	}
	s.startWorker(1)
	coordinator.exits(0, "sobol8.B:3: 5 workers died")
}

func TestABadWorkerThatJoinsFirstFailsNothing(t *testing.T) {
	t.Parallel()
	s := newStudy(t, strings.Replace(quickLinear, countLaunch, `[ -z "$NO_LICENCE" ] || exit 9; `, 1))
	coordinator := s.startRun("--workers", "0", "--lease", "3m")
	s.env = append(s.env, "NO_LICENCE=1")
	s.startWorker(2)
	waits := func() bool { return strings.Contains(s.status().Waiting, "whether another worker joins") }
	eventually(t, "the status tells of it", waits)
	coordinator.kill()
	coordinator = s.startRun("--workers", "0", "--lease", "3m")
	eventually(t, "the next coordinator doubts the failures too", func() bool { return coordinator.ended() || waits() })
	s.env = append(s.env, "NO_LICENCE=")
	s.startWorker(2)
	sameBytes(t, coordinator.finishes(), newStudy(t, quickLinear).run())
}

func TestAResumedCampaignWhoseSolverIsGoneStopsAndLosesNothing(t *testing.T) {
	t.Parallel()
	s := newStudy(t, strings.Replace(quickLinear, countLaunch, `$SOLVER || exit; `, 1))
	s.edit("samples: 64", "samples: 16")
	before := s.run().Runs
	s.edit("samples: 16", "samples: 64")
	s.env = append(s.env, "SOLVER=no-such-solver")
	for _, slots := range []string{"1", "16"} {
		stopped := s.startRun("--workers", slots).exits(1, "has worked before", "exit status 127", "no-such-solver").outcome().Runs
		if stopped.Total != before.Total || stopped.Failed != before.Failed {
			t.Errorf("on %s slots the runs went from %+v to %+v", slots, before, stopped)
		}
	}
	s.env = append(s.env, "SOLVER=")
	sameBytes(t, s.run(), newStudy(t, quickLinear).run())
}

func TestAWorkerWithTooLittleTimeIsLetGoInPlainSight(t *testing.T) {
	t.Parallel()
	s := newStudy(t, strings.Replace(gated, countLaunch, `[ $ALEA_RUN != sobol8.A:0 ] || sleep 1; `+countLaunch, 1))
	s.edit("-le 40", "-le 1")
	coordinator := s.startRun("--workers", "1")
	s.awaitGate(1)
	s.startWorker(1, "--time-left", "500ms").exits(0, "no run can fit")
	if status := s.start("coordinator", "status", "c.campaign").exits(0).stdout.String(); !strings.Contains(status, "was let go: no run can fit") {
		t.Errorf("the status is:\n%s", status)
	}
	coordinator.signal(syscall.SIGINT)
	coordinator.exits(130, "a worker is let go", "no run can fit")
}
