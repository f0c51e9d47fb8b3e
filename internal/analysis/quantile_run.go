package analysis

import (
	"context"
	"math"

	"alea/internal/estimators"
	"alea/internal/result"
	"alea/internal/run"
)

const (
	// narrowEvery is the number of runs between two narrowings of the windows.
	narrowEvery = 4096
	// firstLeeway is how many standard deviations of a rank the windows keep on
	// each side. Chance never passes it, but a burst of failed runs can.
	firstLeeway = 20
)

// quantileRun is a quantile analysis under way.
type quantileRun struct {
	*quantile
	reader rowReader
	// windows has, for each output component, one for each of centres.
	windows []estimators.OrderWindow
	leeway  float64
	saver   saver
}

// quantileCheckpoint is the state of a quantileRun between two runs.
type quantileCheckpoint struct {
	Tally   tally
	Windows []estimators.OrderWindow
}

// Run implements Method.
func (q *quantile) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	_, request := q.randomSample()
	for leeway := float64(firstLeeway); ; leeway *= firstLeeway {
		r := &quantileRun{quantile: q, reader: q.newRowReader(), leeway: leeway}
		r.saver = saver{Checkpoints: session.Checkpoints, key: r.checkpointKey()}
		r.restore()
		request.Span = run.Span{First: r.reader.Rows, End: q.samples}
		err := session.Evaluate(ctx, request, r.consume)
		if err == nil {
			err = r.save()
		}
		// If the windows have lost a rank, wider ones read the same runs again.
		if found, exact := r.estimate(err == nil); exact || err != nil {
			return found, err
		}
	}
}

// centres are the levels near which order statistics are needed. The first is that
// of the quantile, and the last two those of a tolerance interval.
func (q *quantile) centres() []float64 {
	if q.side == sideBoth {
		return []float64{q.level, (1 - q.level) / 2, (1 + q.level) / 2}
	}
	return []float64{q.level}
}

// checkpointKey leaves out the size of the sample, so that a larger one goes on
// from the end of a smaller.
func (r *quantileRun) checkpointKey() string {
	return checkpointKey("quantile1", r.centres(), r.leeway, r.outputs, r.problem.Outputs)
}

func (r *quantileRun) restore() {
	var state quantileCheckpoint
	if r.saver.load(&state) && state.Tally.Rows <= r.samples &&
		state.Tally.Failures.fits(r.problem.Inputs) && len(state.Windows) == state.Tally.Shape.Width()*len(r.centres()) {
		r.reader.tally, r.windows, r.saver.rows = state.Tally, state.Windows, state.Tally.Rows
	}
}

func (r *quantileRun) save() error {
	return r.saver.save(r.reader.Rows, quantileCheckpoint{r.reader.tally, r.windows})
}

func (r *quantileRun) consume(blocks []run.Block) error {
	if err := r.reader.read(blocks, r.add); err != nil || !r.saver.Due() {
		return err
	}
	return r.save()
}

func (r *quantileRun) add(_ int, values []float64) error {
	for len(r.windows) < len(values)*len(r.centres()) {
		r.windows = append(r.windows, estimators.NewOrderWindow())
	}
	perOutput := len(r.windows) / len(values)
	for w := range r.windows {
		r.windows[w].Add(values[w/perOutput])
	}
	if r.reader.complete()%narrowEvery == 0 {
		r.narrow()
	}
	return nil
}

// narrow keeps the ranks that may yet be needed, with the failed runs on either side.
func (r *quantileRun) narrow() {
	n, failed, centres := float64(r.reader.Rows), float64(r.reader.dropped()), r.centres()
	for w := range r.windows {
		level := centres[w%len(centres)]
		margin := r.leeway * (math.Sqrt(n*level*(1-level)+failed) + 10)
		r.windows[w].Narrow(int(n*level-failed-margin), int(n*level+margin))
	}
}
