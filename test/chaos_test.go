//go:build chaos

package test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

const (
	chaosFaults = 200
	chaosNodes  = 4
	chaosSlots  = 3
	chaosHost   = "10.77.0.1"
)

// The pause keeps runs in flight when a fault comes.
const chaosModel = `
inputs:
  u1: {dist: normal, mean: 0, sd: 1}
  u2: {dist: normal, mean: 0, sd: 1}
model:
  command: ` + countLaunch + `sleep 0.1; [ {{abs(u1 - u2) < 0.01}} = 0 ] && echo "y = {{3.3 - u1 - u2 * u2 / 4}}"
  outputs: {y: {}}
analyses:
`

var chaosCampaigns = []string{
	chaosModel + "  ranking: {method: sobol, samples: 200, max_failed: 0.2}\n",
	chaosModel + "  risk: {method: subset, event: y < 0, samples: 300}\n",
}

// TestChaos runs in namespaces of its own; see `make chaos`.
func TestChaos(t *testing.T) {
	buildNetwork(t)
	var calm []outcome
	for _, campaign := range chaosCampaigns {
		calm = append(calm, newStudy(t, campaign).run("--workers", "16"))
	}
	random, faults := rand.New(rand.NewPCG(1, 0)), map[string]int{}
	for round, total := 0, 0; total < chaosFaults; round++ {
		which := round % len(chaosCampaigns)
		s := &storm{study: newStudy(t, chaosCampaigns[which]), stored: map[string]bool{}}
		s.begin()
		for ; total < chaosFaults && s.pause(random); total++ {
			faults[s.strike(random)]++
		}
		got := s.calmDown()
		sameBytes(t, got, calm[which])
		t.Logf("%s: %d runs, %d repeated; %d faults so far", got.Analyses[0].Value.Method, got.Runs.Total, s.repeats(), total)
	}
	t.Log(faults)
}

func ip(t *testing.T, commands string, args ...any) {
	t.Helper()
	command := exec.Command("ip", "-batch", "-")
	command.Stdin = strings.NewReader(fmt.Sprintf(commands, args...) + "\n")
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}

// buildNetwork puts each node in a namespace, with a cable to the coordinator's bridge.
func buildNetwork(t *testing.T) {
	if addresses, err := net.InterfaceAddrs(); err != nil || len(addresses) > 0 {
		t.Fatal("this is not a fresh network namespace; run `make chaos`")
	}
	must(t, syscall.Mount("tmpfs", "/run", "tmpfs", 0, ""))
	ip(t, "link set lo up\nlink add hub type bridge\naddress add %s/24 dev hub\nlink set hub up", chaosHost)
	for node := range chaosNodes {
		ip(t, "netns add node%d\nlink add cable%[1]d type veth peer name eth0 netns node%[1]d\nlink set cable%[1]d master hub up", node)
		ip(t, "netns exec node%d ip address add 10.77.0.%d/24 dev eth0", node, 10+node)
		ip(t, "netns exec node%d ip link set eth0 up", node)
	}
}

// A storm is one campaign under faults.
type storm struct {
	*study
	coordinator *process
	workers     [chaosNodes]*process
	// mends holds what ends each freeze and partition, by the time when it is due.
	mends map[time.Time]func()
	// stored holds every row that the store has been seen to hold.
	stored map[string]bool
	// exposed counts the runs that were in flight on a worker that was struck.
	exposed int
}

func (s *storm) begin() {
	s.mends = map[time.Time]func(){}
	s.startCoordinator()
	s.joinFile()
	for node := range s.workers {
		s.startNode(node)
	}
}

func (s *storm) startCoordinator() {
	s.coordinator = s.startRun("--workers", "0", "--listen", chaosHost, "--lease", "2s")
}

func (s *storm) startNode(node int) {
	program, err := exec.LookPath("ip")
	must(s.t, err)
	s.workers[node] = s.start(program, "netns", "exec", fmt.Sprint("node", node),
		filepath.Join(binDir, "worker"), "--join", "c.campaign/join.json", "--slots", fmt.Sprint(chaosSlots))
}

// pause waits for the next fault, and reports whether the campaign is still going.
func (s *storm) pause(random *rand.Rand) bool {
	time.Sleep(time.Duration(random.Float64() * float64(1500*time.Millisecond)))
	for due, mend := range s.mends {
		if time.Now().After(due) {
			mend()
			delete(s.mends, due)
		}
	}
	return !s.coordinator.ended() && !s.joinFile().Ended
}

// strike brings about one fault. Half of the freezes and partitions outlast the lease.
func (s *storm) strike(random *rand.Rand) string {
	node, due := random.IntN(chaosNodes), time.Now().Add(time.Duration(random.Float64()*float64(4*time.Second)))
	freeze := func(p *process) {
		p.signal(syscall.SIGSTOP)
		s.mends[due] = func() { p.signal(syscall.SIGCONT) }
	}
	switch random.IntN(9) {
	case 0, 1:
		s.coordinator.kill()
		s.checkStore()
		s.startCoordinator()
		return "coordinator killed"
	case 2:
		freeze(s.coordinator)
		return "coordinator frozen"
	case 3, 4:
		s.exposed += chaosSlots
		s.workers[node].kill()
		s.startNode(node)
		return "worker killed"
	case 5, 6:
		s.exposed += chaosSlots
		freeze(s.workers[node])
		return "worker frozen"
	}
	s.exposed += chaosSlots
	ip(s.t, "link set cable%d nomaster", node)
	s.mends[due] = func() { ip(s.t, "link set cable%d master hub", node) }
	return "partition"
}

// checkStore requires the store to hold all that it ever held.
func (s *storm) checkStore() {
	export := s.start("coordinator", "export", "c.campaign")
	if <-export.done; len(s.stored) == 0 && export.command.ProcessState.ExitCode() == 2 {
		return // killed before it had a store
	}
	rows := map[string]bool{}
	for row := range strings.Lines(export.exits(0).stdout.String()) {
		rows[row] = true
	}
	for row := range s.stored {
		if !rows[row] {
			s.t.Fatalf("the store has lost or changed %s", row)
		}
	}
	s.stored = rows
}

func (s *storm) calmDown() outcome {
	for _, mend := range s.mends {
		mend()
	}
	// A coordinator that was killed on its last step has already released its workers.
	for node, worker := range s.workers {
		if worker.ended() {
			worker.exits(0)
			s.startNode(node)
		}
	}
	got := s.coordinator.finishes()
	for _, worker := range s.workers {
		worker.exits(0)
	}
	if s.checkStore(); s.repeats() > s.exposed {
		s.t.Errorf("%d runs were repeated, and only %d were in flight on workers that were struck", s.repeats(), s.exposed)
	}
	eventually(s.t, "no process of the study is left", func() bool {
		environments, _ := filepath.Glob("/proc/[0-9]*/environ")
		for _, path := range environments {
			if environment, _ := os.ReadFile(path); bytes.Contains(environment, []byte("STUDY="+s.dir)) {
				return false
			}
		}
		return true
	})
	return got
}
