package analysis

import "math"

// approach follows the distance to the event, at every factor of ten in probability.
type approach struct {
	probability, distance float64
	// gain is what the last such factor brought, and best the most that any did.
	gain, best float64
}

func (a *approach) note(probability, distance float64) {
	const decade = 0.11 // with room for rounding
	if a.probability > 0 && probability > decade*a.probability {
		return
	}
	if a.probability > 0 {
		a.gain = a.distance - distance
		a.best = max(a.best, a.gain)
	}
	a.probability, a.distance = probability, distance
}

// stalled reports whether the levels have all but stopped, far from the event.
func (a *approach) stalled() bool { return a.gain < 1e-3*a.best && a.gain < 1e-6*a.distance }

// remaining guesses by what factor the probability has yet to fall, for the progress shown.
func (a *approach) remaining(probability, risk float64) float64 {
	const mostDecades = 6
	if a.gain > 0 {
		return math.Pow(10, min(a.distance/a.gain, mostDecades)) * probability / a.probability
	}
	if risk > 0 {
		return probability / risk
	}
	return 100
}
