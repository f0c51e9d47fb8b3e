// Package test drives the built commands as a user does: real processes, gRPC and bbolt.
package test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"alea/internal/join"
	"alea/internal/report"
	"alea/internal/result"
)

// patience bounds every wait, so that a fault is a failure and not a hang.
const patience = 3 * time.Minute

var binDir string

func TestMain(m *testing.M) {
	if flag.Parse(); testing.Short() {
		fmt.Println("skipped in short mode: every test here runs the built commands")
		return
	}
	os.Exit(buildAndRun(m))
}

func buildAndRun(m *testing.M) int {
	var err error
	if binDir, err = os.MkdirTemp("", "alea-bin-"); err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	defer os.RemoveAll(binDir)
	args := []string{"build", "-o", binDir}
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		args = append(args, "-race")
		os.Setenv("GORACE", "halt_on_error=1 atexit_sleep_ms=0")
	}
	if output, err := exec.Command("go", append(args, "../cmd/...")...).CombinedOutput(); err != nil {
		fmt.Fprintf(os.Stderr, "%v\n%s", err, output)
		return 1
	}
	return m.Run()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// eventually polls for something that another process brings about.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for start := time.Now(); !holds(); time.Sleep(5*time.Millisecond + time.Since(start)/50) {
		if time.Since(start) > patience {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// A study is a folder with a campaign file, c.yaml. Its simulators find the
// folder in $STUDY, and count their launches there.
type study struct {
	t   *testing.T
	dir string
	env []string
}

// countLaunch begins a simulator's command.
const countLaunch = `echo "$ALEA_RUN" >> "$STUDY/launches"; `

func newStudy(t *testing.T, campaign string) *study {
	t.Helper()
	s := &study{t: t, dir: filepath.Join(t.TempDir(), `it's a "$study"`)}
	must(t, os.MkdirAll(s.path("tmp"), 0o755))
	s.env = append(os.Environ(), "STUDY="+s.dir, "TMPDIR="+s.path("tmp"))
	s.write("c.yaml", campaign)
	t.Cleanup(func() {
		if log := s.read("c.campaign/coordinator.log"); t.Failed() && log != "" {
			t.Logf("the coordinator's log ends:\n%s", log[max(0, len(log)-4000):])
		}
	})
	return s
}

func (s *study) path(name string) string { return filepath.Join(s.dir, name) }

func (s *study) write(name, content string) {
	s.t.Helper()
	must(s.t, os.WriteFile(s.path(name), []byte(content), 0o644))
}

// read gives "" for a file that is not there yet.
func (s *study) read(name string) string {
	content, _ := os.ReadFile(s.path(name))
	return string(content)
}

func (s *study) edit(old, replacement string) {
	s.t.Helper()
	campaign := s.read("c.yaml")
	if !strings.Contains(campaign, old) {
		s.t.Fatalf("the campaign file has no %q", old)
	}
	s.write("c.yaml", strings.Replace(campaign, old, replacement, 1))
}

func (s *study) launches() []string { return strings.Fields(s.read("launches")) }

func (s *study) awaitLaunches(count int) {
	s.t.Helper()
	eventually(s.t, fmt.Sprint(count, " runs are launched"), func() bool { return len(s.launches()) >= count })
}

// repeats counts the launches of runs that had been launched before.
func (s *study) repeats() int {
	launches := s.launches()
	slices.Sort(launches)
	return len(launches) - len(slices.Compact(launches))
}

// A process is a command that a test started.
type process struct {
	t              *testing.T
	command        *exec.Cmd
	stdout, stderr lockedBuffer
	done           chan struct{}
}

type lockedBuffer struct {
	mu     sync.Mutex
	buffer bytes.Buffer
}

func (b *lockedBuffer) Write(data []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.Write(data)
}

func (b *lockedBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.String()
}

// start takes the name of one of the built commands, or an absolute path.
func (s *study) start(name string, args ...string) *process {
	s.t.Helper()
	if !filepath.IsAbs(name) {
		name = filepath.Join(binDir, name)
	}
	p := &process{t: s.t, command: exec.Command(name, args...), done: make(chan struct{})}
	p.command.Dir, p.command.Env, p.command.Stdout, p.command.Stderr = s.dir, s.env, &p.stdout, &p.stderr
	must(s.t, p.command.Start())
	go func() {
		defer close(p.done)
		_ = p.command.Wait() // the status is in ProcessState
	}()
	s.t.Cleanup(func() {
		if p.kill(); strings.Contains(p.stderr.String(), "goroutine ") {
			s.t.Errorf("%v printed a stack trace:\n%s", p.command.Args, p.stderr.String())
		}
	})
	return p
}

func (p *process) signal(signal syscall.Signal) { _ = p.command.Process.Signal(signal) } // it may have ended

func (p *process) kill() {
	p.signal(syscall.SIGKILL)
	<-p.done
}

func (p *process) ended() bool {
	select {
	case <-p.done:
		return true
	default:
		return false
	}
}

// exits waits for the process, and requires its status and some words on stderr.
func (p *process) exits(status int, words ...string) *process {
	p.t.Helper()
	select {
	case <-p.done:
	case <-time.After(patience):
		p.signal(syscall.SIGQUIT)
		<-p.done
	}
	stderr := p.stderr.String()
	if got := p.command.ProcessState.ExitCode(); got != status || slices.ContainsFunc(words, func(w string) bool { return !strings.Contains(stderr, w) }) {
		p.t.Fatalf("%v exited with %d; want %d and the words %q\n%s", p.command.Args, got, status, words, stderr)
	}
	return p
}

func (s *study) startRun(flags ...string) *process {
	s.t.Helper()
	return s.start("coordinator", append([]string{"run", "c.yaml", "--json"}, flags...)...)
}

func (s *study) startWorker(slots int, flags ...string) *process {
	s.t.Helper()
	s.joinFile()
	return s.start("worker", append([]string{"--join", "c.campaign/join.json", "--slots", fmt.Sprint(slots)}, flags...)...)
}

func (s *study) joinFile() (file join.File) {
	s.t.Helper()
	eventually(s.t, "there is a join file", func() bool {
		var err error
		file, err = join.Read(s.path("c.campaign/join.json"))
		return err == nil
	})
	return file
}

// An outcome is a result file, with the very bytes of its analyses.
type outcome struct {
	result.File
	bytes string
}

func (p *process) finishes() outcome {
	p.t.Helper()
	return p.exits(0).outcome()
}

func (p *process) outcome() outcome {
	p.t.Helper()
	var o outcome
	var raw struct{ Analyses json.RawMessage }
	must(p.t, json.Unmarshal([]byte(p.stdout.String()), &o.File))
	must(p.t, json.Unmarshal([]byte(p.stdout.String()), &raw))
	o.bytes = string(raw.Analyses)
	return o
}

func (s *study) run(flags ...string) outcome {
	s.t.Helper()
	return s.startRun(flags...).finishes()
}

func (s *study) status() (status report.Status) {
	s.t.Helper()
	must(s.t, json.Unmarshal([]byte(s.start("coordinator", "status", "c.campaign", "--json").exits(0).stdout.String()), &status))
	return status
}

func sameBytes(t *testing.T, got, want outcome) {
	t.Helper()
	if got.bytes != want.bytes {
		t.Fatalf("the analyses differ:\n%s\nwant\n%s", got.bytes, want.bytes)
	}
}
