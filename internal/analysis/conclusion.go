package analysis

import (
	"fmt"
	"strings"

	"alea/internal/result"
)

// Why an estimate lacks a value or an interval.
const (
	reasonConstant = "the output does not vary; check that the inputs reach the model, through its template or command"
	reasonNoIndex  = "too few rows differ in this output; raise samples"
	reasonNoWidth  = "too few rows differ to give an interval; raise samples"
)

// settleState gives a result its state, which is inconclusive if it has a reason. With
// an error, what it lacks may yet come.
func settleState(found *result.Analysis, err error) (*result.Analysis, error) {
	switch {
	case err != nil:
		found.State, found.Reason = result.Running, ""
	case found.Reason != "":
		found.State = result.Inconclusive
	default:
		found.State = result.Finished
	}
	return found, err
}

// warnOf warns if there are any names. They are the format's first argument.
func warnOf(found *result.Analysis, names []string, format string, others ...any) {
	if len(names) > 0 {
		found.Warnf(format, append([]any{listSome(names)}, others...)...)
	}
}

func warnOfConstants(found *result.Analysis, outputs []string) {
	warnOf(found, outputs, "no indices for %s: %s", reasonConstant)
}

func warnOfUnmoved(found *result.Analysis, outputs []string) {
	warnOf(found, outputs, "no input moved %s at these points; if that is a surprise, check that the inputs reach the model, through its template or command")
}

// listSome keeps a message short when a vector has thousands of components.
func listSome(names []string) string {
	const shown = 5
	if len(names) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
	}
	return strings.Join(names, ", ")
}

// spreadOut keeps at most so many values, evenly spaced, for a plot.
func spreadOut(values []float64, most int) []float64 {
	kept := make([]float64, min(most, len(values)))
	for i := range kept {
		kept[i] = values[i*len(values)/len(kept)]
	}
	return kept
}
