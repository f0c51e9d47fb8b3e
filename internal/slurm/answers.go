package slurm

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// Error says why Slurm cannot serve the campaign.
type Error struct{ message string }

func (e *Error) Error() string { return e.message }

func errorf(format string, args ...any) error { return &Error{fmt.Sprintf(format, args...)} }

var (
	// passing matches the refusals of sbatch that end by themselves: a limit on
	// queued jobs, and a controller that is busy or away.
	passing = regexp.MustCompile(`(?i)(Max|Grp)SubmitJob|timed out|unable to contact|temporarily|try again|zero bytes|` +
		`connection (refused|reset|failure)|communication|transport endpoint|standby mode`)

	// hopeless matches the reasons for which a job stays pending for ever. They
	// concern the job itself, and not what else is running.
	hopeless = regexp.MustCompile(`PerJob|PerNode|^QOSMin|^Partition(Config|TimeLimit|NodeLimit)|^BadConstraints|` +
		`^Invalid(Account|QOS)|NotAllowed|NeverSatisfied|^MaxMemPerLimit`)
)

// logTail returns the end of what a job printed.
func logTail(logs, id string) string {
	const size = 2048
	file, err := os.Open(filepath.Join(logs, id+".log"))
	if err != nil {
		return ""
	}
	defer file.Close()
	_, _ = file.Seek(-size, io.SeekEnd) // it fails on a short file, which is then read whole
	tail, _ := io.ReadAll(io.LimitReader(file, size))
	return strings.TrimSpace(string(tail))
}
