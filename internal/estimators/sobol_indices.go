package estimators

import (
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"alea/internal/result"
)

// Indices are Sobol' indices. One that the rows cannot give is not Defined.
type Indices struct {
	// Pure has, for each set of the design, the share of the variance that is due
	// to all its factors together and to no fewer: the first-order indices, then
	// the interactions.
	Pure []result.Estimate
	// Total has each factor's total index.
	Total []result.Estimate
}

// SobolOutput is what the rows say of one output.
type SobolOutput struct {
	// Constant says that the output varies by no more than rounding.
	Constant       bool
	Mean, Variance result.Estimate
	Indices
}

// Estimate returns the indices of each output, and those aggregated over the
// outputs that vary (Gamboa et al. 2013). It needs two rows.
func (s *Sobol) Estimate(estimator Estimator, confidence float64) (outputs []SobolOutput, aggregated Indices) {
	intervals := s.means.Intervals(confidence)
	largest := leastExponent
	for output, scale := range s.scales {
		found := SobolOutput{Constant: scale.constant(), Mean: exactly(scale.Shift), Variance: exactly(0)}
		weight := 0.0
		if !found.Constant {
			found.Mean, found.Variance = meanAndVariance(intervals, s.supportOf(output, -1), scale)
			weight, largest = 1, max(largest, scale.Exponent)
		}
		found.Indices = s.indices(intervals, estimator, output, []float64{weight})
		outputs = append(outputs, found)
	}
	if s.outputs == 1 {
		return outputs, outputs[0].Indices
	}
	weights := make([]float64, s.outputs)
	for output, scale := range s.scales {
		if !scale.constant() {
			weights[output] = math.Ldexp(1, 2*(scale.Exponent-largest))
		}
	}
	return outputs, s.indices(intervals, estimator, s.outputs, weights)
}

func exactly(value float64) result.Estimate { return result.Interval(value, value, value, 0) }

// meanAndVariance pools A and B.
func meanAndVariance(intervals *Intervals, support int, scale Scale) (mean, variance result.Estimate) {
	pooledMean := func(u []complex128) complex128 { return (u[meanA] + u[meanB]) * 0.5 }
	estimates := intervals.Estimate(support, pooledMean, func(u []complex128) complex128 {
		return (u[meanAA]+u[meanBB])*0.5 - pooledMean(u)*pooledMean(u)
	})
	mean, variance = estimates[0], estimates[1]
	// The spread about the estimated mean falls short by the variance of that mean.
	// Adding it is Bessel's correction, in a form that holds for any sampler.
	shortfall := 0.0
	if mean.HasInterval() {
		shortfall = mean.Stderr * mean.Stderr
	}
	variance = unscale(variance, math.Ldexp(shortfall, 2*scale.Exponent), 2*scale.Exponent)
	variance.Low = max(variance.Low, 0)
	return unscale(mean, scale.Shift, scale.Exponent), variance
}

// indices estimates those of one output or of the aggregate, given the weight of
// each output's variance.
func (s *Sobol) indices(intervals *Intervals, estimator Estimator, output int, weights []float64) Indices {
	if slices.Max(weights) == 0 {
		undefined := []result.Estimate{result.Undefined("")}
		return Indices{slices.Repeat(undefined, len(s.row.Sets)), slices.Repeat(undefined, s.row.Factors)}
	}
	if s.row.Factors == 1 {
		return Indices{[]result.Estimate{exactly(1)}, []result.Estimate{exactly(1)}}
	}
	var indices Indices
	for set, factors := range s.row.Sets {
		pure := estimator.interaction(len(factors))
		if set >= len(s.row.Mixed) {
			pure = mirroredInteraction
		}
		statistics := []Psi{estimator.index(pure, weights)}
		if len(factors) == 1 {
			statistics = append(statistics, estimator.index(estimator.totalEffect, weights))
		}
		estimates := intervals.Estimate(s.supportOf(output, set), statistics...)
		indices.Pure, indices.Total = append(indices.Pure, estimates[0]), append(indices.Total, estimates[1:]...)
	}
	return indices
}

// index divides a partial variance by the variance, each summed over the outputs
// whose supports u holds one after another.
func (e Estimator) index(partial Psi, weights []float64) Psi {
	return func(u []complex128) complex128 {
		var part, whole complex128
		width := len(u) / len(weights)
		for output, weight := range weights {
			own := u[output*width : (output+1)*width]
			if variance := e.variance(sharedCovariances(own)); weight > 0 && variance != 0 {
				part += complex(weight, 0) * partial(own)
				whole += complex(weight, 0) * variance
			}
		}
		if whole == 0 {
			return cmplx.NaN()
		}
		return part / whole
	}
}

func (e Estimator) totalEffect(u []complex128) complex128 { return e.total(stepCovariances(u, 0)) }

// interaction is a set's closed variance less those of the lower orders, by
// inclusion and exclusion over its subsets (Sobol' 1993).
func (e Estimator) interaction(size int) Psi {
	return func(u []complex128) (sum complex128) {
		for mask := 1; mask < 1<<size; mask++ {
			closed := e.first(stepCovariances(u, mask-1))
			if (size-bits.OnesCount(uint(mask)))%2 == 1 {
				closed = -closed
			}
			sum += closed
		}
		return sum
	}
}

// mirroredInteraction is the covariance of the step from A to E^i with the step
// from B to C^j, which is B with factor j from A. It is Saltelli's (2002) closed
// variance less the two first orders on the same runs, whose errors largely
// cancel; and it is averaged with its twin that swaps i and j.
func mirroredInteraction(u []complex128) complex128 {
	u = u[sharedMoments:]
	return (u[4] - u[0]*u[1] - u[2]*u[3]) * 0.5
}

func sharedCovariances(u []complex128) covariances {
	a, b := u[meanA], u[meanB]
	return covariances{aa: varianceFrom(u[meanAA], a), bb: varianceFrom(u[meanBB], b), ab: u[meanAB] - a*b}
}

// stepCovariances adds those of the nth step in a support.
func stepCovariances(u []complex128, n int) covariances {
	c, step := sharedCovariances(u), u[stepAt(n):]
	d := step[meanD]
	c.dd, c.ad, c.bd = step[meanDD]-d*d, step[meanAD]-u[meanA]*d, step[meanBD]-u[meanB]*d
	return c
}

// varianceFrom gives exactly 0 where the difference is only rounding, as when a
// resample holds one value many times, so that nothing is divided by noise.
func varianceFrom(meanSquare, mean complex128) complex128 {
	if variance := meanSquare - mean*mean; real(variance) > 0x1p-44*real(meanSquare) {
		return variance
	}
	return 0
}
