package simulator

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"alea/proto/workerv1"
)

const patience = 30 * time.Second

// A lifeline is a named pipe that all the processes of a run hold open, so that
// it ends when the last of them does.
type lifeline struct {
	t      *testing.T
	path   string
	reader *bufio.Reader
	own    *os.File // holds it open until the run does
}

func newLifeline(t *testing.T) *lifeline {
	l := &lifeline{t: t, path: filepath.Join(t.TempDir(), "lifeline")}
	if err := syscall.Mkfifo(l.path, 0o600); err != nil {
		t.Fatal(err)
	}
	opened := make(chan *os.File)
	go func() {
		file, _ := os.OpenFile(l.path, os.O_WRONLY, 0)
		opened <- file
	}()
	file, err := os.Open(l.path)
	if err != nil {
		t.Fatal(err)
	}
	l.reader, l.own = bufio.NewReader(file), <-opened
	_ = file.SetReadDeadline(time.Now().Add(patience)) // macOS has none on named pipes
	t.Cleanup(func() { file.Close() })
	return l
}

// hold gives the command the lifeline as its descriptor 9.
func (l *lifeline) hold(command string) string { return "exec 9>'" + l.path + "'; " + command }

func (l *lifeline) awaitLine() {
	l.t.Helper()
	if _, err := l.reader.ReadString('\n'); err != nil {
		l.t.Fatal(err)
	}
}

// end waits for all the processes to end, and gives what else they wrote.
func (l *lifeline) end() string {
	l.t.Helper()
	l.own.Close()
	rest, err := io.ReadAll(l.reader)
	if err != nil {
		l.t.Fatalf("a process is left: %v", err)
	}
	return string(rest)
}

// stubborn gives commands that are hard to end. Each writes a line once it is under way.
func stubborn() map[string]string {
	commands := map[string]string{
		"background":   "sleep 600 & echo >&9; wait",
		"ignores TERM": "(trap '' TERM; echo >&9; sleep 600) & wait",
		"stopped":      "sleep 600 & echo >&9; kill -STOP $$",
	}
	if runtime.GOOS == "linux" {
		commands["own group"] = `timeout 600 sh -c "trap '' TERM; echo >&9; sleep 600"; true`
	}
	return commands
}

func TestTimeoutEndsEveryProcess(t *testing.T) {
	for name, command := range stubborn() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			life := newLifeline(t)
			f := newFixture(t, life.hold(command))
			f.TimeoutSeconds = 0.3
			wantFailure(t, runAt(t, f.start(), 1), "timed out after 300ms")
			life.end()
		})
	}
}

func runInBackground(ctx context.Context, s *Simulator, x float64) <-chan error {
	result := make(chan error, 1)
	go func() {
		_, err := s.Run(ctx, testRun, onePoint(x))
		result <- err
	}()
	return result
}

func TestCancelledAttemptIsLost(t *testing.T) {
	life := newLifeline(t)
	f := newFixture(t, life.hold("trap 'echo tidied >&9; echo y = 1; exit 0' TERM; sleep 600 & echo >&9; wait"))
	f.Keep = workerv1.Keep_KEEP_ALL
	ctx, cancel := context.WithCancel(t.Context())
	result := runInBackground(ctx, f.start(), 1)
	life.awaitLine()
	cancel()
	if err := <-result; !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if said := life.end(); said != "tidied\n" || len(f.folders()) > 0 {
		t.Errorf("the command said %q and left %q", said, f.folders())
	}
}

func TestSimulatorSignalledBeforeItsWorkerIsLost(t *testing.T) {
	life := newLifeline(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result := runInBackground(ctx, newFixture(t, life.hold("echo >&9; kill -TERM $$")).start(), 1)
	life.awaitLine()
	life.end()
	cancel()
	if err := <-result; !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestLeftoversAreKilled(t *testing.T) {
	for name, command := range stubborn() {
		t.Run(name, func(t *testing.T) {
			if name == "stopped" {
				command = "sleep 600 & echo >&9"
			}
			life := newLifeline(t)
			command = "mkfifo up; (" + strings.ReplaceAll(command, ">&9", ">up") + ") & read line <up; echo y = 1"
			wantOutputs(t, runAt(t, newFixture(t, life.hold(command)).start(), 1), 1)
			life.end()
		})
	}
}

func TestEscapeeDoesNotHoldUpTheRun(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux has a setsid command")
	}
	outcome := runAt(t, newFixture(t, `mkfifo up; setsid sh -c 'echo $$ >up; exec sleep 600' & read pid <up; echo y = $pid`).start(), 1)
	if outcome.Failure != nil {
		t.Fatal(outcome.Failure)
	}
	if err := syscall.Kill(int(outcome.Outputs.Values[0]), syscall.SIGKILL); err != nil {
		t.Errorf("the escapee should have been alive: %v", err)
	}
}

const victimCommand, victimWorkdir = "VICTIM_COMMAND", "VICTIM_WORKDIR"

// TestMain can also be a process that makes one run, for a test to kill.
func TestMain(m *testing.M) {
	command := os.Getenv(victimCommand)
	if command == "" {
		os.Exit(m.Run())
	}
	s, err := New(&workerv1.Model{Command: command, Workdir: os.Getenv(victimWorkdir)}, "")
	if err == nil {
		_, _ = s.Run(context.Background(), testRun, onePoint())
	}
	os.Exit(1)
}

func TestNothingOutlivesAKilledWorker(t *testing.T) {
	for name, command := range stubborn() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			life := newLifeline(t)
			f := newFixture(t, life.hold(command))
			bystander := filepath.Join(f.Workdir, "alea-other-sobol8.A-17-r0123456789")
			if err := os.MkdirAll(bystander, 0o700); err != nil {
				t.Fatal(err)
			}
			victim := exec.Command(os.Args[0])
			victim.Env = append(os.Environ(), victimCommand+"="+f.Command, victimWorkdir+"="+f.Workdir)
			// The guard inherits this descriptor, so the lifeline lasts until it has tidied up.
			victim.ExtraFiles = []*os.File{nil, life.own}
			victim.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
			if err := victim.Start(); err != nil {
				t.Fatal(err)
			}
			life.awaitLine()
			if err := syscall.Kill(-victim.Process.Pid, syscall.SIGKILL); err != nil {
				t.Fatal(err)
			}
			_ = victim.Wait() // it reports the kill
			life.end()
			if left := f.folders(); len(left) != 1 || left[0] != bystander {
				t.Errorf("left %q", left)
			}
		})
	}
}

func TestKilledGuardIsReplaced(t *testing.T) {
	life := newLifeline(t)
	s := newFixture(t, life.hold("echo >&9; sleep 600")).start()
	result := make(chan Outcome, 1)
	go func() { result <- runAt(t, s, 1) }()
	life.awaitLine()
	s.workspace.guard.mutex.Lock()
	err := s.workspace.guard.shell.Process.Kill()
	s.workspace.guard.mutex.Unlock()
	if err != nil {
		t.Fatal(err)
	}
	s.Close()
	life.end()
	wantFailure(t, <-result, "SIGTERM")
}

func TestTheGuardRemovesOnlyTheFoldersOfRunsUnderWay(t *testing.T) {
	life := newLifeline(t)
	f := newFixture(t, life.hold("mkdir -p deep/er; case {{x}} in 1) echo y = 1 ;; 2) exit 1 ;; 3) echo >&9; sleep 600 ;; esac"))
	s := f.start()
	wantOutputs(t, runAt(t, s, 1), 1)
	kept := runAt(t, s, 2).Folder
	result := runInBackground(t.Context(), s, 3)
	life.awaitLine()
	s.Close()
	if left := f.folders(); len(left) != 1 || left[0] != kept {
		t.Errorf("left %q, and not just %q", left, kept)
	}
	if err := <-result; err != nil {
		t.Error(err)
	}
}

func TestEachBriefRunHasAFreshFolder(t *testing.T) {
	s := newFixture(t, "echo y = $(ls -A | wc -l); touch left .hidden").start()
	for range 20 {
		wantOutputs(t, runAt(t, s, 1), 1) // inputs.json
	}
}
