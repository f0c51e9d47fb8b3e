package slurm

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"alea/internal/terminal"
)

const commandPatience = 2 * time.Minute

// A job is one line of squeue.
type job struct{ id, state, nodes, reason string }

func (j job) pending() bool { return j.state == "PENDING" }

// over reports whether the job's worker is gone, though the job is still listed.
func (j job) over() bool { return j.state == "COMPLETING" || j.state == "STAGE_OUT" }

// A queue is the jobs of one campaign.
type queue interface {
	list(ctx context.Context) ([]job, error)
	submit(ctx context.Context, avoid []string) (id string, err error)
	// cancel takes options of scancel, and ids. With no ids it cancels every job.
	cancel(ctx context.Context, args ...string) error
}

// commands is the queue behind Slurm's commands. The jobs share a name, by
// which a later coordinator finds them, as well as any whose sbatch timed out.
type commands struct {
	request  *Request
	name     string
	joinFile string
	logs     string
}

// filter selects the campaign's jobs.
func (c commands) filter() []string {
	filter := []string{"--name=" + c.name, "--user=" + strconv.Itoa(os.Getuid())}
	if clusters := c.request.flagValue("--clusters", "-M"); clusters != "" {
		filter = append(filter, "--clusters="+clusters)
	}
	return filter
}

func (c commands) list(ctx context.Context) ([]job, error) {
	output, err := call(ctx, "", "squeue", append(c.filter(), "--noheader", "--all", "--format=%i|%T|%N|%r")...)
	var jobs []job
	for line := range strings.Lines(output) {
		if fields := strings.SplitN(strings.TrimSpace(line), "|", 4); len(fields) == 4 {
			jobs = append(jobs, job{fields[0], fields[1], fields[2], fields[3]})
		}
	}
	return jobs, err
}

// jobID allows for a site's banner before the answer, and for ";cluster" after it.
var jobID = regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:;\S+)?\s*$`)

func (c commands) submit(ctx context.Context, avoid []string) (string, error) {
	if err := os.MkdirAll(c.logs, 0o700); err != nil {
		return "", err
	}
	pattern, redirection := logTo(c.logs)
	args := append(c.request.flags(), "--parsable", "--job-name="+c.name, "--chdir="+c.logs, "--output="+pattern)
	if len(avoid) > 0 {
		args = append(args, "--exclude="+strings.Trim(strings.Join(avoid, ",")+","+c.request.flagValue("--exclude", "-x"), ","))
	}
	output, err := call(ctx, c.request.script(c.joinFile, redirection...), "sbatch", args...)
	if err != nil {
		return "", err
	}
	match := jobID.FindStringSubmatch(output)
	if match == nil {
		return "", fmt.Errorf("sbatch gave no job's number: %.200q", output)
	}
	return match[1], nil
}

// logTo returns the pattern for a job's output. It is absolute, because Slurm
// would also expand a % in the folder that it puts before a relative one. A
// backslash turns off %j as well, so then the script has to open the log itself.
func logTo(logs string) (pattern string, script []string) {
	if strings.Contains(logs, `\`) {
		return os.DevNull, []string{"exec >>" + terminal.Quote(logs) + `/"$SLURM_JOB_ID".log 2>&1`}
	}
	return strings.ReplaceAll(logs, "%", "%%") + "/%j.log", nil
}

func (c commands) cancel(ctx context.Context, args ...string) error {
	_, err := call(ctx, "", "scancel", append(c.filter(), args...)...)
	return err
}

// call runs one of Slurm's commands. Its error is in Slurm's own words.
func call(ctx context.Context, input, name string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, commandPatience)
	defer cancel()
	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(ctx, name, args...)
	command.Env, command.Stdin, command.Stdout, command.Stderr = environment(os.Environ()), strings.NewReader(input), &stdout, &stderr
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} // out of reach of Ctrl-C
	command.WaitDelay = time.Second
	err := command.Run()
	switch {
	case err == nil:
		return stdout.String(), nil
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return "", fmt.Errorf("%s timed out", name)
	}
	return "", errors.New(cmp.Or(strings.TrimSpace(stderr.String()), name+": "+err.Error()))
}

// environment drops the variables of the job that this process may be in, which
// a new job would inherit, and those that filter or change what the commands do.
func environment(variables []string) []string {
	inJob := slices.ContainsFunc(variables, func(v string) bool { return strings.HasPrefix(v, "SLURM_JOB_ID=") })
	return slices.DeleteFunc(variables, func(variable string) bool {
		has := func(prefixes ...string) bool {
			return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(variable, prefix) })
		}
		return has("SQUEUE_", "SCANCEL_", "SBATCH_ARRAY_INX=", "SBATCH_WAIT=", "SBATCH_ERROR=") ||
			inJob && has("SLURM_", "SLURMD_", "SRUN_") && !has("SLURM_CONF", "SLURM_CLUSTERS=", "SLURM_JWT=")
	})
}

// ThisJob is the job that this process runs in, or "".
func ThisJob() string { return os.Getenv("SLURM_JOB_ID") }

// TimeLeft asks Slurm how long this process's job may still run.
func TimeLeft(ctx context.Context) (left time.Duration, known bool) {
	const patience = 20 * time.Second
	if ThisJob() == "" {
		return 0, false
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	output, _ := call(ctx, "", "squeue", "--noheader", "--jobs="+ThisJob(), "--format=%L") // without an answer it is not known
	left, known = ParseTime(strings.TrimSpace(output))
	return left, known && left > 0
}
