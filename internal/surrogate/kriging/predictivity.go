package kriging

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"alea/internal/result"
)

// Predictivity is Q², with an interval by the delta method on the logarithm of 1 - Q².
func Predictivity(values, errors []float64, confidence float64) result.Estimate {
	n, span := float64(len(values)), slices.Max(values)-slices.Min(values)
	var shift, missed, total, variance float64
	for _, y := range values {
		shift += (y - values[0]) / n
	}
	squares := func(i int) (float64, float64) {
		e, y := errors[i]/span, (values[i]-values[0]-shift)/span
		return e * e, y * y
	}
	for i := range values {
		e, y := squares(i)
		missed, total = missed+e, total+y
	}
	for i := 0; missed > 0 && i < len(values); i++ {
		e, y := squares(i)
		variance += (e/missed - y/total) * (e/missed - y/total)
	}
	share, stderr := missed/total, math.Sqrt(variance)
	factor := math.Exp(mathext.NormalQuantile((1+confidence)/2) * stderr)
	return result.Interval(1-share, 1-share*factor, 1-share/factor, share*stderr)
}
