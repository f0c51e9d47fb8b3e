package test

import (
	"context"
	"crypto/tls"
	"os"
	"strings"
	"syscall"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"

	"alea/internal/join"
	processes "alea/internal/process"
	"alea/proto/controlv1"
	pb "alea/proto/workerv1"
)

func awaitDeath(t *testing.T, pids map[int]bool) {
	t.Helper()
	host, err := os.Hostname()
	must(t, err)
	for pid := range pids {
		eventually(t, "the simulators are gone", func() bool { return processes.Dead(host, pid) })
	}
}

func TestWorkersJoinAndLeaveAtAnyTime(t *testing.T) {
	t.Parallel()
	s := newStudy(t, gated)
	coordinator := s.startRun("--workers", "0")
	s.joinFile()
	eventually(t, "the status says why nothing runs", func() bool { return strings.Contains(s.status().Waiting, "no worker is connected") })

	killed, stopped := s.startWorker(2), s.startWorker(1)
	shells := s.awaitGate(3)
	killed.kill()
	stopped.signal(syscall.SIGTERM)
	stopped.exits(143)
	awaitDeath(t, shells)

	s.write("open", "")
	last := s.startWorker(4)
	sameBytes(t, coordinator.finishes(), newStudy(t, linear).run())
	if last.exits(0); s.repeats() != 3 {
		t.Errorf("%d runs were repeated, want the 3 in flight", s.repeats())
	}
	s.startWorker(1).exits(0, "ended")
}

func TestWorkersOutliveTheCoordinatorAndRepeatNothing(t *testing.T) {
	t.Parallel()
	s := newStudy(t, linear)
	coordinator := s.startRun("--workers", "0")
	workers := []*process{s.startWorker(2), s.startWorker(3)}
	for _, launches := range []int{30, 80, 130} {
		s.awaitLaunches(launches)
		coordinator.kill()
		// Without the join file, the next coordinator comes back at another port.
		must(t, os.Remove(s.path("c.campaign/join.json")))
		coordinator = s.startRun("--workers", "0")
	}
	if sameBytes(t, coordinator.finishes(), newStudy(t, linear).run()); s.repeats() > 0 {
		t.Errorf("%d runs were repeated", s.repeats())
	}
	for _, worker := range workers {
		worker.exits(0)
	}
}

func TestAWorkerThatGivesUpLeavesItsResults(t *testing.T) {
	t.Parallel()
	s := newStudy(t, shut)
	coordinator := s.startRun("--workers", "0")
	worker := s.startWorker(4, "--patience", "1s")
	s.awaitGate(4)
	coordinator.kill()
	s.write("open", "")
	worker.exits(1, "gave up", s.joinFile().Address)
	if sameBytes(t, s.run(), newStudy(t, linear).run()); s.repeats() > 0 {
		t.Errorf("%d runs were repeated", s.repeats())
	}
}

func TestAFrozenWorkerLosesItsRuns(t *testing.T) {
	t.Parallel()
	s := newStudy(t, gated)
	coordinator := s.startRun("--workers", "0", "--lease", "3s")
	frozen := s.startWorker(2)
	s.awaitGate(2)
	frozen.signal(syscall.SIGSTOP)
	s.write("open", "")
	s.startWorker(2)
	got := coordinator.exits(0, "gone silent").outcome()
	if sameBytes(t, got, newStudy(t, linear).run()); got.Runs.Total != linearRuns {
		t.Errorf("%d runs are stored", got.Runs.Total)
	}
	frozen.signal(syscall.SIGCONT)
	frozen.exits(0)
}

func TestAWorkerWithoutTheSimulatorIsSetAside(t *testing.T) {
	t.Parallel()
	s := newStudy(t, strings.Replace(gated, countLaunch, `[ -z "$NO_LICENCE" ] || exit 9; `+countLaunch, 1))
	coordinator := s.startRun("--workers", "1")
	s.awaitGate(1)
	s.env = append(s.env, "NO_LICENCE=1")
	bad := s.startWorker(2)
	eventually(t, "the worker is suspect", func() bool {
		workers := s.status().Workers
		return len(workers) == 2 && workers[1].State == "suspect"
	})
	s.write("open", "")
	sameBytes(t, coordinator.exits(0, "set aside", "exit status 9").outcome(), newStudy(t, linear).run())
	bad.exits(0)
}

func TestAWorkerNeedsOnlyTheJoinFile(t *testing.T) {
	t.Parallel()
	s := newStudy(t, `
inputs: {x: {dist: uniform, min: 0, max: 1}, unused: {dist: seed}}
model:
  command: test -d tools/empty && test "$OMP_NUM_THREADS $MODE" = "2 fast" && tools/solve deck.in
  templates: [deck.in]
  files: [tools/]
  env: {MODE: fast}
  cpus: 2
  outputs: {y: {}}
analyses: {ranking: {method: sobol, samples: 8}}`)
	must(t, os.MkdirAll(s.path("tools/empty"), 0o755))
	must(t, os.WriteFile(s.path("tools/solve"), []byte("#!/bin/sh\ncat \"$1\"\n#"+strings.Repeat("x", 5<<20)), 0o755))
	s.write("deck.in", "y = {{x}}\n")
	coordinator := s.startRun("--workers", "0")
	s.joinFile()
	s.write("deck.in", "an edit during the campaign changes nothing")

	node := newStudy(t, "")
	node.write("copy.json", s.read("c.campaign/join.json"))
	node.start("worker", "--join", "copy.json", "--slots", "4").exits(0)
	if runs := coordinator.finishes().Runs; runs.Total != 32 || runs.Failed != 0 {
		t.Errorf("the runs are %+v", runs)
	}
	if left, _ := os.ReadDir(node.path("tmp")); len(left) > 0 {
		t.Errorf("the worker left %v", left)
	}
}

func TestMaxParallelHoldsOverAllWorkers(t *testing.T) {
	t.Parallel()
	// A run holds one of two licences, and fails if there is none.
	s := newStudy(t, `
inputs: {x: {dist: uniform, min: 0, max: 1}}
model:
  command: |
    for licence in 1 2 none; do mkdir "$STUDY/$licence" 2>/dev/null && break; done
    sleep 0.01; rmdir "$STUDY/$licence"; [ $licence != none ] && echo "y = {{x}}"
  max_parallel: 2
  outputs: {y: {}}
analyses: {ranking: {method: sobol, samples: 64}}`)
	coordinator := s.startRun("--workers", "1")
	s.startWorker(8)
	if runs := coordinator.finishes().Runs; runs.Failed > 0 {
		t.Errorf("%d runs found no licence", runs.Failed)
	}
}

func TestAClientWithoutTheKeysGetsNothingAndChangesNothing(t *testing.T) {
	t.Parallel()
	s := newStudy(t, linear)
	coordinator := s.startRun("--workers", "0")
	file := s.joinFile()
	eventually(t, "runs are planned", func() bool { return s.status().Waiting != "" })
	before := s.read("c.campaign/campaign.db")

	strangers, err := join.NewKeys()
	must(t, err)
	foreign, err := strangers.Worker.TLS()
	must(t, err)
	with := func(change func(*tls.Config)) credentials.TransportCredentials {
		config, err := file.TLS()
		must(t, err)
		change(config)
		return credentials.NewTLS(config)
	}
	ask := func(transport credentials.TransportCredentials) (answers int) {
		conn, err := grpc.NewClient(file.Address, grpc.WithTransportCredentials(transport))
		must(t, err)
		defer conn.Close()
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		defer cancel()
		if stream, err := controlv1.NewControlClient(conn).Export(ctx, &controlv1.ExportRequest{}); err == nil {
			if _, err := stream.Recv(); err == nil {
				answers++
			}
		}
		if stream, err := pb.NewDispatcherClient(conn).Work(ctx); err == nil {
			_ = stream.Send(&pb.WorkerMessage{Body: &pb.WorkerMessage_Hello{Hello: &pb.Hello{Worker: "stranger", Slots: 1}}})
			if _, err := stream.Recv(); err == nil {
				answers++
			}
		}
		return answers
	}
	for name, transport := range map[string]credentials.TransportCredentials{
		"no TLS":                  insecure.NewCredentials(),
		"no certificate":          with(func(c *tls.Config) { c.Certificates = nil }),
		"another campaign's keys": with(func(c *tls.Config) { c.GetClientCertificate = always(&foreign.Certificates[0]) }),
		"TLS 1.2":                 with(func(c *tls.Config) { c.MinVersion, c.MaxVersion = tls.VersionTLS12, tls.VersionTLS12 }),
	} {
		if answers := ask(transport); answers > 0 {
			t.Errorf("a client with %s got %d answers", name, answers)
		}
	}
	if s.read("c.campaign/campaign.db") != before {
		t.Error("the store changed")
	}
	if answers := ask(with(func(*tls.Config) {})); answers != 2 {
		t.Errorf("a client with the keys got %d of 2 answers", answers)
	}

	// A worker of another campaign is not served here, and does not trust this coordinator either.
	must(t, join.File{Address: file.Address, Identity: strangers.Worker}.Write(s.path("other.json")))
	if s.start("worker", "--join", "other.json", "--patience", "1s").exits(1, "unknown authority"); len(s.launches()) > 0 {
		t.Error("a stranger made runs")
	}
	s.startWorker(2)
	coordinator.finishes()

	key := strings.Split(file.Key, "\n")[1]
	if strings.Contains(s.read("c.campaign/coordinator.log")+coordinator.stderr.String()+coordinator.stdout.String(), key) {
		t.Error("the key reached a log")
	}
	for name, want := range map[string]os.FileMode{"c.campaign": 0o700, "c.campaign/join.json": 0o600, "c.campaign/keys.json": 0o600} {
		info, err := os.Stat(s.path(name))
		if must(t, err); info.Mode().Perm() != want {
			t.Errorf("%s has mode %v, want %v", name, info.Mode().Perm(), want)
		}
	}
}

func always(certificate *tls.Certificate) func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
	return func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return certificate, nil }
}
