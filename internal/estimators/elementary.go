package estimators

import (
	"math"
	"slices"

	"alea/internal/result"
)

// A few elementary effects are often skewed, and a sample that missed their tail
// has both a low mean and a low spread: the textbook intervals then fail far more
// often than they state. So each limit is that of the sample with one more effect,
// some times as far from the mean as the farthest seen, after the manner of Fay and
// Feuer (1997). The factors are empirical, and the calibration measures them.
const (
	unseenForMean   = 2
	unseenForSpread = 3
)

// Elementary summarises independent elementary effects (Morris 1991).
type Elementary struct{ quantile float64 }

// NewElementary prepares two-sided intervals from so many effects, at least two.
func NewElementary(count int, confidence float64) Elementary {
	return Elementary{student(confidence, float64(count-1))}
}

// Estimate returns the mean of the effects, the mean of their sizes (Campolongo,
// Cariboni and Saltelli 2007), and their standard deviation.
func (e Elementary) Estimate(effects []float64) (mu, muStar, sigma result.Estimate) {
	// A power of two keeps fourth powers in range, and costs no digit.
	_, exponent := math.Frexp(max(slices.Max(effects), -slices.Min(effects)))
	signed, sizes := make([]float64, len(effects), len(effects)+1), make([]float64, len(effects), len(effects)+1)
	for i, effect := range effects {
		signed[i] = math.Ldexp(effect, -exponent)
		sizes[i] = math.Abs(signed[i])
	}
	restore := func(x result.Estimate) result.Estimate {
		if len(effects) < 3 {
			return result.Value(math.Ldexp(x.Value, exponent))
		}
		return result.Interval(math.Ldexp(x.Value, exponent), math.Ldexp(x.Low, exponent), math.Ldexp(x.High, exponent), math.Ldexp(x.Stderr, exponent))
	}
	return restore(e.mean(signed, math.Inf(-1))), restore(e.mean(sizes, 0)), restore(e.deviation(signed))
}

// mean takes values that cannot be below floor.
func (e Elementary) mean(values []float64, floor float64) result.Estimate {
	own := describeEffects(values)
	below := describeEffects(append(values, max(floor, own.mean-unseenForMean*(own.mean-slices.Min(values)))))
	above := describeEffects(append(values, own.mean+unseenForMean*(slices.Max(values)-own.mean)))
	return result.Interval(own.mean, max(floor, below.mean-e.quantile*below.meanError), above.mean+e.quantile*above.meanError, own.meanError)
}

// deviation has an interval on the scale of logarithms (Bonett 2006).
func (e Elementary) deviation(values []float64) result.Estimate {
	own := describeEffects(values)
	reach := max(slices.Max(values)-own.mean, own.mean-slices.Min(values))
	above := describeEffects(append(values, own.mean+unseenForSpread*reach))
	return result.Interval(own.sd, own.sd*math.Exp(-e.quantile*own.logError), above.sd*math.Exp(e.quantile*above.logError), own.sd*own.logError)
}

type effectMoments struct {
	mean, sd float64
	// The standard errors of the mean, and of the logarithm of sd.
	meanError, logError float64
}

func describeEffects(values []float64) effectMoments {
	var mean, squares, fourths float64
	for i, x := range values {
		mean += (x - mean) / float64(i+1)
	}
	for _, x := range values {
		square := (x - mean) * (x - mean)
		squares, fourths = squares+square, fourths+square*square
	}
	n, kurtosis := float64(len(values)), 3.0 // a small sample understates it, so it is never taken as less than normal
	if fourths > 0 {
		kurtosis = max(kurtosis, n*fourths/(squares*squares))
	}
	sd := math.Sqrt(squares / (n - 1))
	return effectMoments{mean, sd, sd / math.Sqrt(n), math.Sqrt((kurtosis-(n-3)/(n-1))/n) / 2}
}
