package test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"
)

// linear is 256 runs of a real process, a few of which fail.
const linear = `
inputs:
  x1: {dist: uniform, min: 0, max: 1}
  x2: {dist: normal, mean: 0, sd: 1}
model:
  command: |
    ` + countLaunch + `awk 'BEGIN { if ({{x1}} > 0.985) exit 3; printf "y = %.17g\n", {{x1}} + 2 * {{x2}} }'
  outputs:
    y: {}
analyses:
  ranking: {method: sobol, samples: 64, max_failed: 0.2}
`

const linearRuns = 256

// quickLinear is the same model in one process, for tests that make thousands of runs.
var quickLinear = regexp.MustCompile(`awk .*`).ReplaceAllString(linear, `[ {{x1 > 0.985}} = 0 ] && echo "y = {{x1 + 2*x2}}"`)

const ishigami = `
inputs:
  x1: {dist: uniform, min: -pi, max: pi}
  x2: {dist: uniform, min: -pi, max: pi}
  x3: {dist: uniform, min: -pi, max: pi}
model:
  outputs:
    y:
      formula: sin(x1) + 7*sin(x2)^2 + 0.1*x3^4*sin(x1)
analyses:
  ranking: {method: sobol, samples: 65536}
`

func TestSlotsAndKillsChangeNoByte(t *testing.T) {
	t.Parallel()
	want := newStudy(t, linear).run("--workers", "1")
	if want.Runs.Total != linearRuns || want.Runs.Failed == 0 {
		t.Fatalf("the runs are %+v", want.Runs)
	}
	for _, slots := range []int{1, 2, 16} {
		t.Run(fmt.Sprint(slots, " slots"), func(t *testing.T) {
			t.Parallel()
			flags := []string{"--workers", fmt.Sprint(slots)}
			sameBytes(t, newStudy(t, linear).run(flags...), want)

			s := newStudy(t, linear)
			for _, launches := range []int{30, 70, 110, 150, 190} {
				before := s.repeats()
				coordinator := s.startRun(flags...)
				s.awaitLaunches(launches)
				if coordinator.kill(); s.repeats()-before > slots {
					t.Errorf("a kill with %d runs in flight repeated %d", slots, s.repeats()-before)
				}
			}
			before := s.repeats()
			if sameBytes(t, s.run(flags...), want); s.repeats()-before > slots {
				t.Errorf("a kill with %d runs in flight repeated %d", slots, s.repeats()-before)
			}
		})
	}
}

// The moments are random shares of a whole run, so that they also fall in the
// making of the store and in the writing of the result.
func TestKillsAtAnyMomentOfAFormulaCampaign(t *testing.T) {
	t.Parallel()
	start := time.Now()
	want := newStudy(t, ishigami).run()
	whole, random := time.Since(start), rand.New(rand.NewPCG(1, 0))
	for range 3 {
		s := newStudy(t, ishigami)
		for range 6 {
			coordinator := s.startRun("--workers", fmt.Sprint(1+random.IntN(4)))
			time.Sleep(time.Duration(random.Float64() * random.Float64() * float64(whole)))
			coordinator.kill()
		}
		got := s.run()
		if sameBytes(t, got, want); got.Runs.Total != want.Runs.Total {
			t.Errorf("%d runs are stored, want %d", got.Runs.Total, want.Runs.Total)
		}
	}
}

func TestRunsAreMadeOnce(t *testing.T) {
	t.Parallel()
	s := newStudy(t, quickLinear)
	s.edit("samples: 64", "samples: 512")
	expect := func(what string, launches int) outcome {
		t.Helper()
		before := len(s.launches())
		got := s.run()
		if made := len(s.launches()) - before; made != launches || got.Runs.New != launches || s.repeats() > 0 {
			t.Fatalf("%s: %d launches, %d new runs and %d repeats; want %d", what, made, got.Runs.New, s.repeats(), launches)
		}
		return got
	}
	first := expect("the first run", 4*512)
	sameBytes(t, expect("a finished campaign", 0), first)

	s.edit("samples: 512", "samples: 1024")
	grown := expect("a sample twice the size", 4*512)
	db, err := bolt.Open(s.path("c.campaign/campaign.db"), 0, nil)
	must(t, err)
	must(t, db.Update(func(tx *bolt.Tx) error { return tx.DeleteBucket([]byte("checkpoints")) }))
	must(t, db.Close())
	sameBytes(t, expect("a store without its checkpoints", 0), grown)

	s.edit("analyses:", "analyses:\n  second: {method: sobol, samples: 1024, estimator: martinez, max_failed: 0.2}")
	expect("a second estimator", 0)
	s.edit("    y: {}", "    y: {}\n    z: {formula: y - x1}")
	ranking, _ := expect("a new formula output", 0).Analyses.Get("ranking")
	z, _ := ranking.Outputs.Get("z")
	if total, _ := z.Total.Get("x1"); !(total.Value < 1e-20) {
		t.Errorf("z does not depend on x1, but its total index is %v", total.Value)
	}
}

func TestAnalysesAtTheSameTimeShareTheirRuns(t *testing.T) {
	t.Parallel()
	s := newStudy(t, linear+"  smaller: {method: sobol, samples: 40, estimator: jansen, max_failed: 0.2}\n")
	if s.run("--workers", "4"); len(s.launches()) != linearRuns {
		t.Errorf("%d launches, want %d", len(s.launches()), linearRuns)
	}
}

func TestAStopOnWidthGivesTheSameBytesOnAnySlots(t *testing.T) {
	t.Parallel()
	campaign := strings.Replace(quickLinear, "samples: 64", "samples: 100000, stop: {width: 0.5}", 1)
	want := newStudy(t, campaign).run("--workers", "1")
	got := newStudy(t, campaign).run("--workers", "16")
	if sameBytes(t, got, want); got.Runs.Total >= 2*got.Analyses[0].Value.Runs {
		t.Errorf("the campaign went on to %d runs, and used %d", got.Runs.Total, got.Analyses[0].Value.Runs)
	}
}

// gated makes its runs from the 41st launch on wait until the file "open" exists.
var gated = strings.Replace(linear, countLaunch, countLaunch+
	`until [ -e "$STUDY/open" ] || [ $(wc -l < "$STUDY/launches") -le 40 ]; do echo $$ >> "$STUDY/waiting"; sleep 0.05; done; `, 1)

// awaitGate waits until so many runs are held at the gate, and returns their shells' ids.
func (s *study) awaitGate(runs int) map[int]bool {
	s.t.Helper()
	pids := map[int]bool{}
	eventually(s.t, fmt.Sprint(runs, " runs wait at the gate"), func() bool {
		for word := range strings.FieldsSeq(s.read("waiting")) {
			var pid int
			if _, err := fmt.Sscan(word, &pid); err == nil {
				pids[pid] = true
			}
		}
		return len(pids) >= runs
	})
	return pids
}

func TestCtrlCStopsCleanlyAndSaysHowToGoOn(t *testing.T) {
	t.Parallel()
	s := newStudy(t, gated)
	coordinator := s.startRun("--workers", "2", "--restart")
	shells := s.awaitGate(2)
	coordinator.signal(syscall.SIGINT)
	stopped := coordinator.exits(130, "run c.yaml --json --workers 2\n").outcome()
	if finished := len(s.launches()) - 2; stopped.State != "running" || stopped.Runs.Total != finished {
		t.Errorf("with %d runs finished, the result is %s with %+v", finished, stopped.State, stopped.Runs)
	}
	awaitDeath(t, shells)
	if status := s.status(); status.State != "stopped" || status.Runs.Done != stopped.Runs.Total || status.Runs.Planned != linearRuns {
		t.Errorf("the status is %+v", status)
	}
	s.write("open", "")
	if sameBytes(t, s.run(), newStudy(t, linear).run()); s.repeats() != 2 {
		t.Errorf("%d runs were repeated, want the 2 in flight", s.repeats())
	}
}

func TestALiveCampaignAnswersAndRefusesASecondCoordinator(t *testing.T) {
	t.Parallel()
	s := newStudy(t, gated)
	coordinator := s.startRun("--workers", "3")
	s.awaitGate(3)
	finished := len(s.launches()) - 3
	eventually(t, "the finished runs are stored", func() bool {
		status := s.status()
		return status.Runs.Done >= finished-status.Workers[0].Failed && status.Running == 3
	})
	if status := s.status(); !status.Live || status.State != "running" || status.Waiting != "every slot is busy" || status.SecondsLeft <= 0 {
		t.Errorf("the status is %+v", status)
	}
	export := s.start("coordinator", "export", "c.campaign").exits(0).stdout.String()
	if !strings.HasPrefix(export, "run,x1,x2,y,status,reason\nsobol8.A:0,") {
		t.Errorf("the export is %.200s", export)
	}
	s.startRun().exits(2, fmt.Sprint("in use by process ", coordinator.command.Process.Pid))
	s.write("open", "")
	s.start("coordinator", "rerun", "c.campaign", "sobol8.A:0").exits(0)
	coordinator.finishes()
}

func TestADamagedStoreIsLeftAsItIsAndCanBeSalvaged(t *testing.T) {
	t.Parallel()
	s := newStudy(t, ishigami)
	want := s.run()
	s.start("coordinator", "verify", "c.campaign").exits(0)
	sound := s.read("c.campaign/campaign.db")
	// A freed page may hold an old copy of a record, so this wipes the middle of every copy.
	record := "sobol8.B\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x08\x00\x00"
	zeroed := []byte(sound)
	for _, at := range regexp.MustCompile(record).FindAllStringIndex(sound, -1) {
		clear(zeroed[at[1]+4096:][:8192])
	}
	for name, test := range map[string]struct {
		content string
		mostNew int
	}{
		"empty":  {"", want.Runs.Total},
		"cut":    {sound[:4<<20], want.Runs.Total - 50_000},
		"zeroed": {string(zeroed), 2048},
	} {
		s.write("c.campaign/campaign.db", test.content)
		s.startRun().exits(1, "campaign.db is damaged", "verify c.campaign --salvage")
		s.start("coordinator", "verify", "c.campaign").exits(1, "is damaged")
		s.start("coordinator", "verify", "c.campaign", "--salvage", name).exits(0)
		s.start("coordinator", "verify", "c.campaign", "--salvage", name).exits(2, "not empty")
		if s.read("c.campaign/campaign.db") != test.content {
			t.Errorf("%s: the damaged store was changed", name)
		}
		got := s.run("--dir", name)
		if sameBytes(t, got, want); got.Runs.New == 0 || got.Runs.New > test.mostNew {
			t.Errorf("%s: after the salvage, %d runs were made again", name, got.Runs.New)
		}
	}
}
