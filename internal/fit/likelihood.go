package fit

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"alea/internal/law"
)

// The estimators here solve the likelihood equations (Johnson, Kotz and
// Balakrishnan 1994, 1995) to rounding, which a search for the maximum cannot
// do: points drawn from the law must be the same on every processor.

func extremes(s *Sample) []float64 { return []float64{s.least(), s.most()} }

// logOver returns log(x/base), with all its digits when x is near base.
func logOver(x, base float64) float64 {
	if d := (x - base) / base; math.Abs(d) < 0.5 {
		return math.Log1p(d)
	}
	return math.Log(x) - math.Log(base)
}

// mapped returns the sample of an increasing function's values.
func (s *Sample) mapped(f func(float64) float64) *Sample {
	image := &Sample{n: s.n, atoms: make([]atom, len(s.atoms)), sorted: []float64{f(s.least()), f(s.most())}}
	for i, a := range s.atoms {
		image.atoms[i] = atom{f(a.x), a.weight}
	}
	image.mean = image.average(func(y float64) float64 { return y })
	image.sd = math.Sqrt(image.average(func(y float64) float64 { return (y - image.mean) * (y - image.mean) }))
	return image
}

func logNormalLikelihood(s *Sample) []float64 {
	logs := s.mapped(func(x float64) float64 { return logOver(x, s.mean) })
	return []float64{math.Log(s.mean) + logs.mean, logs.sd}
}

// logMinusDigamma returns log x - ψ(x), by its asymptotic series.
func logMinusDigamma(x float64) float64 {
	shifted, sum := x, 0.0
	for ; shifted < 16; shifted++ {
		sum += 1 / shifted
	}
	t := 1 / (shifted * shifted)
	series := t * (1.0/12 - t*(1.0/120-t*(1.0/252-t*(1.0/240-t/132))))
	return sum + math.Log(x/shifted) + 0.5/shifted + series
}

func digamma(x float64) float64 { return math.Log(x) - logMinusDigamma(x) }

func gammaLikelihood(s *Sample) []float64 {
	gap := s.average(func(x float64) float64 { return (x-s.mean)/s.mean - logOver(x, s.mean) })
	shape := positiveRoot(0.6/gap, func(shape float64) float64 { return gap/logMinusDigamma(shape) - 1 })
	return []float64{shape, s.mean / shape}
}

func gumbelLikelihood(s *Sample) []float64 {
	location, scale := extremeValue(s.mapped(func(x float64) float64 { return (x - s.least()) / s.sd }), -1)
	return []float64{s.least() + s.sd*location, s.sd * scale}
}

// weibullLikelihood fits Gumbel's law of minima to the logarithms.
func weibullLikelihood(s *Sample) []float64 {
	location, scale := extremeValue(s.mapped(func(x float64) float64 { return logOver(x, s.most()) }), 1)
	return []float64{1 / scale, s.most() * math.Exp(location)}
}

// extremeValue fits Gumbel's law of minima for the sign 1, and of maxima for -1.
// No value has that sign, so nothing overflows.
func extremeValue(s *Sample, sign float64) (location, scale float64) {
	tilted := func(scale float64) (total, mean float64) {
		for _, a := range s.atoms {
			weight := a.weight * math.Exp(sign*a.x/scale)
			total, mean = total+weight, mean+weight*a.x
		}
		return total, mean / total
	}
	scale = positiveRoot(0.78*s.sd, func(scale float64) float64 {
		_, mean := tilted(scale)
		return (scale - sign*(mean-s.mean)) / s.sd
	})
	total, _ := tilted(scale)
	return sign * scale * math.Log(total/s.n), scale
}

// betaLikelihood uses Newton's method: the log likelihood is concave in both shapes.
func (m Model) betaLikelihood(s *Sample) []float64 {
	const maxSteps = 200
	below := s.average(func(x float64) float64 { return logOver(x-m.Min, m.Max-m.Min) })
	above := s.average(func(x float64) float64 { return logOver(m.Max-x, m.Max-m.Min) })
	start := m.betaMoments(s)
	a, b := start[0], start[1]
	for range maxSteps {
		scoreA := below + math.Log1p(b/a) + logMinusDigamma(a) - logMinusDigamma(a+b)
		scoreB := above + math.Log1p(a/b) + logMinusDigamma(b) - logMinusDigamma(a+b)
		if !(a > 0 && b > 0) {
			break
		}
		shared := mathext.Zeta(2, a+b)
		ownA, ownB := mathext.Zeta(2, a)-shared, mathext.Zeta(2, b)-shared
		determinant := ownA*ownB - shared*shared
		stepA, stepB := (ownB*scoreA+shared*scoreB)/determinant, (shared*scoreA+ownA*scoreB)/determinant
		damping := 1 / max(1, -2*stepA/a, -2*stepB/b)
		if a, b = a+damping*stepA, b+damping*stepB; math.Abs(stepA/a)+math.Abs(stepB/b) < 1e-8 {
			break
		}
	}
	return []float64{a, b}
}

// mostDF stands for the infinite df of a sample whose tails are no heavier than a normal law's.
const mostDF = 1000

// leastDF keeps clear of the df at which a spike on one value has unbounded
// likelihood (Fernández and Steel 1999).
func (s *Sample) leastDF() float64 {
	commonest, run := 1.0, 1.0
	for i := 1; i < len(s.sorted); i++ {
		if run++; s.sorted[i] != s.sorted[i-1] {
			run = 1
		}
		commonest = max(commonest, run)
	}
	return min(max(0.2, 2*commonest/(s.n-commonest)), mostDF/2)
}

// studentLikelihood solves for df, with the location and the scale at each df
// from the iteration of Kent, Tyler and Vardi (1994).
func studentLikelihood(s *Sample) []float64 {
	const maxSteps = 2000
	middle, unit := s.quantile(0.5), s.spread()
	standard := s.mapped(func(x float64) float64 { return (x - middle) / unit })
	location, variance := 0.0, 1.0
	settle := func(df float64) {
		for range maxSteps {
			var total, first, second float64
			for _, a := range standard.atoms {
				d := a.x - location
				weight := a.weight / (df*variance + d*d)
				total, first, second = total+weight, first+weight*d, second+weight*d*d
			}
			shift, before := first/total, variance
			location, variance = location+shift, second/total-shift*shift
			if !(math.Abs(shift)/math.Sqrt(variance)+math.Abs(variance/before-1) > 1e-13) {
				return
			}
		}
	}
	inverse := law.Root(func(inverse float64) float64 {
		df := 1 / inverse
		settle(df)
		score := digamma((df+1)/2) - digamma(df/2) -
			standard.average(func(x float64) float64 { return math.Log1p((x - location) * (x - location) / (df * variance)) })
		if math.Abs(score) < 1e-14 {
			return 0
		}
		return score * (1 + df*df)
	}, 0.1, 0.1, 1.0/mostDF, 1/s.leastDF())
	settle(1 / inverse)
	return []float64{1 / inverse, middle + unit*location, unit * math.Sqrt(variance)}
}
