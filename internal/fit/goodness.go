package fit

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"alea/internal/law"
	"alea/internal/random"
)

// The tests of fit, in the order of their statistics.
const (
	kolmogorov = iota
	cramer
	anderson
	chiSquared
	testCount
)

var testNames = [testCount]string{"kolmogorov_smirnov", "cramer_von_mises", "anderson_darling", "chi_squared"}

type statistics [testCount]float64

// bins is the number of equally likely classes for the chi-squared test: 2 n^0.4
// (Moore 1986), with five values expected in each.
func bins(n int) int { return min(n/5, int(math.Ceil(2*math.Pow(float64(n), 0.4)))) }

// measure computes the statistics as in Stephens (1986). Anderson and Darling's
// leaves out values on an end of the law, where a fitted uniform law always has two.
func measure(sorted []float64, l law.Marginal) (st statistics) {
	const leastTail = 1e-300
	low, high := law.Support(l)
	first, end := 0, len(sorted)
	for first < end && sorted[first] <= low {
		first++
	}
	for end > first && sorted[end-1] >= high {
		end--
	}
	n, inside, counts := float64(len(sorted)), float64(end-first), make([]float64, max(bins(len(sorted)), 1))
	var cdf law.Probability
	for i, x := range sorted {
		if i == 0 || x != sorted[i-1] {
			cdf = l.CDF(x)
		}
		gap := cdf.P - (float64(i)+0.5)/n
		st[kolmogorov] = max(st[kolmogorov], math.Abs(gap)+0.5/n)
		st[cramer] += gap * gap
		if first <= i && i < end {
			share := float64(2*(i-first)+1) / inside
			st[anderson] -= 1 + share*math.Log(max(cdf.P, leastTail)) + (2-share)*math.Log(max(cdf.Q, leastTail))
		}
		counts[min(max(int(cdf.P*float64(len(counts))), 0), len(counts)-1)]++
	}
	st[cramer] += 1 / (12 * n)
	expected := n / float64(len(counts))
	for _, count := range counts {
		st[chiSquared] += (count - expected) * (count - expected) / expected
	}
	return st
}

// comparable puts statistics on scales that hardly depend on the sample's size.
func (st statistics) comparable(size, parameters int) statistics {
	root := math.Sqrt(float64(size))
	st[kolmogorov] = root*st[kolmogorov] + 1/(6*root) // Bolshev (1963)
	if freedom := bins(size) - 1 - parameters; freedom > 0 {
		st[chiSquared] = -distuv.ChiSquared{K: float64(freedom)}.Survival(st[chiSquared])
	} else {
		st[chiSquared] = math.NaN()
	}
	return st
}

// The bootstrap's limits. Its samples are no larger than mostDrawn, where the
// laws of the statistics have settled.
const (
	mostDraws   = 999
	mostDrawn   = 250
	enoughWorse = 100
)

// pValues counts how often samples from the fitted law, each fitted anew, fit
// worse (Stute, González Manteiga and Presedo Quindimil 1993). It stops early
// where many do (Besag and Clifford 1991). A test that cannot be made gets NaN.
func (m Model) pValues(s *Sample, fitted Estimate, observed statistics, key random.Key) (p statistics) {
	const untyings = 3
	// Rounding alone would fail every law. Drawing and refitting in turn removes
	// its bias from the parameters (Celeux and Diebolt 1985).
	if ties := s.ties(); len(ties) > 0 {
		untied := s
		for range untyings {
			drawn := s.untie(ties, fitted.Law, key.Derive(-1))
			if refitted, err := m.estimate(m.estimators().likelihood(drawn)); err == nil {
				untied, fitted = drawn, refitted
			}
		}
		observed = measure(untied.sorted, fitted.Law)
	}
	parameters, size := len(Fitted(fitted.Form)), min(s.Len(), mostDrawn)
	observed = observed.comparable(s.Len(), parameters)
	source, values, likelihood := law.Tabulate(fitted.Law), make([]float64, size), m.estimators().likelihood
	var worse statistics
	draws := 0.0
	for draw, settled := 0, false; draw < mostDraws && !settled; draw++ {
		sortedUniforms(values, key.Derive(draw))
		for i, u := range values {
			values[i] = source.Quantile(law.Below(u))
		}
		refitted, err := m.estimate(likelihood(fromSorted(values)))
		if err != nil {
			continue
		}
		draws, settled = draws+1, true
		for test, statistic := range measure(values, refitted.Law).comparable(size, parameters) {
			if statistic >= observed[test]-1e-9 { // chi-squared has ties
				worse[test]++
			}
			settled = settled && (worse[test] >= enoughWorse || math.IsNaN(observed[test]))
		}
	}
	for test := range p {
		if p[test] = (worse[test] + 1) / (draws + 1); math.IsNaN(observed[test]) || draws < enoughWorse {
			p[test] = math.NaN()
		}
	}
	return p
}
