package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"syscall"
	"time"

	"alea/internal/result"
)

const coordinatorPath = "bin/coordinator"

// A cost is what one process took.
type cost struct {
	seconds, cpuSeconds float64
	// megabytes is the peak of its anonymous memory: the heap, and not the mapped store.
	megabytes float64
}

var anonymousMemory = regexp.MustCompile(`RssAnon:\s*(\d+) kB`)

// timeCommand runs a command to its end.
func timeCommand(command *exec.Cmd) (cost, error) {
	var stderr bytes.Buffer
	command.Stderr = &stderr
	start := time.Now()
	if err := command.Start(); err != nil {
		return cost{}, err
	}
	ended := make(chan error)
	go func() { ended <- command.Wait() }()
	var c cost
	for samples := time.Tick(10 * time.Millisecond); ; {
		select {
		case <-samples:
			status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", command.Process.Pid)) // it may have just ended
			if match := anonymousMemory.FindSubmatch(status); match != nil {
				kilobytes, _ := strconv.ParseFloat(string(match[1]), 64)
				c.megabytes = max(c.megabytes, kilobytes*1024/1e6)
			}
		case err := <-ended:
			c.cpuSeconds = (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds()
			if c.seconds = time.Since(start).Seconds(); err != nil {
				return c, fmt.Errorf("%v: %w\n%s", command.Args, err, &stderr)
			}
			return c, nil
		}
	}
}

// timeCampaign runs a campaign in dir from its start.
func timeCampaign(dir, campaign string, flags ...string) (cost, *result.File, error) {
	if err := os.RemoveAll(filepath.Join(dir, "bench.campaign")); err != nil {
		return cost{}, nil, err
	}
	syscall.Sync() // or it would pay for the freeing of the last store
	return timeResumed(dir, campaign, flags...)
}

// timeResumed runs a campaign in dir on the runs that are stored there.
func timeResumed(dir, campaign string, flags ...string) (cost, *result.File, error) {
	path := filepath.Join(dir, "bench.yaml")
	if err := os.WriteFile(path, []byte(campaign), 0o644); err != nil {
		return cost{}, nil, err
	}
	var stdout bytes.Buffer
	command := exec.Command(coordinatorPath, append([]string{"run", path, "--json"}, flags...)...)
	command.Stdout = &stdout
	c, err := timeCommand(command)
	if err != nil {
		return c, nil, err
	}
	file := new(result.File)
	return c, file, json.Unmarshal(stdout.Bytes(), file)
}

// A series is one figure, measured several times.
type series []float64

func (s series) median() float64 { return slices.Sorted(slices.Values(s))[len(s)/2] }

// spread gives the median, with the least and the greatest.
func (s series) spread(format string) string {
	return fmt.Sprintf(format+" ("+format+" to "+format+")", s.median(), slices.Min(s), slices.Max(s))
}

// over divides each figure by that of the same repetition.
func (s series) over(other series) series {
	ratios := make(series, len(s))
	for i := range s {
		ratios[i] = s[i] / other[i]
	}
	return ratios
}

// noted is the row of a figure that has no target.
func noted(task, measured string) row { return row{task, measured, "none", true} }

// atMost is the row of a ratio that has an upper limit.
func atMost(task, unit string, ours, theirs series, limit float64) row {
	ratios := ours.over(theirs)
	return row{task, describeRatio(unit, ours, theirs), fmt.Sprintf("at most %.3g", limit), ratios.median() <= limit}
}

// atLeast is the row of a ratio that has a lower limit.
func atLeast(task, unit string, ours, theirs series, limit float64) row {
	return row{task, describeRatio(unit, ours, theirs), fmt.Sprintf("at least %.3g", limit), ours.over(theirs).median() >= limit}
}

func describeRatio(unit string, ours, theirs series) string {
	return fmt.Sprintf("%s against %s %s: %s", short(ours.median()), short(theirs.median()), unit, ours.over(theirs).spread("%.2f"))
}

// short keeps three digits, with no exponent.
func short(x float64) string {
	if x >= 100 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.3g", x)
}

// timePython runs a script that prints the seconds of its own work, which leaves
// out the start of Python and its imports.
func timePython(script string, args ...string) (cost, error) {
	var stdout bytes.Buffer
	command := exec.Command("/usr/bin/python3", append([]string{"-c", script}, args...)...)
	command.Stdout = &stdout
	c, err := timeCommand(command)
	if err == nil {
		c.seconds, err = strconv.ParseFloat(string(bytes.TrimSpace(stdout.Bytes())), 64)
	}
	return c, err
}
