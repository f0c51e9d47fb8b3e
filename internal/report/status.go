package report

import (
	"cmp"
	"io"
	"slices"
	"strconv"

	"alea/internal/dispatch"
	"alea/internal/evaluate"
	"alea/internal/result"
	"alea/internal/run"
)

// Stopped is the state of an unfinished campaign that no coordinator is running.
const Stopped result.State = "stopped"

const (
	maxWorkersShown = 40
	maxCausesShown  = 5
)

// Status is what `coordinator status --json` prints. Fields are only ever added.
type Status struct {
	Name  string       `json:"name"`
	State result.State `json:"state"`
	// Live says that a coordinator is running the campaign.
	Live bool `json:"live"`
	Runs struct {
		Total  int `json:"total"`
		Failed int `json:"failed"`
		// Planned counts the runs that the analyses have asked for so far, and
		// Done those of them that are stored.
		Done    int `json:"done"`
		Planned int `json:"planned"`
	} `json:"runs"`
	SecondsLeft float64 `json:"seconds_left,omitempty"`
	dispatch.Status
	Failures []evaluate.Cause             `json:"failures"`
	Analyses result.Map[*result.Analysis] `json:"analyses"`
}

// WriteStatus shows how a campaign stands.
func WriteStatus(w io.Writer, status *Status) error {
	var p printout
	progress := Progress{Done: status.Runs.Done, Planned: status.Runs.Planned, Failed: status.Runs.Failed, Slots: status.Slots, SecondsLeft: status.SecondsLeft}
	p.linef("%s: %s; %s", status.Name, status.State, progress)
	if status.Waiting != "" {
		p.linef("waiting: %s", status.Waiting)
	}
	if len(status.Workers) > 0 {
		p.linef("\n%s", Plural(len(status.Workers), "worker"))
		rows := [][]string{{"worker", "job", "state", "slots", "running", "succeeded", "failed"}}
		shown, more := WorkersShown(status.Workers)
		for _, w := range shown {
			rows = append(rows, []string{w.Name, w.Job, w.State, strconv.Itoa(w.Slots), strconv.Itoa(w.Running), strconv.Itoa(w.Succeeded), strconv.Itoa(w.Failed)})
		}
		p.table("lllrrrr", rows)
		if more > 0 {
			p.linef("  and %d more, in --json", more)
		}
	}
	for _, w := range status.Unused {
		p.linef("worker %s was let go: %s", w.Name, w.Reason)
	}
	p.causes(status.Runs.Failed, status.Failures)
	p.analyses(status.Analyses)
	return p.writeTo(w)
}

// WorkersShown picks from many workers, those in trouble first, and counts the others.
func WorkersShown(all []dispatch.WorkerStatus) (shown []dispatch.WorkerStatus, more int) {
	trouble := func(w dispatch.WorkerStatus) int {
		if !w.Usable {
			return 2
		}
		return min(w.Failed, 1)
	}
	shown = slices.SortedStableFunc(slices.Values(all), func(a, b dispatch.WorkerStatus) int { return cmp.Compare(trouble(b), trouble(a)) })
	return shown[:min(len(all), maxWorkersShown)], max(0, len(all)-maxWorkersShown)
}

// WriteFailures shows why runs failed, if any did.
func WriteFailures(w io.Writer, failed int, causes []evaluate.Cause) error {
	var p printout
	p.causes(failed, causes)
	return p.writeTo(w)
}

// causes gives the simulator's own words for the most frequent cause only.
func (p *printout) causes(failed int, causes []evaluate.Cause) {
	if failed == 0 {
		return
	}
	p.linef("\n%s failed", Plural(failed, "run"))
	for i, cause := range causes[:min(len(causes), maxCausesShown)] {
		p.linef("  %s, such as %s: %s", Plural(cause.Count, "run"), cause.Run, cause.Reason)
		if failed -= cause.Count; i == 0 {
			p.failureDetails(&cause.Failure)
		}
	}
	if failed > 0 {
		p.linef("  %s for other reasons, which `coordinator export` lists", Plural(failed, "run"))
	}
}

func (p *printout) failureDetails(failure *run.Failure) {
	p.quote(failure.Output)
	switch {
	case failure.Folder != "" && failure.Worker != "":
		p.linef("    its folder is kept at %s (worker %s)", failure.Folder, failure.Worker)
	case failure.Folder != "":
		p.linef("    its folder is kept at %s", failure.Folder)
	}
}
