package simulator

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"alea/internal/run"
	"alea/proto/workerv1"
)

func dakotaFixture(t *testing.T, command string) *fixture {
	f := newFixture(t, command)
	f.Protocol = workerv1.Protocol_PROTOCOL_DAKOTA
	return f
}

// Dakota 6.16 wrote these files, for real, integer and string variables, and a field of three responses.
func TestDakotaParametersFiles(t *testing.T) {
	for file, protocol := range map[string]workerv1.Protocol{
		"dakota_standard.in": workerv1.Protocol_PROTOCOL_DAKOTA, "dakota_aprepro.in": workerv1.Protocol_PROTOCOL_DAKOTA_APREPRO,
	} {
		f := dakotaFixture(t, "echo 1 2 3 4 >{RESULTS}")
		f.Protocol, f.Keep = protocol, workerv1.Keep_KEEP_ALL
		f.Inputs = []*workerv1.Input{
			{Name: "x"}, {Name: "a_rather_long_descriptor"}, {Name: "tiny"}, {Name: "n", Whole: true}, {Name: "k", Whole: true},
			{Name: "kind", Labels: []string{"tin", "mild_steel"}}, {Name: "D"},
		}
		f.Outputs = []*workerv1.Output{{Name: "mass"}, {Name: "temp_1"}, {Name: "temp_2"}, {Name: "temp_3"}}
		outcome, _ := f.start().Run(t.Context(), run.ID{}, onePoint(1.5, -0.25, 1e-120, 3, 7, 1, 20))
		wantOutputs(t, outcome, 1, 2, 3, 4)
		if got, want := readFile(t, outcome.Folder, parametersFile), readFile(t, "testdata", file); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func TestDakotaParametersLoseNothing(t *testing.T) {
	f := dakotaFixture(t, "echo 1 >{RESULTS}")
	f.Keep = workerv1.Keep_KEEP_ALL
	f.Inputs = append(f.Inputs, &workerv1.Input{Name: "seed", Whole: true}, &workerv1.Input{Name: "kind", Labels: []string{"mild steel"}})
	outcome, _ := f.start().Run(t.Context(), run.ID{Index: 17}, onePoint(-0.30000000000000004, math.MaxInt32, 0))
	got := readFile(t, outcome.Folder, parametersFile)
	for _, line := range []string{" -3.0000000000000004e-01 x\n", " 2147483647 seed\n", " mild steel kind\n", " 18 eval_id\n"} {
		if !strings.Contains(got, line) {
			t.Errorf("no %q in\n%s", line, got)
		}
	}
}

func TestEvalIDsDiffer(t *testing.T) {
	seen := map[uint64]bool{}
	for stream := range 50 {
		for index := range 1000 {
			id := evalID(run.ID{Stream: "sobol8.E" + strconv.Itoa(stream), Index: index})
			if seen[id] || id < 1 || id > math.MaxInt32 {
				t.Fatalf("stream %d, run %d has the id %d", stream, index, id)
			}
			seen[id] = true
		}
	}
}

func TestDakotaResults(t *testing.T) {
	outputs := []string{"a", "inf"}
	for _, text := range []string{
		"1.5 -200", "1.5 a\n-200 inf\n", "\t1.5E+00 f\r\n\r\n-2.0D+02\r\n", ".15d1 1-PFA-0 -2.+002 response_fn_2",
		"-200 inf 1.5 a", "+1.5 failure_load\n-200\n[ 1 2 ]\n[[ 3 4 ]]",
	} {
		if got, err := dakotaResults([]byte(text), outputs); err != nil || !slices.Equal(got, []float64{1.5, -200}) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		"FAIL": "reports a failure", "\n  failed: no mesh\n1 2": "no mesh", "1.5 a": "it holds 1", "1 2 3": "it holds 3",
		"1 NaN 2": "not a finite", "1 -nan(ind)": "not a finite", "1 ****** 2": "Fortran prints stars", "1 2,5 3": "decimal point",
		"a 1 b 2": `result 1: "a"`, "1 my label 2": `result 2: "label"`, "1 inf 2 f": "labelled inf, which is output 2",
	} {
		if got, err := dakotaResults([]byte(text), outputs); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, %v; want %q", text, got, err, want)
		}
	}
}

func TestDakotaDriver(t *testing.T) {
	t.Parallel()
	f := dakotaFixture(t, "driver -v")
	f.ship(resultsFile, "99 y\n")
	f.ship("driver", `#!/bin/sh
[ "$*" = "-v $DAKOTA_PARAMETERS_FILE $DAKOTA_RESULTS_FILE" ] || exit 9
case $(awk '$2 == "x" { print $1 + 0 }' "$2") in
1) printf '\357\273\277 0.25D+01 y\r\n' >"$3" ;;
2) echo 1 >"$3"; kill -SEGV $$ ;;
3) echo '<html>' >"$3" ;;
4) echo Fail >"$3" ;;
5) sleep 600 ;;
esac`).Executable = true
	s := f.start()
	for x, want := range map[float64]string{2: "SIGSEGV", 3: "is not a number", 4: "reports a failure", 6: "wrote no file results.out"} {
		wantFailure(t, runAt(t, s, x), want)
		wantOutputs(t, runAt(t, s, 1), 2.5)
	}
	f.TimeoutSeconds = 0.2
	wantFailure(t, runAt(t, f.start(), 5), "timed out")
}

func TestUnknownProtocolIsRefused(t *testing.T) {
	if _, err := New(&workerv1.Model{Command: "true", Protocol: 99}, ""); err == nil {
		t.Error("it was taken for a plain command")
	}
}
