package limitstate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// probePlaces are uneven, because the rounding of a straight line can be straight
// too at even ones.
var probePlaces = []float64{0, 0.1131731, 0.2718282, 0.3890561, 0.5772157, 0.6931472, 0.8660254, 1}

// ProbePlaces are where to run the model along a line of length 1, for Noise.
func ProbePlaces() []float64 { return slices.Clone(probePlaces) }

// A probe is what some runs along a short line from the origin show.
type probe struct {
	// point is the origin or, if its run failed, the nearest point whose run did not.
	point  []float64
	margin float64
	// noise is the standard deviation of an output's rounding or a solver's error.
	noise float64
	slope float64
}

// probeOrigin measures noise along a line, which grows until the output's rounding
// no longer hides its slope. The probe has no point if every run failed.
func (s *Search) probeOrigin() (probe, error) {
	var found probe
	for attempt, length := range []float64{0.005, 0.1, 2, 2} {
		// Every input moves, and the direction changes in case their effects cancel.
		direction := make([]float64, s.Dimension)
		for i := range direction {
			draw := 2*s.Key.Derive(0).Uniform(attempt*s.Dimension+i) - 1
			direction[i] = draw + math.Copysign(1, draw)
		}
		var points [][]float64
		for _, place := range probePlaces {
			points = append(points, scaled(place*length/norm(direction), direction))
		}
		margins, err := s.Margins(points)
		if err != nil {
			return found, err
		}
		var places, values []float64
		for i, margin := range margins {
			if math.IsNaN(margin) {
				continue
			}
			if found.point == nil {
				found.point, found.margin = points[i], margin
			}
			places, values = append(places, probePlaces[i]), append(values, margin-found.margin)
		}
		if len(values) < 5 {
			continue
		}
		noise, resolved := Noise(places, values)
		found.noise = max(found.noise, noise)
		found.slope = max(found.slope, (slices.Max(values)-slices.Min(values))/length)
		if resolved {
			break
		}
	}
	return found, nil
}

// Noise is the standard deviation of the rounding or the solver's error in at least
// five values along a short line: their scatter about a parabola, after Moré and Wild
// (2011). It is resolved if rounding has left most distinct.
func Noise(places, values []float64) (noise float64, resolved bool) {
	distinct := slices.Compact(slices.Sorted(slices.Values(values)))
	// A few rounded values may lie on a parabola by chance.
	return max(scatter(places, values), quantum(distinct)/math.Sqrt(12)), len(distinct) >= len(places)-2
}

// quantum returns the spacing of a grid that holds some rising values, or 0.
func quantum(values []float64) float64 {
	const mostParts = 200
	if len(values) < 5 {
		return 0
	}
	for parts := 1.0; parts <= mostParts; parts++ {
		spacing := (values[1] - values[0]) / parts
		if !slices.ContainsFunc(values, func(x float64) bool { return math.Abs(math.Remainder((x-values[0])/spacing, 1)) > 1e-3 }) {
			return spacing
		}
	}
	return 0
}

// scatter is the standard deviation of y about its least-squares parabola in x.
func scatter(x, y []float64) float64 {
	const terms = 3
	powers := mat.NewDense(len(x), terms, nil)
	for i, x := range x {
		powers.SetRow(i, []float64{1, x, x * x})
	}
	var coefficients, residual mat.VecDense
	values := mat.NewVecDense(len(y), y)
	if coefficients.SolveVec(powers, values) != nil {
		return 0
	}
	residual.MulVec(powers, &coefficients)
	residual.SubVec(&residual, values)
	return residual.Norm(2) / math.Sqrt(float64(len(x)-terms))
}
