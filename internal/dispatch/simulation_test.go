package dispatch

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"alea/internal/run"
	pb "alea/proto/workerv1"
)

// The simulation runs a State against simulated workers, links and a store, one
// random step at a time. A seed decides everything, and names the subtest.

const (
	simulatedPoints = 30 // for each of two owners
	faultySteps     = 1500
	healedSteps     = 200_000
	badNode         = "no licence"
)

func pointFails(index uint64) bool { return index%7 == 3 }

type cluster struct {
	t      *testing.T
	random *rand.Rand
	policy Policy

	state   *State
	commits []Commit
	stored  map[run.ID]*run.Block
	roster  []string
	nodes   []*node
	started int
	everBad bool
	// deaths counts the workers that died while a run was theirs, which may fail it.
	deaths map[run.ID]int
}

// A node is a worker process, and the spool that outlives it.
type node struct {
	id     string
	slots  int
	frozen bool
	bad    bool // it fails every run
	tasks  []*pb.Task
	leased map[run.ID]bool // ever
	spool  []*pb.Result
	serial uint64
	link   *wire
}

// A wire is a stream: ordered, with any delay, and losing all that is in it when cut.
type wire struct {
	up     []*pb.WorkerMessage
	down   []*pb.CoordinatorMessage
	silent bool // cut, and neither side knows
}

func TestSimulatedClusterUnderFaults(t *testing.T) {
	seeds := uint64(1000)
	if testing.Short() {
		seeds = 50
	}
	for seed := range seeds {
		c := &cluster{t: t, random: rand.New(rand.NewPCG(seed, 0)), stored: map[run.ID]*run.Block{}, deaths: map[run.ID]int{}}
		if !t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { c.t = t; c.run() }) {
			break
		}
	}
}

func (c *cluster) run() {
	c.policy = testPolicy()
	c.policy.Retries, c.policy.MaxParallel = c.random.IntN(3), c.random.IntN(2)*3
	for range 2 + c.random.IntN(3) {
		c.nodes = append(c.nodes, &node{id: c.newID(), slots: 1 + c.random.IntN(4), leased: map[run.ID]bool{}})
	}
	c.everBad = c.random.IntN(4) == 0
	c.nodes[0].bad = c.everBad
	c.startCoordinator()
	for range faultySteps {
		if c.random.IntN(25) == 0 {
			c.fault()
		}
		c.step()
	}
	for _, n := range c.nodes {
		if n.frozen = false; n.link != nil && n.link.silent {
			n.link = nil
		}
	}
	for steps := 0; len(c.stored) < 2*simulatedPoints || slices.ContainsFunc(c.nodes, func(n *node) bool { return len(n.spool) > 0 }); steps++ {
		if steps == healedSteps {
			c.t.Fatalf("healed, the cluster is stuck at %d runs: %+v", len(c.stored), c.state.Status())
		}
		c.step()
	}
	for id, block := range c.stored {
		failed := block.Failure(0) != nil
		// A bad node's failures stand if it is left alone for long enough.
		if failed && (c.deaths[id] >= maxLosses || block.Failure(0).Reason == badNode) {
			continue
		}
		if x := float64(id.Index); failed != pointFails(uint64(id.Index)) || block.Inputs.Values[0] != x || !failed && block.Outputs.Values[0] != 2*x {
			c.t.Fatalf("run %v is stored as %+v, failure %v", id, block, block.Failure(0))
		}
	}
}

func (c *cluster) newID() string {
	c.started++
	return fmt.Sprint("worker ", c.started)
}

func (c *cluster) startCoordinator() {
	stored := map[string]run.Spans{}
	for id, block := range c.stored {
		spans := stored[id.Stream]
		spans.Add(block.Span())
		stored[id.Stream] = spans
	}
	for _, n := range c.nodes {
		n.link = nil
	}
	c.policy.Proven = c.random.IntN(2) == 0
	c.state, c.commits = NewState(c.policy, stored, c.roster), nil
}

func (c *cluster) fault() {
	n := c.nodes[c.random.IntN(len(c.nodes))]
	switch c.random.IntN(7) {
	case 0: // the coordinator crashes, perhaps between a commit and its acknowledgements
		c.store(c.commits[:c.random.IntN(len(c.commits)+1)])
		c.startCoordinator()
	case 1: // the worker crashes, and the next one finds its spool
		c.disconnect(n)
		for id := range n.leased {
			c.deaths[id]++
		}
		if c.random.IntN(2) == 0 { // on the coordinator's host
			c.state.Bury(func(hello *pb.Hello) bool { return hello.GetWorker() == n.id })
		}
		n.id, n.tasks, n.leased, n.frozen = c.newID(), nil, map[run.ID]bool{}, false
	case 2:
		c.disconnect(n)
	case 3:
		if n.link != nil {
			n.link.silent = true
		}
	case 4: // the worker gives up on a link that the coordinator still believes in
		n.link = nil
	case 5:
		n.frozen = !n.frozen
	case 6:
		if n.link != nil && len(n.spool) > 0 {
			n.report(n.spool[c.random.IntN(len(n.spool))])
		}
	}
}

func (c *cluster) disconnect(n *node) {
	if n.link != nil && !n.link.silent {
		c.state.Cut(n.id)
	}
	n.link = nil
	c.carryOut()
}

func (c *cluster) step() {
	n := c.nodes[c.random.IntN(len(c.nodes))]
	switch choice := c.random.IntN(20); {
	case choice == 0:
		submit(c.state, []string{"a", "b"}[c.random.IntN(2)], 1+c.random.IntN(simulatedPoints))
	case choice == 1:
		c.tick()
	case choice < 4:
		commits := c.commits
		c.commits = nil
		c.store(commits)
		c.state.Committed(commits)
	case choice < 10:
		c.coordinatorReceives(n)
	case n.frozen:
	case n.link == nil && choice < 12:
		c.connect(n)
	case choice < 17:
		c.workerReceives(n)
	case len(n.tasks) > 0:
		n.work(c.random)
	}
	c.carryOut()
}

func (c *cluster) tick() {
	for _, n := range c.nodes {
		if n.link != nil && !n.frozen && !n.link.silent {
			c.state.Heard(n.id)
		}
	}
	c.state.Tick(4 * time.Second)
}

func (c *cluster) store(commits []Commit) {
	for _, commit := range commits {
		if block := commit.Block; block != nil {
			if c.stored[block.ID(0)] != nil {
				c.t.Fatalf("run %v is counted twice", block.ID(0))
			}
			c.stored[block.ID(0)] = block
		}
	}
}

func (c *cluster) carryOut() {
	before := c.state.parallelLeft()
	effects := c.state.Effects()
	if after := c.state.parallelLeft(); after < 0 && after < before {
		c.t.Fatalf("leases passed max_parallel by %d", -after)
	}
	c.commits = append(c.commits, effects.Commits...)
	for _, n := range c.nodes {
		for _, send := range effects.Sends {
			if send.Worker != n.id {
				continue
			}
			for _, task := range send.Message.GetLease().GetTasks() {
				n.leased[idOf(task)] = true
			}
			if n.link != nil {
				n.link.down = append(n.link.down, proto.CloneOf(send.Message))
			}
		}
		if slices.Contains(effects.Left, n.id) {
			n.link = nil
		}
	}
	c.roster = slices.DeleteFunc(c.roster, func(id string) bool { return slices.Contains(effects.Left, id) })
	if effects.Broken != nil { // the user mends the node, and runs again
		if !c.everBad {
			c.t.Fatal(effects.Broken)
		}
		c.nodes[0].bad = false
		c.startCoordinator()
	}
}

func (c *cluster) connect(n *node) {
	if !slices.Contains(c.roster, n.id) {
		c.roster = append(c.roster, n.id)
	}
	n.link = new(wire)
	c.state.Hello(&pb.Hello{Worker: n.id, Slots: uint32(n.slots)})
	for _, result := range n.spool {
		n.report(result)
	}
	n.link.up = append(n.link.up, &pb.WorkerMessage{Body: &pb.WorkerMessage_Ready{Ready: &pb.Ready{Holding: slices.Clone(n.tasks)}}})
}

func (c *cluster) coordinatorReceives(n *node) {
	if n.link == nil || n.link.silent || len(n.link.up) == 0 {
		return
	}
	message := proto.CloneOf(n.link.up[0])
	n.link.up = n.link.up[1:]
	if ready := message.GetReady(); ready != nil {
		c.state.Ready(n.id, ready)
	} else if err := c.state.Report(n.id, message.GetReport()); err != nil {
		c.t.Fatal(err)
	}
}

func (c *cluster) workerReceives(n *node) {
	if n.link == nil || n.link.silent || len(n.link.down) == 0 {
		return
	}
	message := n.link.down[0]
	n.link.down = n.link.down[1:]
	n.tasks = append(n.tasks, message.GetLease().GetTasks()...)
	n.spool = slices.DeleteFunc(n.spool, func(result *pb.Result) bool {
		acknowledged := slices.Contains(message.GetAck().GetSerials(), result.GetSerial())
		if id := idOf(result.GetTask()); acknowledged && result.GetFailure() == nil && c.stored[id] == nil {
			c.t.Fatalf("run %v is acknowledged and not stored", id)
		}
		return acknowledged
	})
}

// work finishes a running task, or now and then gives a waiting one back.
func (n *node) work(random *rand.Rand) {
	if last := len(n.tasks) - 1; last >= n.slots && random.IntN(10) == 0 && n.link != nil {
		n.link.up = append(n.link.up, &pb.WorkerMessage{Body: &pb.WorkerMessage_Report{Report: &pb.Report{Returned: []*pb.Task{n.tasks[last]}}}})
		n.tasks = n.tasks[:last]
		return
	}
	i := random.IntN(min(n.slots, len(n.tasks)))
	result := success(n.tasks[i], 0.1*random.Float64()*random.Float64())
	if pointFails(n.tasks[i].GetFirst()) {
		result = failure(n.tasks[i])
	}
	if n.bad {
		result = &pb.Result{Task: n.tasks[i], Failure: &pb.Failure{Reason: badNode}}
	}
	n.tasks = slices.Delete(n.tasks, i, i+1)
	n.serial++
	result.Serial = n.serial
	n.spool = append(n.spool, result)
	if n.link != nil {
		n.report(result)
	}
}

func (n *node) report(result *pb.Result) {
	n.link.up = append(n.link.up, &pb.WorkerMessage{Body: &pb.WorkerMessage_Report{Report: &pb.Report{Results: []*pb.Result{result}}}})
}
