package fit

import "math"

// triangularLikelihood uses the fact that the mode is one of the values (Oliver
// 1972). From several of them it finds in turn the best ends for the mode, and
// the best mode for the ends.
func triangularLikelihood(s *Sample) []float64 {
	const everyStart, starts = 40, 5
	width := s.most() - s.least()
	atoms := s.mapped(func(x float64) float64 { return (x - s.least()) / width }).atoms
	stride := 1.0
	if len(atoms) > everyStart {
		stride = float64(len(atoms)-1) / (starts - 1)
	}
	var values []float64
	best, tried := math.Inf(-1), make([]bool, len(atoms))
	t := triangle{atoms: atoms, n: s.n}
	for start := 0.0; int(start) < len(atoms); start += stride {
		for mode := int(start); !tried[mode]; {
			tried[mode] = true
			t.fitEnds(mode)
			var likelihood float64
			if mode, likelihood = t.bestMode(); likelihood > best+1e-9 { // a symmetric sample has ties, which rounding must not break
				best, values = likelihood, []float64{s.least() - width*t.below, s.atoms[mode].x, s.most() + width*t.above}
			}
		}
	}
	if values == nil {
		return triangularMoments(s)
	}
	return values
}

// A triangle reaches below 0 and above 1, between which its atoms lie.
type triangle struct {
	atoms           []atom
	n, below, above float64
}

func (t *triangle) fitEnds(mode int) {
	const maxSteps = 100
	peak := t.atoms[mode].x
	for range maxSteps {
		before := t.above
		t.below = t.fitEnd(t.atoms[:mode], 0, peak, t.below, t.above)
		t.above = t.fitEnd(t.atoms[mode+1:], 1, peak, t.above, t.below)
		if math.Abs(t.above-before) < 1e-14 {
			return
		}
	}
}

// fitEnd returns the best overhang past the edge, for the atoms on that side of the peak.
func (t *triangle) fitEnd(side []atom, edge, peak, guess, opposite float64) float64 {
	if len(side) == 0 {
		return 0
	}
	if guess == 0 {
		guess = 1 / t.n
	}
	return positiveRoot(guess, func(overhang float64) float64 {
		pull := 0.0
		for _, a := range side {
			pull += a.weight * math.Abs(peak-a.x) / (math.Abs(a.x-edge) + overhang)
		}
		return t.n*(math.Abs(peak-edge)+overhang)/((1+overhang+opposite)*pull) - 1
	})
}

// bestMode returns the likeliest atom for the mode, and the log likelihood up to a constant.
func (t *triangle) bestMode() (mode int, best float64) {
	falling := make([]float64, len(t.atoms))
	var weight, logs float64
	for i := len(t.atoms) - 1; i >= 0; i-- {
		logHeight := math.Log(1 - t.atoms[i].x + t.above)
		if weight > 0 {
			falling[i] = logs - weight*logHeight
		}
		weight, logs = weight+t.atoms[i].weight, logs+t.atoms[i].weight*logHeight
	}
	weight, logs, best = 0, 0, math.Inf(-1)
	for i, a := range t.atoms {
		logHeight, likelihood := math.Log(a.x+t.below), falling[i]
		if weight > 0 {
			likelihood += logs - weight*logHeight
		}
		if likelihood > best+1e-9 {
			mode, best = i, likelihood
		}
		weight, logs = weight+a.weight, logs+a.weight*logHeight
	}
	return mode, best - t.n*math.Log(1+t.below+t.above)
}
