//go:build full

package test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// startSlurm starts a private cluster on loopback, and returns the variable that leads to it.
func startSlurm(t *testing.T) string {
	dir, err := os.MkdirTemp("/tmp", "alea-slurm-") //nolint:usetesting // munge needs a short path that all can enter
	must(t, err)
	start := exec.Command("../scripts/slurm-sandbox", "start", dir)
	// It schedules at once, and bears with a machine that is busy.
	const settings = "KillWait=20\nMessageTimeout=60\nBatchStartTimeout=60\nMinJobAge=900\nSchedulerParameters=batch_sched_delay=0,sched_interval=1"
	start.Env = append(os.Environ(), "SLURM_SANDBOX_CPUS=16", "SLURM_SANDBOX_EXTRA="+settings)
	if output, err := start.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	t.Cleanup(func() {
		if output, err := exec.Command("../scripts/slurm-sandbox", "stop", dir).CombinedOutput(); err != nil {
			t.Errorf("%v\n%s", err, output)
		}
		if log, _ := os.ReadFile(filepath.Join(dir, "log", "slurmctld.log")); t.Failed() {
			t.Logf("Slurm's log:\n%s", log)
		}
		os.RemoveAll(dir)
	})
	return "SLURM_CONF=" + filepath.Join(dir, "slurm.conf")
}

// A clusterStudy tells its jobs from those of other tests by their comment.
type clusterStudy struct {
	*study
	comment string
}

func newClusterStudy(t *testing.T, conf, campaign, section string) clusterStudy {
	t.Parallel()
	s := clusterStudy{comment: strings.ReplaceAll(t.Name(), "/", "-")}
	s.study = newStudy(t, fmt.Sprintf("%sslurm: {flags: [--comment=%s], %s}\n", campaign, s.comment, section))
	s.env = append(s.env, conf)
	return s
}

func (s clusterStudy) slurm(name string, args ...string) string {
	s.t.Helper()
	path, err := exec.LookPath(name)
	must(s.t, err)
	return s.start(path, args...).exits(0).stdout.String()
}

// jobs lists the study's jobs that are in one of the states.
func (s clusterStudy) jobs(states string) (ids []string) {
	s.t.Helper()
	for line := range strings.Lines(s.slurm("squeue", "--noheader", "--states="+states, "--format=%i %k")) {
		if id, comment, _ := strings.Cut(strings.TrimSpace(line), " "); comment == s.comment {
			ids = append(ids, id)
		}
	}
	return ids
}

func (s clusterStudy) startOnSlurm(flags ...string) *process {
	return s.startRun(append([]string{"--slurm", "--listen", "127.0.0.1"}, flags...)...)
}

func (s clusterStudy) wantEmptyQueue() {
	s.t.Helper()
	if left := s.jobs("PENDING,RUNNING,COMPLETING"); len(left) > 0 {
		s.t.Errorf("jobs %v are left in the queue", left)
	}
}

// slowGate is gated for runs that wait a minute or more.
var slowGate = strings.Replace(gated, "sleep 0.05", "sleep 1", 1)

func TestSlurm(t *testing.T) {
	conf := startSlurm(t)

	t.Run("a cancel and a time limit and a kill", func(t *testing.T) {
		s := newClusterStudy(t, conf, slowGate, "time: 30, slots: 2, max_jobs: 3, setup: [export SET_UP=yes]")
		s.edit(countLaunch, `test "$SET_UP" || exit 7; `+countLaunch)
		coordinator := s.startOnSlurm()
		s.awaitGate(6)
		jobs := s.jobs("RUNNING")
		key := strings.Split(s.joinFile().Key, "\n")[1]
		if strings.Contains(s.slurm("scontrol", "write", "batch_script", jobs[0], "-")+s.slurm("scontrol", "show", "job", jobs[0]), key) {
			t.Error("the key is in the job")
		}

		s.slurm("scancel", jobs[0])
		s.awaitGate(8)
		coordinator.kill()
		coordinator = s.startOnSlurm()
		s.slurm("scontrol", "update", "job="+jobs[1], "TimeLimit=1")
		s.awaitGate(10)
		if timedOut, all := s.jobs("TIMEOUT,COMPLETING"), s.jobs("all"); len(timedOut) != 1 || len(all) != 5 {
			t.Errorf("of the jobs %v, %v reached the limit; want 5 jobs: 3, and one for each that ended", all, timedOut)
		}
		s.write("open", "")
		sameBytes(t, coordinator.finishes(), newStudy(t, linear).run())
		if s.wantEmptyQueue(); s.repeats() != 4 {
			t.Errorf("%d runs were repeated, want the 4 of the two jobs that ended", s.repeats())
		}
	})

	t.Run("runs longer than a job", func(t *testing.T) {
		s := newClusterStudy(t, conf, strings.Replace(slowGate, "-le 40", "-le 0", 1), "time: 1, max_jobs: 1")
		s.startOnSlurm().exits(1, "no run can fit")
		s.wantEmptyQueue()
	})

	t.Run("idle jobs go and Ctrl-C cancels", func(t *testing.T) {
		s := newClusterStudy(t, conf, strings.Replace(slowGate, "$(wc -l < \"$STUDY/launches\") -le 40", `$ALEA_RUN != sobol8.B:0`, 1), "max_jobs: 3, idle: 2s")
		coordinator := s.startOnSlurm("--dir", "100%j.campaign")
		s.awaitLaunches(linearRuns)
		eventually(t, "only the busy job is left", func() bool { return len(s.jobs("PENDING,RUNNING")) == 1 })
		if log := s.read("100%j.campaign/slurm-logs/" + s.jobs("RUNNING")[0] + ".log"); !strings.Contains(log, "joined") {
			t.Errorf("the job's log is %q", log)
		}
		coordinator.signal(syscall.SIGINT)
		coordinator.exits(130)
		s.wantEmptyQueue()
	})

	t.Run("a broken model", func(t *testing.T) {
		s := newClusterStudy(t, conf, strings.Replace(linear, "awk", "no-such-solver", 1), "slots: 2, max_jobs: 2")
		s.startOnSlurm("--lease", "10s").exits(1, "the first 10 runs all failed", "no-such-solver")
		if s.wantEmptyQueue(); len(s.jobs("all")) != 2 {
			t.Errorf("the jobs %v were submitted", s.jobs("all"))
		}
	})

	t.Run("a backslash in the folder's name", func(t *testing.T) {
		s := newClusterStudy(t, conf, quickLinear, "max_jobs: 1")
		const dir = `a\b 100%j.campaign`
		s.startOnSlurm("--dir", dir).finishes()
		if log := s.read(dir + "/slurm-logs/" + s.jobs("all")[0] + ".log"); !strings.Contains(log, "joined") {
			t.Errorf("the job's log is %q", log)
		}
	})

	t.Run("the coordinator is a requeued job", func(t *testing.T) {
		s := newClusterStudy(t, conf, slowGate, "slots: 2, max_jobs: 1")
		script := fmt.Sprintf("exec %s/coordinator run c.yaml --slurm --listen 127.0.0.1 --json > out.json", binDir)
		id := strings.TrimSpace(s.slurm("sbatch", "--parsable", "--requeue", "--cpus-per-task=3", "--wrap", script))
		s.awaitGate(2)
		s.slurm("scontrol", "requeue", id)
		eventually(t, "the job is pending again", func() bool { return s.slurm("squeue", "-h", "-j", id, "-o", "%T") == "PENDING\n" })
		s.write("open", "")
		// Slurm would wait two minutes. The node takes a new credential only if it is
		// of a later second than the revocation, which is over once the job is pending.
		s.slurm("scontrol", "update", "job="+id, "StartTime=now+5")
		eventually(t, "the campaign finishes", func() bool { return strings.Contains(s.read("out.json"), "\n  \"state\": \"finished\"") })
		if s.wantEmptyQueue(); s.repeats() > 0 || len(s.jobs("all")) != 1 {
			t.Errorf("%d runs were repeated, in the jobs %v", s.repeats(), s.jobs("all"))
		}
	})

	for name, test := range map[string]struct {
		section string
		flags   []string
		words   []string
	}{
		"refused":      {"partition: nowhere", nil, []string{"invalid partition"}},
		"never starts": {"cpus: 64", nil, []string{"Slurm", "see `slurm`"}},
		"bad set-up":   {"max_jobs: 2, setup: [module load solver]", nil, []string{"module: command not found"}},
		"unreachable":  {"max_jobs: 2", []string{"--advertise", "127.0.0.2"}, []string{"127.0.0.2:", "--advertise"}},
	} {
		t.Run(name, func(t *testing.T) {
			s := newClusterStudy(t, conf, linear, test.section)
			s.startOnSlurm(test.flags...).exits(1, test.words...)
			if s.wantEmptyQueue(); len(s.jobs("all")) > 10 {
				t.Errorf("the jobs %v were submitted", s.jobs("all"))
			}
		})
	}
}
