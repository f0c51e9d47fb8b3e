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

// Indices estimates each input's indices from an output along the curves, which
// come input by input in each replicate. The intervals also allow for the test's
// biases, as the spectrum shows them.
func (f Fourier) Indices(y []float64, inputs int, confidence float64) (first, total []result.Estimate) {
	length := len(f.sines)
	all, curves := make([]pooled, len(y)/(inputs*length)), make([][][]float64, inputs)
	for c := range len(all) * inputs {
		curve := y[c*length : (c+1)*length]
		curves[c%inputs] = append(curves[c%inputs], curve)
		for _, value := range curve {
			all[c/inputs].add(value)
		}
	}
	// The variance is that of all the curves together. On one alone it is far off
	// when slow inputs share a frequency.
	share := func(power float64, left int) float64 {
		return power * float64(inputs*length) / pooledWithout(all, left).scatter()
	}
	first, total = make([]result.Estimate, inputs), make([]result.Estimate, inputs)
	for input := range inputs {
		first[input], total[input] = f.indicesOf(curves[input], share, confidence)
	}
	return first, total
}

// indicesOf is for one input. Share turns a power, summed over the replicates but
// the one left out, into a share of the variance.
func (f Fourier) indicesOf(curves [][]float64, share func(power float64, left int) float64, confidence float64) (first, total result.Estimate) {
	count, w := len(curves), f.frequency
	own, high := make([]pooled, count), make([]pooled, count)
	var folded, edge float64
	for c, curve := range curves {
		var all pooled
		for _, y := range curve {
			all.add(y)
		}
		upper := f.power(curve, w/4+1, w/2, 1)
		own[c].add(f.power(curve, w, f.harmonics*w, w))
		high[c].add(all.scatter()/all.count - f.power(curve, 1, w/4, 1) - upper)
		folded, edge = folded+f.power(curve, (f.harmonics+1)*w, (2*f.harmonics-1)*w, w), edge+upper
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
