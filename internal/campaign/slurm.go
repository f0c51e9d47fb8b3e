package campaign

import (
	"path/filepath"
	"strings"
	"time"

	"alea/internal/dispatch"
	"alea/internal/document"
	"alea/internal/slurm"
)

const (
	defaultMaxJobs = 10
	mostJobs       = 100_000
	defaultIdle    = 30 * time.Second
)

func (d *decoder) decodeSlurm(section *document.Node) {
	section.About("slurm").Keys("partition", "account", "time", "cpus", "slots", "max_jobs", "idle", "setup", "flags", "worker")
	runCPUs := int(d.Model.Cpus)
	r := slurm.Request{
		Partition: section.Get("partition").Text(""),
		Account:   section.Get("account").Text(""),
		Time:      decodeJobTime(section.Get("time")),
		RunCPUs:   runCPUs,
		MaxJobs:   section.Get("max_jobs").Int(defaultMaxJobs, 1, mostJobs),
		Idle:      section.Get("idle").Duration(defaultIdle),
		Dir:       filepath.Dir(d.Source.Path),
		Worker:    section.Get("worker").Text(""),
	}
	r.CPUs = section.Get("cpus").Int(0, 1, dispatch.MaxSlots)
	r.Slots = section.Get("slots").Int(max(1, r.CPUs/runCPUs), 1, dispatch.MaxSlots/runCPUs)
	if r.CPUs == 0 {
		r.CPUs = r.Slots * runCPUs
	} else if r.CPUs < r.Slots*runCPUs {
		section.Get("cpus").Warnf("a job has %d CPUs, and its %d run(s) at a time ask for %d", r.CPUs, r.Slots, r.Slots*runCPUs)
	}
	for _, line := range section.Get("setup").List() {
		r.Setup = append(r.Setup, line.Text(""))
	}
	for _, entry := range section.Get("flags").List() {
		r.Flags = append(r.Flags, splitFlag(entry.Text(""))...)
	}
	if len(r.Flags) > 0 && !strings.HasPrefix(r.Flags[0], "-") {
		section.Get("flags").Errorf("flags are options of sbatch, such as --mem=4G, got %q", r.Flags[0])
	}
	d.Slurm = r
}

// decodeJobTime takes Slurm's own forms, in which a bare number is minutes, and those of a time-out.
func decodeJobTime(node *document.Node) time.Duration {
	if limit, ok := slurm.ParseTime(node.Text("")); ok && limit > 0 {
		return limit
	}
	return node.Duration(0)
}

// splitFlag makes the arguments of "--mem 4G" or "--mem=4G --exclusive". A value
// keeps its spaces.
func splitFlag(text string) []string {
	var args []string
	for i, flag := range strings.Split(strings.TrimSpace(text), " -") {
		if flag = strings.TrimSpace(flag); i > 0 {
			flag = "-" + flag
		}
		name, value, spaced := strings.Cut(flag, " ")
		if spaced && !strings.Contains(name, "=") {
			args = append(args, name, strings.TrimSpace(value))
		} else {
			args = append(args, flag)
		}
	}
	return args
}
