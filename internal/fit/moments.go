package fit

import (
	"math"

	"alea/internal/law"
)

// Each estimator here matches as many moments as its law has parameters (Pearson 1894).

func meanAndSD(s *Sample) []float64   { return []float64{s.mean, s.sd} }
func inverseMean(s *Sample) []float64 { return []float64{1 / s.mean} }

func uniformMoments(s *Sample) []float64 {
	return []float64{s.mean - math.Sqrt(3)*s.sd, s.mean + math.Sqrt(3)*s.sd}
}

// logUniformMoments solves (sd/mean)² = h/tanh(h) - 1, where h is half of log(max/min).
func logUniformMoments(s *Sample) []float64 {
	variation := s.sd / s.mean
	h := math.Sqrt(3) * variation
	if h > 1e-3 {
		h = positiveRoot(h, func(h float64) float64 { return (h/math.Tanh(h)-1)/(variation*variation) - 1 })
	}
	return []float64{s.mean * 2 * h / math.Expm1(2*h), -s.mean * 2 * h / math.Expm1(-2*h)}
}

func logNormalMoments(s *Sample) []float64 {
	l := law.LogNormalFromMoments(s.mean, s.sd)
	return []float64{l.LogMean, l.LogSD}
}

func gumbelMoments(s *Sample) []float64 {
	g := law.GumbelFromMoments(s.mean, s.sd)
	return []float64{g.Location, g.Scale}
}

func gammaMoments(s *Sample) []float64 {
	variation := s.sd / s.mean
	return []float64{1 / (variation * variation), s.sd * variation}
}

func weibullMoments(s *Sample) []float64 {
	variation := s.sd / s.mean
	t := positiveRoot(variation, func(t float64) float64 { // t is 1/shape
		return law.WeibullSpread(t)/math.Log1p(variation*variation) - 1
	})
	return []float64{1 / t, s.mean / math.Gamma(1+t)}
}

func (m Model) betaMoments(s *Sample) []float64 {
	below, above := s.mean-m.Min, m.Max-s.mean
	total := below/s.sd*(above/s.sd) - 1
	return []float64{total * below / (m.Max - m.Min), total * above / (m.Max - m.Min)}
}

// triangularMoments puts the mode at an end if the sample is more skewed than any triangle.
func triangularMoments(s *Sample) []float64 {
	skewness := s.standardMoment(3)
	peak := law.Root(func(c float64) float64 {
		return skewness - math.Sqrt2*(1-2*c)*(1+c)*(2-c)/(5*math.Pow(1-c+c*c, 1.5))
	}, 0.5, 0.25, 0, 1)
	width := s.sd * math.Sqrt(18/(1-peak+peak*peak))
	low := s.mean - width*(1+peak)/3
	return []float64{low, low + width*peak, low + width}
}

func studentMoments(s *Sample) []float64 {
	df := min(4+6/max(s.standardMoment(4)-3, 0), mostDF)
	return []float64{df, s.mean, s.sd * math.Sqrt(1-2/df)}
}
