package simulator

import (
	"crypto/sha256"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"unicode/utf8"

	"alea/internal/run"
	"alea/proto/workerv1"
)

// A fixture is a model under construction, with the input x and the output y.
type fixture struct {
	*workerv1.Model
	t         testing.TB
	cache     string
	workspace *workspace // once started
}

func newFixture(t testing.TB, command string) *fixture {
	return &fixture{t: t, cache: t.TempDir(), Model: &workerv1.Model{
		Name:    "a/b $c",
		Command: command,
		Inputs:  []*workerv1.Input{{Name: "x"}},
		Outputs: []*workerv1.Output{{Name: "y"}},
		Workdir: filepath.Join(t.TempDir(), `it's a "work" dir`),
	}}
}

func (f *fixture) ship(path, content string) *workerv1.File {
	file := &workerv1.File{Path: path, Sha256: fmt.Sprintf("%x", sha256.Sum256([]byte(content))), Size: uint64(len(content))}
	if err := os.WriteFile(filepath.Join(f.cache, file.Sha256), []byte(content), 0o400); err != nil {
		f.t.Fatal(err)
	}
	f.Files = append(f.Files, file)
	return file
}

func (f *fixture) start() *Simulator {
	f.t.Helper()
	s, err := New(f.Model, f.cache)
	if err != nil {
		f.t.Fatal(err)
	}
	f.t.Cleanup(func() { s.Close() })
	f.workspace = s.workspace
	return s
}

func (f *fixture) folders() []string {
	if f.workspace != nil {
		f.workspace.settle()
	}
	folders, _ := filepath.Glob(filepath.Join(f.Workdir, "*"))
	return folders
}

var testRun = run.ID{Stream: "sobol8.A", Index: 17}

func onePoint(values ...float64) run.Matrix {
	return run.Matrix{Rows: 1, Columns: len(values), Values: values}
}

func runAt(t testing.TB, s *Simulator, values ...float64) Outcome {
	t.Helper()
	outcome, err := s.Run(t.Context(), testRun, onePoint(values...))
	if err != nil {
		t.Error(err)
	}
	return outcome
}

func wantOutputs(t testing.TB, outcome Outcome, want ...float64) {
	t.Helper()
	if outcome.Failure != nil {
		t.Errorf("failed: %#v", *outcome.Failure)
	} else if !slices.Equal(outcome.Outputs.Values, want) {
		t.Errorf("got %v, want %v", outcome.Outputs.Values, want)
	}
}

func wantFailure(t testing.TB, outcome Outcome, reason string) {
	t.Helper()
	if outcome.Failure == nil || !strings.Contains(outcome.Failure.Reason, reason) {
		t.Fatalf("got %v, %v; want a failure with %q", outcome.Outputs.Values, outcome.Failure, reason)
	}
}

func readFile(t testing.TB, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestFormulas(t *testing.T) {
	f := newFixture(t, "")
	f.Outputs = []*workerv1.Output{
		{Name: "y", Source: &workerv1.Output_Formula{Formula: "1/x"}},
		{Name: "z", Source: &workerv1.Output_Formula{Formula: "y+x"}},
	}
	outcome, err := f.start().Run(t.Context(), testRun, run.Matrix{Rows: 2, Columns: 1, Values: []float64{2, 0}})
	if err != nil || !slices.Equal(outcome.Layout, run.Layout{{Name: "y", Formula: "1/x"}, {Name: "z", Formula: "y+x"}}) {
		t.Fatal(outcome.Layout, err)
	}
	wantOutputs(t, outcome, 0.5, 2.5, math.Inf(1), math.Inf(1))
}

func TestWhatARunSees(t *testing.T) {
	t.Setenv("INHERITED", "yes")
	t.Setenv("OMP_NUM_THREADS", "64")
	f := newFixture(t, `cat; test -d empty && bin/solve {{alloy}} >/dev/stdout; { echo >&3; } 2>/dev/null || echo closed >&2`)
	f.Inputs = append(f.Inputs, &workerv1.Input{Name: "alloy", Labels: []string{"steel", `6" $bar`}})
	f.Outputs = append(f.Outputs, &workerv1.Output{Name: "v", File: "v.csv", Source: &workerv1.Output_Column{Column: "1"}})
	f.Cpus, f.Keep, f.Env = 3, workerv1.Keep_KEEP_ALL, []*workerv1.Variable{{Name: "OWN", Value: "$x"}}
	f.ship("bin/solve", "#!/bin/sh\ncat deck; echo $1 $INHERITED $OMP_NUM_THREADS $ALEA_RUN $OWN\n").Executable = true
	f.ship("deck", "y = {{2*x}}\r\n").Template = true
	f.ship("v.csv", "{{not filled}}\n4\n5\n")
	f.Files = append(f.Files, &workerv1.File{Path: "empty"})

	outcome := runAt(t, f.start(), 1.5, 1)
	wantOutputs(t, outcome, 3, 4, 5)
	if !slices.Equal(outcome.Layout, run.Layout{{Name: "y"}, {Name: "v", Length: 2}}) {
		t.Errorf("layout %v", outcome.Layout)
	}
	if !strings.HasPrefix(outcome.Folder, f.Workdir+"/alea-a_b_c-sobol8.A-17-") {
		t.Errorf("folder %s", outcome.Folder)
	}
	for name, want := range map[string]string{
		stdoutFile: "y = 3\r\n6\" $bar yes 3 sobol8.A:17 $x\n",
		stderrFile: "closed\n",
		inputsFile: "{\n  \"x\": 1.5,\n  \"alloy\": \"6\\\" $bar\"\n}\n",
	} {
		if got := readFile(t, outcome.Folder, name); got != want {
			t.Errorf("%s holds %q, want %q", name, got, want)
		}
	}
}

func TestARetrySeesNothingOfTheLastAttempt(t *testing.T) {
	f := newFixture(t, "test ! -e old && cat data; touch old; echo y = 2 >data; exit {{x}}")
	f.ship("data", "y = 1\n")
	s := f.start()
	wantFailure(t, runAt(t, s, 1), "exit status 1")
	wantOutputs(t, runAt(t, s, 0), 1)
}

func TestKeep(t *testing.T) {
	for keep, want := range map[workerv1.Keep][2]bool{
		workerv1.Keep_KEEP_FAILED: {false, true}, workerv1.Keep_KEEP_ALL: {true, true}, workerv1.Keep_KEEP_NONE: {false, false},
	} {
		f := newFixture(t, "mkdir -p a/b; chmod 500 a; echo y = 1; exit {{x}}")
		f.Keep = keep
		s := f.start()
		for status, kept := range want {
			outcome := runAt(t, s, float64(status))
			if (outcome.Folder != "") != kept || strings.Join(f.folders(), "") != outcome.Folder ||
				status == 1 && outcome.Failure.Folder != outcome.Folder {
				t.Errorf("%v, status %d: kept %q, and there are %q", keep, status, outcome.Folder, f.folders())
			}
			removeFolder(outcome.Folder)
		}
		s.Close()
	}
}

func TestReasons(t *testing.T) {
	for _, test := range []struct{ command, reason, output string }{
		{"no-such-solver", "exit status 127: command not found", "no-such-solver"},
		{"./solve.sh", "under files:", "solve.sh"},
		{"awk -f solve.awk", "under files:", "solve.awk"},
		{"./inputs.json", "chmod +x", "inputs.json"},
		{"echo y = 1; echo diverged >&2; exit 3", "exit status 3", "stdout:\ny = 1\nstderr:\ndiverged"},
		{"ulimit -c 0; kill -SEGV $$", "SIGSEGV", ""},
		{"kill -KILL $$", "out of memory", ""},
		{"if", "exit status 2", "yntax error"},
		{"true", "output y: stdout is empty", ""},
		{"echo z = 1", `no line reads "y = NUMBER"`, "z = 1"},
		{`printf 'y = \351\033[31m\a'`, "is not a number", "y = \uFFFD"},
		{"awk 'BEGIN {for (i = 0; i < 99999; i++) print i}' >&2; false", "exit status 1", "99997\n99998"},
		{"echo {{1/(x-1)}}", "command:1:6: {{1/(x-1)}} is +Inf", ""},
	} {
		outcome := runAt(t, newFixture(t, test.command).start(), 1)
		wantFailure(t, outcome, test.reason)
		if got := outcome.Failure.Output; !strings.Contains(got, test.output) || !utf8.ValidString(got) || len(got) > 3*shownBytes {
			t.Errorf("%s: output %q, want %q", test.command, got, test.output)
		}
	}
}

func TestOutputFiles(t *testing.T) {
	for command, reason := range map[string]string{
		"touch other": "wrote no file out; its folder holds inputs.json, other",
		"mkfifo out":  "out is not a regular file",
		"touch out":   "out is empty",
	} {
		f := newFixture(t, command)
		f.Outputs[0].File = "out"
		wantFailure(t, runAt(t, f.start(), 1), reason)
	}
}

func TestWorkdir(t *testing.T) {
	scratch := t.TempDir()
	t.Setenv("SCRATCH", scratch)
	t.Setenv("HOME", scratch)
	t.Setenv("UNSET", "")
	f := newFixture(t, "false")
	for _, f.Workdir = range []string{"$SCRATCH/a/b", "~/a/b", "${UNSET:-$SCRATCH}/a/b"} {
		if folder := runAt(t, f.start(), 1).Folder; filepath.Dir(folder) != scratch+"/a/b" {
			t.Errorf("%s: ran in %q", f.Workdir, folder)
		}
	}
	f.Workdir = "$UNSET/a"
	wantFailure(t, runAt(t, f.start(), 1), "$UNSET, which is not set")
	f.Workdir = os.DevNull + "/a"
	wantFailure(t, runAt(t, f.start(), 1), "check workdir")
}

func TestPathsStayInTheFolder(t *testing.T) {
	for _, path := range []string{"../a", "/a", "a/../../b", ""} {
		f := newFixture(t, "true")
		f.ship(path, "text")
		if _, err := New(f.Model, f.cache); err == nil || !strings.Contains(err.Error(), "not inside") {
			t.Errorf("%q: %v", path, err)
		}
	}
}

// Each run executes a script that was written while the others were forking.
func TestConcurrentRuns(t *testing.T) {
	f := newFixture(t, "./solve")
	script := f.ship("solve", "#!/bin/sh\necho y = {{x}}\n")
	script.Executable, script.Template = true, true
	s := f.start()
	var slots sync.WaitGroup
	for slot := range 16 {
		slots.Go(func() {
			for i := range 20 {
				wantOutputs(t, runAt(t, s, float64(100*slot+i)), float64(100*slot+i))
			}
		})
	}
	slots.Wait()
	if left := f.folders(); len(left) > 0 {
		t.Errorf("left %q", left)
	}
}

func TestLongStdoutLeavesMemory(t *testing.T) {
	const flood = `awk 'BEGIN {for (i = 0; i < 300000; i++) print "residual", i}'`
	f := newFixture(t, "echo y = 1; echo y = 2; "+flood+"; echo z = 3")
	f.Outputs, f.Keep = append(f.Outputs, &workerv1.Output{Name: "z"}), workerv1.Keep_KEEP_ALL
	outcome := runAt(t, f.start(), 1)
	wantOutputs(t, outcome, 2, 3)
	if lines := strings.Count(readFile(t, outcome.Folder, stdoutFile), "\n"); lines != 300003 {
		t.Errorf("kept %d lines", lines)
	}
}

// BenchmarkTrivialCommand sets a run's cost, on two slots, beside that of a bare shell.
func BenchmarkTrivialCommand(b *testing.B) {
	b.Run("alea", func(b *testing.B) {
		s := newFixture(b, "echo y = {{x}}").start()
		var started atomic.Int64
		var slots sync.WaitGroup
		for range 2 {
			slots.Go(func() {
				for started.Add(1) <= int64(b.N) {
					wantOutputs(b, runAt(b, s, 1), 1)
				}
			})
		}
		slots.Wait()
	})
	b.Run("xargs", func(b *testing.B) {
		xargs := exec.Command("xargs", "-P2", "-n1", "sh", "-c", "echo y = $0")
		xargs.Stdin = strings.NewReader(strings.Repeat("1\n", b.N))
		if _, err := xargs.Output(); err != nil {
			b.Fatal(err)
		}
	})
}

// BenchmarkGigabyteOfStdout shows in B/op that memory is bounded.
func BenchmarkGigabyteOfStdout(b *testing.B) {
	s := newFixture(b, "echo y = 1; yes 'step 1, residual 0.5' | head -c 1000000000").start()
	b.ReportAllocs()
	for b.Loop() {
		wantOutputs(b, runAt(b, s, 1), 1)
	}
}
