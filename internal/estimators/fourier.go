package estimators

import (
	"math"

	"alea/internal/result"
)

// Fourier is the extended Fourier amplitude test (Saltelli, Tarantola and Chan
// 1999). Along a curve an input swings at a frequency: its harmonics carry its
// first-order variance, and all above half that frequency its total variance.
type Fourier struct {
	frequency, harmonics int
	sines, cosines       []float64
}

// NewFourier prepares for curves of that length.
func NewFourier(length, frequency, harmonics int) Fourier {
	f := Fourier{frequency, harmonics, make([]float64, length), make([]float64, length)}
	for i := range length {
		f.sines[i], f.cosines[i] = math.Sincos(2 * math.Pi * float64(i) / float64(length))
	}
	return f
}

// power is the variance at the frequencies from first to last, by a step.
func (f Fourier) power(curve []float64, first, last, step int) (variance float64) {
	n := len(curve)
	for frequency := first; frequency <= last; frequency += step {
		var sine, cosine float64
		at := 0
		for _, y := range curve {
			sine, cosine = sine+y*f.sines[at], cosine+y*f.cosines[at]
			if at += frequency; at >= n {
				at -= n
			}
		}
		variance += 2 * (sine*sine + cosine*cosine) / float64(n*n)
	}
	return variance
}

// Indices estimates an input's indices from its curves, which differ in their
// phases. The intervals also allow for the test's biases, as the spectrum shows them.
func (f Fourier) Indices(curves [][]float64, confidence float64) (first, total result.Estimate) {
	count, w := len(curves), f.frequency
	all, own, high := make([]pooled, count), make([]pooled, count), make([]pooled, count)
	var folded, edge float64
	for c, curve := range curves {
		for _, y := range curve {
			all[c].add(y)
		}
		upper := f.power(curve, w/4+1, w/2, 1)
		own[c].add(f.power(curve, w, f.harmonics*w, w))
		high[c].add(all[c].scatter()/all[c].count - f.power(curve, 1, w/4, 1) - upper)
		folded, edge = folded+f.power(curve, (f.harmonics+1)*w, (2*f.harmonics-1)*w, w), edge+upper
	}
	// The variance is taken about the mean of all the curves. One curve misses the
	// part that inputs of like frequencies make together.
	share := func(sum float64, left int) float64 {
		y := pooledWithout(all, left)
		return sum * float64(len(f.sines)) / y.scatter()
	}
	firsts, totals := make([]float64, count+1), make([]float64, count+1)
	for left := noneLeftOut; left < count; left++ {
		firsts[left+1], totals[left+1] = share(pooledWithout(own, left).sum, left), share(pooledWithout(high, left).sum, left)
	}
	quantile := student(confidence, float64(count-1))
	first, total = jackknifed(firsts, unscaled, quantile), jackknifed(totals, unscaled, quantile)
	// Where power falls as slowly as after a jump, all that lies beyond an octave
	// is about as much as the octave holds; these multiples leave a margin.
	lost, leaked, m := 3*share(folded, noneLeftOut), 2*share(edge, noneLeftOut), float64(f.harmonics)
	// The multiples of harmonic 2M fold back into the low band, partly at its edge.
	// After a jump they hold at most 1/M² of the input's power.
	hidden := lost/3 + min(2*leaked, 1.5*total.Value/(m*m))
	return Widen(first, leaked/float64(w/2)*m, lost), Widen(total, leaked, hidden)
}

// Widen moves the ends of a share's interval out, though not beyond 0 and 1.
func Widen(share result.Estimate, below, above float64) result.Estimate {
	const rounding = 1e-12
	share.Low, share.High = max(share.Low-below-rounding, 0), min(share.High+above+rounding, 1)
	share.Value = min(max(share.Value, 0), 1)
	return share
}
