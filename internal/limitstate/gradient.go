package limitstate

import (
	"math"
	"slices"
)

const (
	// The steps of finite differences, in standard deviations. Beyond forwardStep
	// they are central.
	leastStep, forwardStep, greatestStep = 1e-4, 0.01, 0.5
	// stepsPerBlur keeps the error that noise gives a gradient to about 0.3%.
	stepsPerBlur = 500
)

// gradient returns nil if there is none to be had. The blur is the noise as a
// distance, and the slant the angle by which it may turn the gradient.
func (w *walker) gradient() (gradient []float64, blur, slant float64) {
	for range 6 {
		gradient = w.differences()
		slope := norm(gradient)
		if !(slope > 0) || math.IsInf(slope, 0) {
			if w.widen() {
				continue
			}
			break
		}
		used := w.step
		blur = w.search.noise / slope
		spread := blur * math.Sqrt(float64(len(w.u)))
		w.step = min(max(stepsPerBlur*spread, w.floor), greatestStep)
		if w.step > 3*used {
			continue
		}
		if slant = spread / used; slant > 0.2 {
			break
		}
		return gradient, blur, slant
	}
	return nil, 0, 0
}

// widen lengthens the step of the differences for good, and reports whether it could.
func (w *walker) widen() bool {
	if w.step >= greatestStep {
		return false
	}
	w.step = min(30*w.step, greatestStep)
	w.floor = w.step
	return true
}

// differences takes the other side where a run fails.
func (w *walker) differences() []float64 {
	dimension, central := len(w.u), w.step > forwardStep
	neighbour := func(axis int, step float64) []float64 {
		point := slices.Clone(w.u)
		point[axis] += step
		return point
	}
	var points [][]float64
	for axis := range dimension {
		points = append(points, neighbour(axis, w.step))
	}
	for axis := 0; central && axis < dimension; axis++ {
		points = append(points, neighbour(axis, -w.step))
	}
	margins := w.ask(points...)
	above, below := margins[:dimension], margins[dimension:]
	if !central {
		below, points = slices.Repeat([]float64{math.NaN()}, dimension), nil
		var axes []int
		for axis, margin := range above {
			if math.IsNaN(margin) {
				axes, points = append(axes, axis), append(points, neighbour(axis, -w.step))
			}
		}
		if len(points) > 0 {
			for i, margin := range w.ask(points...) {
				below[axes[i]] = margin
			}
		}
	}
	gradient := make([]float64, dimension)
	for axis := range gradient {
		switch {
		case math.IsNaN(below[axis]):
			gradient[axis] = (above[axis] - w.margin) / w.step
		case math.IsNaN(above[axis]):
			gradient[axis] = (w.margin - below[axis]) / w.step
		default:
			gradient[axis] = (above[axis] - below[axis]) / (2 * w.step)
		}
	}
	return gradient
}
