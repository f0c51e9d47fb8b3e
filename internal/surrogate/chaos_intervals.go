package surrogate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"alea/internal/random"
	"alea/internal/result"
)

// ChaosEstimates are the moments and indices of the model, as an expansion shows them.
type ChaosEstimates struct {
	Mean, Variance, SD result.Estimate
	// Indices are in the order of Variances.Indices.
	Indices []result.Estimate
}

// ChaosIntervals gives intervals that carry both errors of an expansion: that of its
// coefficients, and the variance that it leaves unexplained.
type ChaosIntervals struct {
	partition *Partition
	key       random.Key
	quantile  float64
	// sum adds up the outputs, and resampled does so for each resample.
	sum       Variances
	resampled []Variances
	// sd and miss are the roots of the outputs' summed variances and squared errors.
	sd, miss float64
}

// NewChaosIntervals prepares for fits on so many runs. With none, the coefficients
// come from a grid, and are not resampled.
func NewChaosIntervals(partition *Partition, runs int, confidence float64, key random.Key) *ChaosIntervals {
	v := &ChaosIntervals{partition: partition, key: key}
	if runs > 0 {
		v.quantile = distuv.StudentsT{Sigma: 1, Nu: float64(runs - 1)}.Quantile((1 + confidence) / 2)
		v.resampled = make([]Variances, min(max((1<<22)/max(len(partition.Sets), runs), 50), 200))
	}
	return v
}

// Add takes in an output, of whose variance the fit misses the share unexplained.
func (v *ChaosIntervals) Add(fit ChaosFit, unexplained float64) ChaosEstimates {
	unexplained = max(unexplained, 1e-18) // rounding, which no residual shows
	own := v.partition.Variances(fit.Expansion)
	mean, sd, miss := fit.Mean(), own.Unit*math.Sqrt(own.Whole), fit.SD*math.Sqrt(unexplained)
	v.sum.Add(own)
	if fit.SD == 0 {
		none := result.Interval(0, 0, 0, 0)
		return ChaosEstimates{result.Interval(mean, mean, mean, 0), none, none, v.indices(own, nil, 0)}
	}
	v.sd, v.miss = math.Hypot(v.sd, fit.SD), math.Hypot(v.miss, miss)
	var e ChaosEstimates
	if v.resampled == nil {
		// Neither the mean nor the sd can be further off than the root mean square error.
		e.Mean, e.SD = result.Interval(mean, mean-miss, mean+miss, math.NaN()), result.Interval(sd, max(sd-miss, 0), sd+miss, math.NaN())
		e.Indices = v.indices(own, nil, unexplained)
	} else {
		resampled, meanError, sdError := v.resample(fit, sd, unexplained)
		meanError, sdError = math.Hypot(meanError, fit.SD*fit.Picking.MeanMove), math.Hypot(sdError, fit.SD*fit.Picking.SDMove)
		lacking := fit.SD * math.Sqrt(max(unexplained, fit.Picking.Shortfall))
		e.Mean = result.Interval(mean, mean-v.quantile*meanError, mean+v.quantile*meanError, meanError)
		e.SD = result.Interval(sd, max(sd-v.quantile*sdError, 0), math.Hypot(sd+v.quantile*sdError, lacking), sdError)
		e.Indices = v.indices(own, resampled, unexplained)
	}
	e.Variance = result.Interval(sd*sd, e.SD.Low*e.SD.Low, e.SD.High*e.SD.High, 2*sd*e.SD.Stderr)
	return e
}

// resample gives every output the same signs, which keeps their correlation. The
// leave-one-out errors are scaled up to the worst error that was measured.
func (v *ChaosIntervals) resample(fit ChaosFit, sd, unexplained float64) (resampled []Variances, meanError, sdError float64) {
	scale, signs := fit.SD, make([]float64, len(fit.Predicted))
	if unexplained > fit.LeftOut && fit.LeftOut > 0 {
		scale *= math.Sqrt(unexplained / fit.LeftOut)
	}
	for r := range v.resampled {
		key := v.key.Derive(r)
		for i := range signs {
			signs[i] = float64(key.Bits(i)&2) - 1
		}
		shift, moved := fit.shift(signs), Expansion{fit.Terms, slices.Clone(fit.Coefficients)}
		addMultiple(moved.Coefficients, scale, shift)
		variances := v.partition.Variances(moved)
		v.resampled[r].Add(variances)
		resampled = append(resampled, variances)
		meanError, sdError = math.Hypot(meanError, scale*shift[0]), math.Hypot(sdError, variances.Unit*math.Sqrt(variances.Whole)-sd)
	}
	root := math.Sqrt(float64(len(resampled)))
	return resampled, meanError / root, sdError / root
}

// Aggregated returns the indices over all the outputs that were added.
func (v *ChaosIntervals) Aggregated() []result.Estimate {
	return v.indices(v.sum, v.resampled, (v.miss/v.sd)*(v.miss/v.sd))
}

// indices widens each bootstrap interval by the unexplained variance, of which none
// or all may belong to the index. Without resamples it uses that an index is the
// squared sine of an angle, which moves no more than the expansion is off the model.
func (v *ChaosIntervals) indices(variances Variances, resampled []Variances, unexplained float64) []result.Estimate {
	const rounding = 1e-14
	values := variances.Indices()
	if variances.Whole == 0 {
		return slices.Repeat([]result.Estimate{result.Undefined("")}, len(values))
	}
	squares := make([]float64, len(values))
	for _, other := range resampled {
		for i, value := range other.Indices() {
			squares[i] += (value - values[i]) * (value - values[i]) / float64(len(resampled))
		}
	}
	unexplained = min(unexplained, 1)
	estimates := make([]result.Estimate, len(values))
	for i, value := range values {
		value = min(value, 1)
		stderr := math.Sqrt(squares[i])
		low, high := (value-v.quantile*stderr)*(1-unexplained), (value+v.quantile*stderr)*(1-unexplained)+unexplained
		if resampled == nil {
			angle, off := math.Asin(math.Sqrt(value)), math.Asin(math.Sqrt(unexplained))
			low, high, stderr = math.Pow(math.Sin(max(angle-off, 0)), 2), math.Pow(math.Sin(min(angle+off, math.Pi/2)), 2), math.NaN()
		}
		estimates[i] = result.Interval(value, max(low-rounding, 0), min(max(high, value)+rounding, 1), stderr)
	}
	return estimates
}
