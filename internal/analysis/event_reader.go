package analysis

import (
	"fmt"
	"math"

	"alea/internal/law"
	"alea/internal/result"
	"alea/internal/run"
)

// eventTally is what an eventReader remembers.
type eventTally struct {
	Runs     int
	Failures failures
	// Misfit describes the first run that succeeded and yet lacks the event's
	// output. Such a run counts as failed.
	Misfit string
}

// eventReader turns runs into margins, and counts them. It is not safe for
// concurrent use.
type eventReader struct {
	eventTally
	event  event
	inputs *law.Joint
}

// values appends the event's output in each run to dst, NaN for a failed one.
func (r *eventReader) values(dst []float64, block *run.Block) []float64 {
	column, misfit := r.event.column(block.Layout)
	for i := range block.Len() {
		value := math.NaN()
		switch {
		case block.Failure(i) != nil:
		case misfit == "":
			value = block.Outputs.Row(i)[column]
		case r.Misfit == "":
			r.Misfit = fmt.Sprintf("run %s %s", block.ID(i), misfit)
		}
		if r.Runs++; math.IsNaN(value - value) {
			value = math.NaN()
			r.Failures.add(r.inputs, block.ID(i), block.Inputs.Row(i), true)
		}
		dst = append(dst, value)
	}
	return dst
}

// margins appends the margin of each run to dst, NaN for a failed one.
func (r *eventReader) margins(dst []float64, block *run.Block) []float64 {
	start := len(dst)
	dst = r.values(dst, block)
	for i := start; i < len(dst); i++ {
		dst[i] = r.event.margin(dst[i])
	}
	return dst
}

// account writes the counts and the warning about failed runs. It returns why
// the numbers must be withheld, or nothing.
func (r *eventReader) account(found *result.Analysis, planned int, maxFailed float64) (reason string) {
	found.Runs, found.Failed = r.Runs, r.Failures.Runs
	if found.Failed > 0 {
		found.Warnf("%d of %d runs failed: %s", found.Failed, found.Runs, r.Failures.describe(r.inputs))
	}
	return r.withheld(planned, maxFailed)
}

// withheld says why the failed runs leave no number to give, or nothing.
func (r *eventReader) withheld(planned int, maxFailed float64) (reason string) {
	failed := r.Failures.Runs
	share := float64(failed) / float64(planned)
	switch {
	case failed == 0 || failed < r.Runs && share <= maxFailed:
		return ""
	case r.Misfit != "":
		return fmt.Sprintf("%d of %d runs give no value for the event: %s", failed, r.Runs, r.Misfit)
	case failed == r.Runs:
		return fmt.Sprintf("all %d runs failed", failed)
	}
	return fmt.Sprintf("%d of %d runs failed (%.3g%%), more than max_failed allows (%.3g%%); mend the runs, or raise max_failed, which repeats no run",
		failed, planned, 100*share, 100*maxFailed)
}
