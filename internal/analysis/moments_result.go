package analysis

import (
	"math"
	"slices"

	"alea/internal/estimators"
	"alea/internal/plan"
	"alea/internal/result"
)

const (
	// constantRuns is how long a stopping test waits for a constant output to vary.
	constantRuns = 1024
	// exactGain is the gain beyond which an error is only rounding.
	exactGain = 1e22
	// strayControl is how many standard errors a control may lie from its stated mean.
	strayControl = 5
)

// conditions returns the result without its estimates, and why they must be
// withheld, if they must.
func (r *momentsRun) conditions(planned int) (found *result.Analysis, withheld string) {
	found = &result.Analysis{
		Method: "moments", State: result.Finished, Warnings: append([]string{}, r.Cost().Notes...),
		Confidence: r.confidence, Sampler: r.sampling.Kind, Interval: estimators.Replicates,
	}
	if found.Reduction = r.reduction.kind; r.sampling.Kind == plan.Random {
		found.Interval = estimators.Delta
	}
	streams := 1
	if r.reduction.kind == reduceAntithetic {
		streams = 2
	}
	withheld = r.reader.account(found, streams, planned, r.maxFailed)
	found.Samples *= streams
	found.Runs += r.pilot.Rows
	found.Failed += r.pilot.Failures.Runs
	if r.reduction.neyman {
		for _, count := range r.visits {
			found.Allocation = append(found.Allocation, float64(count)/float64(len(r.strata.Cycle)))
		}
	}
	return found, withheld
}

// estimate returns what the rows read so far show, out of those planned, and
// whether the stopping test is settled. That ignores max_failed, so that raising
// it never calls for another run.
func (r *momentsRun) estimate(planned int) (found *result.Analysis, settled bool) {
	found, withheld := r.conditions(planned)
	if r.reader.complete() < minSamples {
		if r.reader.Rows == planned {
			found.Reason = withheld
		}
		return found, true
	}
	outputs := r.sums.Estimate(r.confidence)
	if found.Reason = withheld; withheld == "" {
		r.report(found, outputs)
	}
	return found, !slices.ContainsFunc(outputs, r.imprecise)
}

func (r *momentsRun) imprecise(output estimators.MomentOutput) bool {
	mean := output.Mean
	if output.Constant {
		return r.sums.Runs < constantRuns
	}
	return !mean.HasInterval() || r.stopWidth > 0 && mean.High-mean.Low >= r.stopWidth ||
		r.stopCov > 0 && mean.Stderr > r.stopCov*math.Abs(mean.Value)
}

func (r *momentsRun) report(found *result.Analysis, outputs []estimators.MomentOutput) {
	var constants, worse []string
	for i, name := range r.reader.Shape[:len(r.outputs)].Components() {
		output := outputs[i]
		o := &result.Output{Mean: withReason(output.Mean), Variance: withReason(output.Variance), SD: withReason(output.SD)}
		found.Outputs.Add(name, o)
		if output.Constant {
			constants = append(constants, name)
			continue
		}
		o.Percentiles = r.percentiles(i)
		if r.reduction.kind == "" || !output.Mean.HasInterval() {
			continue
		}
		o.ReducedVariance, o.Gain = new(result.Value(output.Mean.Stderr*output.Mean.Stderr*float64(r.sums.Runs))), new(result.Value(output.Gain))
		if output.Gain > exactGain {
			o.Gain = new(result.Undefined("the reduction leaves no error in the mean but rounding"))
		}
		if r.reduction.kind == reduceControl {
			o.ControlCoefficient = new(result.Value(output.Coefficient))
		}
		if output.Gain < 2.0/3 {
			worse = append(worse, name)
		}
	}
	warnOf(found, constants, "no spread for %s in %d runs: %s; if they do, a rare value may have been missed", r.sums.Runs, reasonConstant)
	warnOf(found, worse, "the reduction makes the mean of %s less precise than independent runs would")
	switch {
	case !(math.Abs(r.sums.ControlScore()) > strayControl):
	case r.reduction.kind == reduceControl:
		found.Warnf("the control averages over %d standard errors away from its stated mean, %g; if that mean is wrong, so are the results", strayControl, r.reduction.controlMean)
	default:
		found.Warnf("the weights average far from 1, so the laws drawn from miss much of the inputs' own; the results hold only if the outputs are constant there")
	}
}

// withReason explains a missing interval.
func withReason(estimate result.Estimate) *result.Estimate {
	if estimate.Defined() && !estimate.HasInterval() {
		estimate = result.Value(estimate.Value)
		estimate.Reason = reasonNoWidth
	}
	return &estimate
}

func (r *momentsRun) percentiles(output int) []float64 {
	if len(r.preview) == 0 || output >= len(r.preview[0]) {
		return nil
	}
	values, percentiles := make([]float64, len(r.preview)), make([]float64, 101)
	for i, kept := range r.preview {
		values[i] = kept[output]
	}
	slices.Sort(values)
	for i := range percentiles {
		percentiles[i] = values[(i*(len(values)-1)+50)/100]
	}
	return percentiles
}
