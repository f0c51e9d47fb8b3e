package kriging

import (
	"math"
	"slices"

	"alea/internal/vector"
)

// A box bounds the logarithms of the parameters.
type box struct{ low, high []float64 }

func (b box) clamp(x []float64) []float64 {
	for i := range x {
		x[i] = min(max(x[i], b.low[i]), b.high[i])
	}
	return x
}

// pin clears the parts of v along which the gradient presses x against the box.
func (b box) pin(v, x, gradient []float64) []float64 {
	for i := range v {
		if x[i] <= b.low[i] && gradient[i] >= 0 || x[i] >= b.high[i] && gradient[i] <= 0 {
			v[i] = 0
		}
	}
	return v
}

// descend lowers the deviance from x, by projected BFGS steps (Bertsekas 1982).
func (b box) descend(l *likelihood, x []float64, steps int) ([]float64, float64) {
	// A gain in log-likelihood this small is far below its sampling error.
	const negligible = 0.01
	x = b.clamp(slices.Clone(x))
	value := l.value(x)
	if steps == 0 || math.IsInf(value, 1) {
		return x, value
	}
	gradient, inverse := l.gradient(), newRows(len(x), len(x))
	for i := range inverse {
		inverse[i][i] = 4 / float64(len(l.slopes)+4)
	}
	inverse[len(x)-1][len(x)-1] *= 8 // the likelihood is flatter in the nugget
	for idle := 0; steps > 0 && idle < 2; steps-- {
		direction := b.pin(times(inverse, b.pin(slices.Clone(gradient), x, gradient)), x, gradient)
		next, lower := b.backtrack(l, x, direction, value)
		if next == nil {
			break
		}
		if idle++; value-lower > negligible {
			idle = 0
		}
		nextGradient := l.gradient()
		step, change := slices.Clone(next), slices.Clone(nextGradient)
		vector.AddScaled(step, -1, x)
		vector.AddScaled(change, -1, gradient)
		for i := range change {
			if step[i] == 0 {
				change[i] = 0
			}
		}
		updateInverse(inverse, step, change)
		x, value, gradient = next, lower, nextGradient
	}
	return x, value
}

// backtrack returns a point against the direction with a lower value, or nil.
func (b box) backtrack(l *likelihood, x, direction []float64, value float64) ([]float64, float64) {
	const longest, tries = 2, 6
	length := min(1, longest/max(slices.Max(direction), -slices.Min(direction), 1))
	for range tries {
		next := slices.Clone(x)
		vector.AddScaled(next, -length, direction)
		if lower := l.value(b.clamp(next)); lower < value {
			return next, lower
		}
		length /= 3
	}
	return nil, value
}

func times(matrix [][]float64, v []float64) []float64 {
	product := make([]float64, len(matrix))
	for i, row := range matrix {
		product[i] = vector.Dot(row, v)
	}
	return product
}

// updateInverse is BFGS's update of the inverse Hessian. Where the function is not
// convex it lengthens the steps instead.
func updateInverse(inverse [][]float64, step, change []float64) {
	curvature := vector.Dot(step, change)
	if !(curvature > 1e-10) {
		for _, row := range inverse {
			vector.AddScaled(row, 1, row)
		}
		return
	}
	mapped := times(inverse, change)
	along := (1 + vector.Dot(change, mapped)/curvature) / curvature
	for i, row := range inverse {
		vector.AddScaled(row, along*step[i]-mapped[i]/curvature, step)
		vector.AddScaled(row, -step[i]/curvature, mapped)
	}
}
