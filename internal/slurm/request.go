// Package slurm keeps pilot jobs. Slurm owns the nodes and starts a worker in
// each job; Alea schedules only points.
package slurm

import (
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"alea/internal/terminal"
)

// Request is what to ask of Slurm.
type Request struct {
	Partition, Account string
	// Time is a job's limit; 0 for the partition's.
	Time time.Duration
	CPUs int
	// Slots is how many runs a job makes at a time, each on RunCPUs.
	Slots, RunCPUs int
	MaxJobs        int
	// Idle is how long a job is kept with nothing to do.
	Idle time.Duration
	// Setup is shell lines that run in Dir before the worker.
	Setup []string
	Dir   string
	// Flags are more arguments of sbatch.
	Flags []string
	// Worker is the path of the worker's program on the nodes.
	Worker string
}

// Locate finds Slurm's commands, and the worker's program unless it is given.
func (r *Request) Locate() (err error) {
	for _, command := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(command); err != nil {
			return fmt.Errorf("%s is not on the PATH; run the coordinator on a login node of the cluster", command)
		}
	}
	if r.Dir, err = filepath.Abs(r.Dir); err != nil || r.Worker != "" {
		return err
	}
	self, _ := os.Executable() // without it, only the PATH is searched
	for _, candidate := range []string{filepath.Join(filepath.Dir(self), "worker"), "worker"} {
		if path, err := exec.LookPath(candidate); err == nil {
			r.Worker, err = filepath.Abs(path)
			return err
		}
	}
	return errors.New("there is no `worker` beside the coordinator or on the PATH; give its path as `worker` under `slurm`")
}

// script holds the join file's path and never its content, since accounting may
// store scripts. It ends in exec so that Slurm's signals reach the worker.
func (r *Request) script(joinFile string, prologue ...string) string {
	worker := []string{r.Worker, "--join", joinFile, "--slots", strconv.Itoa(r.Slots * r.RunCPUs)}
	if r.Time > 0 {
		worker = append(worker, "--time-left", (time.Duration(r.minutes()) * time.Minute).String())
	}
	const trap = `trap 'echo "the job'"'"'s set-up failed with status $? at: $BASH_COMMAND" >&2; exit 1' ERR`
	lines := slices.Concat([]string{"#!/bin/bash", trap}, prologue, []string{terminal.Quote("cd", r.Dir)}, r.Setup)
	return strings.Join(append(lines, "exec "+terminal.Quote(worker...)), "\n") + "\n"
}

func (r *Request) minutes() int { return int(math.Ceil(r.Time.Minutes())) }

// flags puts the user's last, where they override the others.
func (r *Request) flags() []string {
	flags := []string{"--ntasks=1", "--cpus-per-task=" + strconv.Itoa(r.CPUs), "--no-requeue"}
	if r.Partition != "" {
		flags = append(flags, "--partition="+r.Partition)
	}
	if r.Account != "" {
		flags = append(flags, "--account="+r.Account)
	}
	if r.Time > 0 {
		flags = append(flags, "--time="+strconv.Itoa(r.minutes()))
	}
	return append(flags, r.Flags...)
}

// flagValue returns what the user's flags give to an option, in any of its spellings.
func (r *Request) flagValue(long, short string) (value string) {
	for i, flag := range r.Flags {
		if (flag == long || flag == short) && i+1 < len(r.Flags) {
			value = r.Flags[i+1]
		} else if rest, found := strings.CutPrefix(flag, long+"="); found {
			value = rest
		} else if rest, found := strings.CutPrefix(flag, short); found {
			value = rest
		}
	}
	return value
}

var timePattern = regexp.MustCompile(`^(?:(\d{1,4})-)?(\d{1,6})(?::(\d{1,6}))?(?::(\d{1,6}))?$`)

// ParseTime reads a time as Slurm writes it: M, M:S, H:M:S, D-H, D-H:M or D-H:M:S.
func ParseTime(text string) (total time.Duration, ok bool) {
	parts := timePattern.FindStringSubmatch(text)
	if parts == nil {
		return 0, false
	}
	units := []time.Duration{24 * time.Hour, time.Hour, time.Minute, time.Second}
	if parts[1] == "" && parts[4] == "" {
		units = []time.Duration{0, time.Minute, time.Second, 0}
	}
	for i, unit := range units {
		count, _ := strconv.Atoi(parts[i+1]) // 0 for a part that is left out
		total += time.Duration(count) * unit
	}
	return total, true
}
