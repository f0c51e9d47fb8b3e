package reference

import "math"

// DeceptiveCases lists series systems whose output leads away from their likeliest
// failure region, so that the levels of subset simulation lose it about half of the time.
func DeceptiveCases() []ProbabilityCase {
	either := func(name string, inputs int, near, far float64, g func(u []float64) float64) ProbabilityCase {
		return ProbabilityCase{LimitState(name, inputs, g), "y < 0", 1 - (1-tail(near))*(1-tail(far))}
	}
	return []ProbabilityCase{
		either("margins on unlike scales", 2, 3.5, 4, func(u []float64) float64 { return min(10*(3.5-u[0]), 4-u[1]) }),
		either("unlike scales, 20 inputs", 20, 3.5, 4, func(u []float64) float64 {
			return min(30*(3.5-sum(u[:10])/math.Sqrt(10)), 4-sum(u[10:])/math.Sqrt(10))
		}),
		// RP110 of TNO's Black-box Reliability Challenge.
		either("slopes that change", 2, 4, 5, func(u []float64) float64 {
			return min(0.85-u[0]/10, 4-u[0], max(2.3-u[1], 0.5-u[1]/10))
		}),
	}
}
