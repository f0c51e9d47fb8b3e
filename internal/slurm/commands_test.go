package slurm

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestParseTime(t *testing.T) {
	for text, want := range map[string]string{
		"90": "90m", "1:30": "90s", "2:03:04": "2h3m4s", "1-2": "26h", "1-2:03": "26h3m", "1-00:00:05": "24h5s",
		"UNLIMITED": "", "1h": "", "": "", "-1": "",
	} {
		duration, _ := time.ParseDuration(want)
		if got, ok := ParseTime(text); got != duration || ok != (want != "") {
			t.Errorf("%q: got %v, %v; want %s", text, got, ok, want)
		}
	}
}

func TestAJobsOwnVariablesDoNotReachTheNext(t *testing.T) {
	kept := []string{"PATH=/bin", "SLURM_CONF=/etc/slurm.conf", "SBATCH_ACCOUNT=lab"}
	dropped := []string{"SLURM_JOB_ID=7", "SLURM_MEM_PER_CPU=100", "SRUN_CPUS_PER_TASK=4", "SQUEUE_STATES=R", "SCANCEL_PARTITION=a"}
	if got := environment(slices.Concat(dropped, kept)); !slices.Equal(got, kept) {
		t.Errorf("got %q", got)
	}
}

func TestTheScriptKeepsOddPathsAsText(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "it's \"$HOME\" `id`\n#SBATCH --hold")
	if err := os.Mkdir(dir, 0o755); err != nil {
		t.Fatal(err)
	}
	r := Request{Dir: dir, Worker: filepath.Join(dir, "worker"), Slots: 2, RunCPUs: 3, Time: 61 * time.Second, Setup: []string{"export MODE=fast"}}
	if err := os.WriteFile(r.Worker, []byte("#!/bin/sh\nprintf '%s|' \"$PWD\" $MODE \"$@\""), 0o755); err != nil {
		t.Fatal(err)
	}
	got, err := exec.Command("bash", "-c", r.script(dir+"/join.json")).Output()
	if want := dir + "|fast|--join|" + dir + "/join.json|--slots|6|--time-left|2m0s|"; err != nil || string(got) != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}

	r.Setup = []string{"test -e solver"}
	if got, err := exec.Command("bash", "-c", r.script("")).CombinedOutput(); err == nil || !strings.Contains(string(got), "failed with status 1 at: test -e solver") {
		t.Errorf("a set-up that fails gave %q, %v", got, err)
	}
}

// The answers are those of a federated cluster with a banner, which the test cluster is not.
func TestAnswersOfOtherSites(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	for name, script := range map[string]string{
		"sbatch": `echo "Welcome to hall 3"; echo "4242;north"`,
		"squeue": `case "$*" in *--clusters=north*) printf 'CLUSTER: north\n4242|PENDING||ReqNodeNotAvail, UnavailableNodes:n[1-2]\n';; esac`,
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"+script), 0o755); err != nil {
			t.Fatal(err)
		}
	}
	c := commands{request: &Request{Flags: []string{"-M", "north"}}, logs: dir}
	if id, err := c.submit(t.Context(), nil); id != "4242" || err != nil {
		t.Errorf("submitted %q, %v", id, err)
	}
	want := []job{{"4242", "PENDING", "", "ReqNodeNotAvail, UnavailableNodes:n[1-2]"}}
	if jobs, err := c.list(t.Context()); !slices.Equal(jobs, want) || err != nil {
		t.Errorf("listed %v, %v", jobs, err)
	}
}

func FuzzParseTime(f *testing.F) {
	f.Add("9999-999999:999999:999999")
	f.Fuzz(func(t *testing.T, text string) {
		if got, ok := ParseTime(text); got < 0 || !ok && got != 0 {
			t.Errorf("%q gives %v, %v", text, got, ok)
		}
	})
}
