package analysis

import (
	"math"

	"alea/internal/law"
)

// A krigingAxis is one coordinate of a kriging, made from one input.
type krigingAxis struct {
	name  string
	input int
	// label, unless it is -1, makes the axis 1 for that text of a choice, and else 0.
	label int
	// knee, unless it is 0, makes the axis logarithmic above it.
	knee          float64
	centre, scale float64
}

// krigingAxes leaves out the seeds, whose effect is noise, for the nugget.
func krigingAxes(inputs *law.Joint) (axes []krigingAxis) {
	for _, position := range inputs.Varying() {
		input := inputs.Inputs()[position]
		switch {
		case isSeed(input):
		case len(input.Labels) <= 2:
			axes = append(axes, krigingAxis{name: input.Name, input: position, label: -1, knee: knee(input), scale: 1})
		default:
			for label, text := range input.Labels {
				axes = append(axes, krigingAxis{name: input.Name + "=" + text, input: position, label: label, scale: 1})
			}
		}
	}
	return axes
}

// knee is far below the values of a law that spreads evenly over decades, and 0 for
// any other. On a linear axis most of its runs would crowd at one end.
func knee(input law.Input) float64 {
	if input.Hierarchical() || law.IsDiscrete(input.Law) {
		return 0
	}
	at := func(u float64) float64 { return input.Law.Quantile(law.Phi(u)) }
	low, median, high := at(-1.645), at(0), at(1.645)
	if low > 0 && high > 10*low && math.Abs(math.Log(median/low)/math.Log(high/low)-0.5) < 0.05 {
		return low / 100
	}
	return 0
}

func (a krigingAxis) of(point []float64) float64 {
	x := point[a.input]
	switch {
	case a.label >= 0 && x == float64(a.label):
		return 1
	case a.label >= 0:
		return 0
	case a.knee > 0:
		x = math.Asinh(x / a.knee)
	}
	return (x - a.centre) / a.scale
}

// standardise gives a new axis a mean of 0 and a standard deviation of 1 over the
// points. It reports whether they vary along it.
func (a *krigingAxis) standardise(points [][]float64) bool {
	if a.label >= 0 {
		return true
	}
	var shift, sd float64
	origin, count := a.of(points[0]), float64(len(points))
	for _, point := range points {
		shift += (a.of(point) - origin) / count
	}
	for _, point := range points {
		sd = math.Hypot(sd, (a.of(point)-origin-shift)/math.Sqrt(count))
	}
	if a.centre, a.scale = origin+shift, sd; sd == 0 {
		a.scale = math.Inf(1) // the fit knows nothing of it
	}
	return sd > 0
}

func onAxes(axes []krigingAxis, point []float64) []float64 {
	coordinates := make([]float64, len(axes))
	for i, axis := range axes {
		coordinates[i] = axis.of(point)
	}
	return coordinates
}
