package analysis

import (
	"fmt"
	"math"
	"slices"

	"alea/internal/law"
	"alea/internal/result"
	"alea/internal/run"
)

// tally is what a rowReader remembers.
type tally struct {
	// Rows counts the rows read, dropped ones included.
	Rows int
	// Shape is that of the selected outputs in the first complete row.
	Shape    run.Layout
	Failures failures
	// Misfits counts the rows dropped for another shape; FirstMisfit describes one.
	Misfits     int
	FirstMisfit string
}

func (t *tally) dropped() int  { return t.Failures.Rows + t.Misfits }
func (t *tally) complete() int { return t.Rows - t.dropped() }

// rowReader turns blocks into rows, a row being the runs of every stream at one
// index. It drops a row whole if any of its runs is unusable.
type rowReader struct {
	tally
	inputs    *law.Joint
	selectors []selector
	// selections has one for each block at hand; they are nearly always the same.
	selections []*selection
	latest     *selection
	values     []float64
}

// read passes each complete row to add, with its index. The values are those of
// each selected output in turn, in the order of the streams.
func (r *rowReader) read(blocks []run.Block, add func(index int, values []float64) error) error {
	r.selections = r.selections[:0]
	for s := range blocks {
		if r.latest == nil || !slices.Equal(r.latest.layout, blocks[s].Layout) {
			r.latest = selectFrom(blocks[s].Layout, r.selectors)
		}
		r.selections = append(r.selections, r.latest)
	}
	shape := r.Shape
	if shape == nil {
		shape = r.selections[0].shape
	}
	misfit, how := r.misfit(shape)
	for i := range blocks[0].Len() {
		r.Rows++
		switch {
		case r.noteFailures(blocks, i):
		case how != "":
			if r.Misfits++; r.Misfits == 1 {
				r.FirstMisfit = fmt.Sprintf("%s %s", blocks[misfit].ID(i), how)
			}
		default:
			r.Shape = shape
			if err := add(blocks[0].First+i, r.gather(blocks, i)); err != nil {
				return err
			}
		}
	}
	return nil
}

// misfit finds the first block at hand that does not have the shape.
func (r *rowReader) misfit(shape run.Layout) (block int, how string) {
	for s, selection := range r.selections {
		if how := selection.misfit(shape); how != "" {
			return s, how
		}
	}
	return 0, ""
}

// noteFailures reports whether any run of row i failed.
func (r *rowReader) noteFailures(blocks []run.Block, i int) (failed bool) {
	for s := range blocks {
		block := &blocks[s]
		if block.Failure(i) != nil || !finite(block.Outputs.Row(i), r.selections[s].columns) {
			r.Failures.add(r.inputs, block.ID(i), block.Inputs.Row(i), !failed)
			failed = true
		}
	}
	return failed
}

func finite(outputs []float64, columns []int) bool {
	for _, column := range columns {
		if !(math.Abs(outputs[column]) <= math.MaxFloat64) {
			return false
		}
	}
	return true
}

func (r *rowReader) gather(blocks []run.Block, i int) []float64 {
	if r.values == nil {
		r.values = make([]float64, r.Shape.Width()*len(blocks))
	}
	for s := range blocks {
		outputs := blocks[s].Outputs.Row(i)
		for output, column := range r.selections[s].columns {
			r.values[output*len(blocks)+s] = outputs[column]
		}
	}
	return r.values
}

// account writes the counts and the warnings about dropped rows. It returns why
// the numbers must be withheld, or nothing.
func (r *rowReader) account(found *result.Analysis, rowRuns, planned int, maxFailed float64) (reason string) {
	found.Runs, found.Failed, found.Samples = r.Rows*rowRuns, r.Failures.Runs, r.complete()
	if r.Failures.Runs > 0 {
		found.Warnf("%d of %d runs failed, so %d of %d rows are dropped, which may bias the estimates: %s",
			r.Failures.Runs, found.Runs, r.Failures.Rows, r.Rows, r.Failures.describe(r.inputs))
	}
	if r.Misfits > 0 {
		found.Warnf("%d of %d rows are dropped for the length of a vector output, which may bias the estimates: run %s",
			r.Misfits, r.Rows, r.FirstMisfit)
	}
	share := float64(r.dropped()) / float64(planned)
	switch {
	case r.complete() < minSamples && r.Misfits > 0:
		return fmt.Sprintf("fewer than %d of %d rows are complete: run %s", minSamples, r.Rows, r.FirstMisfit)
	case r.complete() < minSamples:
		return fmt.Sprintf("fewer than %d of %d rows are complete", minSamples, r.Rows)
	case share > maxFailed:
		return fmt.Sprintf("%d of %d rows are dropped (%.3g%%), more than max_failed allows (%.3g%%); mend the runs, or raise max_failed to accept the bias, which needs no new run",
			r.dropped(), planned, 100*share, 100*maxFailed)
	}
	return ""
}

func appendRow(m *run.Matrix, row []float64) {
	*m = run.Matrix{Rows: m.Rows + 1, Columns: len(row), Values: append(m.Values, row...)}
}

func columnOf(m run.Matrix, column int) []float64 {
	values := make([]float64, m.Rows)
	for i := range values {
		values[i] = m.Row(i)[column]
	}
	return values
}

// whyUnusable explains the rows that were dropped, to a method that needs them all.
func (r *rowReader) whyUnusable(need string) string {
	if r.Failures.Runs == 0 {
		return fmt.Sprintf("run %s, and %s", r.FirstMisfit, need)
	}
	return fmt.Sprintf("%d of the runs failed, and %s: %s", r.Failures.Runs, need, r.Failures.describe(r.inputs))
}
