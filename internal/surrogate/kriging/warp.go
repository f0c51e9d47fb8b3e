package kriging

import (
	"math"
	"slices"
)

// A Warp draws in the margins far from 0, which need no precision and would else set
// the variance everywhere (Snelson, Rasmussen and Ghahramani 2004). It keeps signs.
type Warp struct {
	// Shift puts the limit state between the runs, when some lie exactly on it.
	Shift float64
	// Knee is the margin above which the warp is logarithmic, or 0 for no warp.
	Knee float64
}

// To warps a margin.
func (w Warp) To(margin float64) float64 {
	if w.Knee == 0 {
		return margin - w.Shift
	}
	return w.Knee * math.Asinh((margin-w.Shift)/w.Knee)
}

// From is the inverse of To.
func (w Warp) From(value float64) float64 {
	if w.Knee == 0 {
		return value + w.Shift
	}
	return w.Knee*math.Sinh(min(max(value/w.Knee, -300), 300)) + w.Shift
}

// Apply warps margins. It also returns the logarithm of the Jacobian, by which likelihoods compare.
func (w Warp) Apply(margins []float64) (values []float64, logJacobian float64) {
	for _, margin := range margins {
		if values = append(values, w.To(margin)); w.Knee > 0 {
			logJacobian -= math.Log(math.Hypot(1, (margin-w.Shift)/w.Knee))
		}
	}
	return values, logJacobian
}

// TieShift is midway between the two sides if the output is rounded, and one of its
// steps is the threshold. A smooth output may meet the threshold too, but the values
// next to it do not repeat.
func TieShift(margins []float64) float64 {
	unsafe, safe := math.Inf(-1), math.Inf(1)
	for _, margin := range margins {
		if margin < 0 {
			unsafe = max(unsafe, margin)
		} else {
			safe = min(safe, margin)
		}
	}
	repeats := func(margin float64) bool {
		at := slices.Index(margins, margin)
		return at >= 0 && slices.Contains(margins[at+1:], margin)
	}
	if tied := safe == 0 || unsafe == -math.SmallestNonzeroFloat64; !tied || !repeats(safe) || !repeats(unsafe) {
		return 0
	}
	return safe/2 + unsafe/2
}
