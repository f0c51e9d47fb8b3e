package simulator

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"alea/internal/run"
	"alea/proto/workerv1"
)

// linesFixture answers y = x and its process's id, after doing first what it is told at x = 0.
func linesFixture(t *testing.T, atZero string) *fixture {
	t.Helper()
	t.Parallel()
	f := newFixture(t, `answer() { echo "{\"y\": $1, \"pid\": $$}"; }
while read -r line; do
	x=${line#*: }; x=${x%%[,\}]*}
	if [ "$x" = 0 ]; then `+atZero+`; fi
	answer "$x"
done`)
	f.Protocol, f.Outputs = workerv1.Protocol_PROTOCOL_LINES, append(f.Outputs, &workerv1.Output{Name: "pid"})
	return f
}

// answerer requires the right answer, and tells which process gave it.
func answerer(t *testing.T, s *Simulator, x float64) float64 {
	t.Helper()
	outcome := runAt(t, s, x)
	if outcome.Failure != nil || outcome.Outputs.Values[0] != x {
		t.Errorf("x = %v gives %v, %v", x, outcome.Outputs.Values, outcome.Failure)
		return 0
	}
	return outcome.Outputs.Values[1]
}

func needsLinux(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux tells when a pipe has been read")
	}
}

func TestLinesKeepsAProcessForEachSlot(t *testing.T) {
	f := linesFixture(t, ":")
	f.Command = `echo loading; printf '> '; ` + strings.Replace(f.Command, "done", "echo; echo '{\"level\": \"info\"}'; done", 1)
	needsLinux(t)
	s, pids := f.start(), make([]float64, 3*200)
	var slots sync.WaitGroup
	for slot := range 3 {
		slots.Go(func() {
			for i := slot; i < len(pids); i += 3 {
				pids[i] = answerer(t, s, float64(i)/8)
			}
		})
	}
	slots.Wait()
	s.Close()
	if slices.Sort(pids); len(slices.Compact(pids)) > 3 || len(f.folders()) > 0 {
		t.Errorf("the processes were %v, and they left %q", slices.Compact(pids), f.folders())
	}
}

func TestLinesFaultCostsOneRun(t *testing.T) {
	for _, c := range []struct {
		fault, reason string
		replaced      bool
	}{
		{"echo oops >&2; exit 3", "ended with no answer: exit status 3", true},
		{"sleep 600 & kill -SEGV $$", "SIGSEGV", true},
		{`printf '{"y": 0.1'; exit`, "not a JSON object", true},
		{"exec >&-; sleep 600", "closed its stdin or stdout", true},
		{`printf '\377 junk\n'; continue`, `no answer; it printed "\xff junk"`, true},
		{"printf junk; continue", `it printed "junk"`, true},
		{`echo '{"z": 1}'; continue`, "has no key y; it has z", true},
		{"cat /dev/zero", "longer than the limit", true},
		{"x=NaN", `output y: "NaN" is not a finite number`, false},
		{`echo '{"y": 1}'; continue`, "output pid: the answer has no such key", false},
		{`echo '{"error": "no mesh"}'; continue`, `reports an error: "no mesh"`, false},
	} {
		t.Run(c.reason, func(t *testing.T) {
			if testing.Short() && c.replaced && !strings.Contains(c.fault, "exit") {
				t.Skip("it waits")
			}
			s := linesFixture(t, c.fault).start()
			before := answerer(t, s, 1)
			outcome := runAt(t, s, 0)
			wantFailure(t, outcome, c.reason)
			if replaced := answerer(t, s, 2) != before; replaced != c.replaced || replaced != (outcome.Folder != "") {
				t.Errorf("replaced: %v; folder %q", replaced, outcome.Folder)
			}
			if strings.Contains(c.fault, "oops") && outcome.Failure.Output != "oops" {
				t.Errorf("the failure quotes %q", outcome.Failure.Output)
			}
		})
	}
}

func TestLinesOdditiesCostNoRun(t *testing.T) {
	for _, oddity := range []string{
		"echo meshing", "echo meshing; sleep 1.3", `printf '50%%\r'`, "head -c 300000 /dev/zero >&2",
		"answer 0; exit", "answer 0; sleep 0.1", `printf '{"y": 0, "pid": 1, "error": null}'; exit`,
	} {
		t.Run(oddity, func(t *testing.T) {
			needsLinux(t)
			if testing.Short() && strings.Contains(oddity, "1.3") {
				t.Skip("it waits")
			}
			s := linesFixture(t, oddity).start()
			for _, x := range []float64{0, 1, 0, 2} {
				answerer(t, s, x)
			}
		})
	}
}

func TestLinesSecondAnswerIsNeverTakenForTheNext(t *testing.T) {
	needsLinux(t)
	s := linesFixture(t, "answer 0; sleep 0.1; x=99").start()
	if first := runAt(t, s, 0); first.Failure != nil { // both came before it looked
		wantFailure(t, first, "answered run sobol8.A")
	} else {
		wantFailure(t, runAt(t, s, 1), "answered run sobol8.A")
	}
	answerer(t, s, 2)
}

func TestLinesHangEndsEveryProcess(t *testing.T) {
	life := newLifeline(t)
	f := linesFixture(t, life.hold("sleep 600 & wait"))
	f.TimeoutSeconds, f.StartTimeoutSeconds = 0.3, 600
	f.Command = "sleep 0.4; " + f.Command
	needsLinux(t)
	wantFailure(t, runAt(t, f.start(), 0), "timed out after 300ms; does the process flush")
	life.end()
	f.StartTimeoutSeconds = 0
	wantFailure(t, runAt(t, f.start(), 1), "raise start_timeout")
}

func TestLinesCancelledAttemptIsLost(t *testing.T) {
	life := newLifeline(t)
	f := linesFixture(t, ":")
	f.Command = life.hold("read -r line; echo >&9; sleep 600")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	ended := runInBackground(ctx, f.start(), 1)
	life.awaitLine()
	cancel()
	if err := <-ended; !errors.Is(err, context.Canceled) || len(f.folders()) > 0 {
		t.Errorf("got %v, and the folders %q", err, f.folders())
	}
	life.end()
}

func TestLinesLongRequestAndVector(t *testing.T) {
	f := linesFixture(t, ":")
	f.Command = `while read -r line; do echo "$line" | sed 's/"x[0-9]*"://g; s/{/{"y": [/; s/}/]}/'; done`
	f.Inputs, f.Outputs = nil, f.Outputs[:1]
	var point []float64
	for i := range 5000 {
		f.Inputs, point = append(f.Inputs, &workerv1.Input{Name: fmt.Sprint("x", i)}), append(point, float64(i)/7)
	}
	outcome := runAt(t, f.start(), point...)
	if wantOutputs(t, outcome, point...); outcome.Layout[0].Length != len(point) {
		t.Errorf("the layout is %v", outcome.Layout)
	}
}

func TestBurstIsRightOrCountsForNothing(t *testing.T) {
	for fault, sound := range map[string]bool{
		":": true, "x=NaN": true, "exit": false, "answer 99": false, "answer 0; sleep 0.1; x=99": false, "echo log": false,
		"echo junk; continue": false, "continue": false,
	} {
		t.Run(fault, func(t *testing.T) {
			needsLinux(t)
			if testing.Short() && fault == "continue" {
				t.Skip("it waits")
			}
			s := linesFixture(t, fault).start()
			if answerer(t, s, 1); s.Burst() != 1 {
				t.Error("a new process is trusted")
			}
			s.residents.record = record{streak: trustedStreak}
			if sound {
				s.residents.record.longest = patience
			}
			ids, points := make([]run.ID, s.Burst()), make([][]float64, s.Burst())
			for i := range points {
				points[i] = []float64{float64(i-maxBurst+2) / 3e9} // 0 ends the burst proper
			}
			outcomes := s.RunBurst(t.Context(), ids, points)
			if sound && len(outcomes) != maxBurst || !sound && (len(outcomes) > 0 || s.Burst() != 1) {
				t.Fatalf("%d outcomes, and the next burst is of %d", len(outcomes), s.Burst())
			}
			for i, outcome := range outcomes {
				if x := points[i][0]; x == 0 && fault == "x=NaN" {
					wantFailure(t, outcome, "not a finite number")
				} else if outcome.Failure != nil || outcome.Outputs.Values[0] != x {
					t.Errorf("x = %v gives %v", x, outcome)
				}
			}
			answerer(t, s, 2)
		})
	}
}
