package analysis

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"alea/internal/estimators"
	"alea/internal/formula"
	"alea/internal/plan"
	"alea/internal/random"
	"alea/internal/result"
	"alea/internal/run"
)

// The subsample for plots has at most so many runs, of so many outputs.
const previewRuns, previewOutputs = 2000, 50

// momentsRun is a moments analysis under way.
type momentsRun struct {
	*moments
	session       Session
	reader, pilot rowReader
	// sums is nil until a complete row has shown how many outputs there are.
	sums    *estimators.Moments
	preview [][]float64
	saver   saver

	strata plan.Strata
	// visits counts each stratum's runs in the cycle.
	visits []int
	// biased lists, in order, the inputs that are drawn from other laws.
	biased  []int
	control *formula.Program
	values  []float64
}

// momentsCheckpoint is the state of a momentsRun between two rows.
type momentsCheckpoint struct {
	Tally   tally
	Sums    estimators.MomentSums
	Preview [][]float64
}

// unusableDraw says why a run cannot be weighed, which ends the analysis.
type unusableDraw struct{ error }

// Run implements Method.
func (m *moments) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	r := &momentsRun{moments: m, session: session, biased: slices.Sorted(maps.Keys(m.reduction.others))}
	r.reader = rowReader{inputs: m.problem.Inputs, selectors: slices.Concat(m.outputs, m.reduction.reads)}
	rows := m.rows()
	if !rows.stops {
		session.Expect(m.Cost().Runs)
	}
	if err := r.allot(ctx); err != nil {
		found, _ := r.estimate(rows.Size)
		return settleState(found, err)
	}
	request, cycle := r.request(rows.Sampler), len(r.strata.Cycle)
	var test []any // a state stands for the stopping tests that it has passed
	if rows.stops {
		request.Ahead, test = rows.Size*cycle, []any{m.stopWidth, m.stopCov, m.confidence, rows.Replicates, m.reduction.coefficient}
	}
	r.saver = saver{Checkpoints: session.Checkpoints, key: checkpointKey("moments1", request.Streams, m.outputs, m.problem.Outputs, m.reduction.controlKey(), test)}
	r.restore(rows.Size * cycle)
	for end := rows.stage((r.reader.Rows + cycle - 1) / cycle); ; end = rows.stage(end + 1) {
		request.Span = run.Span{First: r.reader.Rows, End: end * cycle}
		err := session.Evaluate(ctx, request, r.consume)
		if unusable, is := errors.AsType[unusableDraw](err); is {
			found, _ := r.conditions(end * cycle)
			found.State, found.Reason = result.Inconclusive, unusable.Error()
			return found, nil
		}
		found, settled := r.estimate(end * cycle)
		if err == nil && !settled && end < rows.Size {
			continue
		}
		if err == nil {
			err = r.save()
		}
		if err == nil && found.Reason == "" && rows.stops && !settled {
			found.Warnf("some means are still less precise than stop asks after %d runs, the most that samples and max_runs allow; raise them to go on", found.Runs)
		}
		return settleState(found, err)
	}
}

func (r reduction) controlKey() string {
	if r.control == nil {
		return ""
	}
	return fmt.Sprint(r.control, " ", r.controlMean)
}

func (r *momentsRun) request(sampler plan.Sampler) Request {
	switch inputs := r.problem.Inputs; r.reduction.kind {
	case reduceAntithetic:
		return requestOf(sampler.A(inputs), sampler.Antithetic(inputs))
	case reduceStratified:
		return requestOf(sampler.Stratified(inputs, r.strata))
	case reduceImportance:
		return requestOf(sampler.Biased(inputs, r.reduction.others))
	default:
		return requestOf(sampler.A(inputs))
	}
}

// newSums is for the outputs of a shape, but for those that only the control reads.
func (r *momentsRun) newSums(shape run.Layout) *estimators.Moments {
	spec := momentSpec(r.sampling.Sampler, r.reduction.kind == "")
	spec.Fixed, spec.Coefficient = !math.IsNaN(r.reduction.coefficient), r.reduction.coefficient
	spec.Weighted = r.reduction.kind == reduceImportance
	r.values = make([]float64, shape[:len(r.outputs)].Width())
	return estimators.NewMoments(len(r.values), spec)
}

func (r *momentsRun) restore(size int) {
	var state momentsCheckpoint
	if !r.saver.load(&state) || state.Tally.Rows > size ||
		!state.Tally.Failures.fits(r.problem.Inputs) || len(state.Tally.Shape) != len(r.reader.selectors) {
		return
	}
	if sums := r.newSums(state.Tally.Shape); sums.Restore(state.Sums) {
		r.sums, r.preview, r.reader.tally, r.saver.rows = sums, state.Preview, state.Tally, state.Tally.Rows
	}
}

func (r *momentsRun) save() error {
	if r.sums == nil {
		return nil
	}
	return r.saver.save(r.reader.Rows, momentsCheckpoint{r.reader.tally, r.sums.MomentSums, r.preview})
}

func (r *momentsRun) consume(blocks []run.Block) error {
	err := r.reader.read(blocks, func(index int, values []float64) error { return r.add(blocks, index, values) })
	if err != nil || !r.saver.Due() {
		return err
	}
	return r.save()
}

func (r *momentsRun) add(blocks []run.Block, index int, values []float64) error {
	if r.sums == nil {
		r.sums = r.newSums(r.reader.Shape)
	}
	draw, err := r.weigh(&blocks[0], index, values)
	if err != nil {
		return unusableDraw{err}
	}
	for stream := range blocks {
		for output := range r.values {
			r.values[output] = values[output*len(blocks)+stream]
		}
		if r.reduction.kind != reduceImportance && !r.reduction.neyman {
			r.keepPreview()
		}
		r.sums.Add(index/len(r.strata.Cycle), draw, r.values)
	}
	return nil
}

// weigh says how the run at an index counts.
func (r *momentsRun) weigh(block *run.Block, index int, values []float64) (draw estimators.Draw, err error) {
	draw, point := plainDraw, block.Inputs.Slice(index-block.First, index-block.First+1)
	switch r.reduction.kind {
	case reduceStratified:
		draw.Mass = 1 / float64(r.visits[r.strata.Cycle[index%len(r.strata.Cycle)]])
		draw.Weight = draw.Mass
	case reduceImportance:
		logRatio := 0.0
		for _, input := range r.biased {
			x := point.Values[input]
			logRatio += r.problem.Inputs.Inputs()[input].Law.LogDensity(x) - r.reduction.others[input].Law.LogDensity(x)
		}
		// The weights have mean 1. As a control they make the estimate follow a shift
		// of the output, at no cost in variance (Hesterberg 1995).
		draw.Weight = math.Exp(logRatio)
		draw.Control = draw.Weight - 1
	case reduceControl:
		draw.Control, err = r.controlAt(point, values)
	}
	if err == nil && math.IsNaN(draw.Control-draw.Control) {
		err = fmt.Errorf("reduction %s gives no finite number at point %d of the sample, where the inputs are %.6g", r.reduction.kind, index+1, point.Values)
	}
	return draw, err
}

// controlAt binds the control at its first use, when the lengths of vectors are known.
func (r *momentsRun) controlAt(point run.Matrix, values []float64) (deviation float64, err error) {
	if r.control == nil {
		scope, column := formula.Columns(r.problem.Inputs.Names()), len(r.values)
		for _, output := range r.reader.Shape[len(r.outputs):] {
			scope[output.Name] = formula.Place{Matrix: 1, Column: column, Length: output.Length}
			column += output.Width()
		}
		if r.control, err = r.reduction.control.Bind(scope); err != nil {
			return 0, fmt.Errorf("control: %w", err)
		}
	}
	value := run.NewMatrix(1, 1)
	r.control.Eval(value, 0, point, run.Matrix{Rows: 1, Columns: len(values), Values: values})
	return value.Values[0] - r.reduction.controlMean, nil
}

// keepPreview keeps a uniform subsample of the runs (Vitter 1985).
func (r *momentsRun) keepPreview() {
	values, seen := r.values[:min(len(r.values), previewOutputs)], r.sums.Runs
	if seen < previewRuns {
		r.preview = append(r.preview, slices.Clone(values))
	} else if slot := random.Key(1).Below(seen, seen+1); slot < len(r.preview) {
		copy(r.preview[slot], values)
	}
}
