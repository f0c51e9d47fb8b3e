package law

import (
	"math"
	"sync"
)

const (
	tableReach = 5   // standard deviations
	tableStep  = 0.5 // the width of a piece before it is halved
	tableDepth = 3   // how often it may be halved
	tableTerms = 16
)

// tabulated speeds up a costly quantile, by Chebyshev series in the standard
// normal variable. A series is made at its first use, and serves only if it has
// converged to the quantile's own rounding.
type tabulated struct {
	Marginal
	pieces []func() *piece
}

// Tabulate returns the same continuous law, with a quantile that is quick when
// it is called often.
func Tabulate(law Marginal) Marginal {
	t := &tabulated{Marginal: law}
	for from := float64(-tableReach); from < tableReach; from += tableStep {
		t.pieces = append(t.pieces, lazyPiece(law, from+tableStep/2, tableStep/2, tableDepth))
	}
	return t
}

// A piece has a series, or halves, or neither where the quantile is not smooth.
type piece struct {
	middle, radius float64
	base           float64 // added to the series
	series         []float64
	halves         []func() *piece
}

func lazyPiece(law Marginal, middle, radius float64, depth int) func() *piece {
	return sync.OnceValue(func() *piece {
		p := &piece{middle: middle, radius: radius}
		if !p.expand(law) && depth > 0 {
			p.halves = []func() *piece{
				lazyPiece(law, middle-radius/2, radius/2, depth-1), lazyPiece(law, middle+radius/2, radius/2, depth-1),
			}
		}
		return p
	})
}

// expand sets the series, and reports whether it converged.
func (p *piece) expand(law Marginal) bool {
	angle := func(node int) float64 { return math.Pi * (float64(node) + 0.5) / tableTerms }
	var values, series [tableTerms]float64
	for i := range values {
		values[i] = law.Quantile(Phi(p.middle + p.radius*math.Cos(angle(i))))
	}
	p.base = values[tableTerms/2]
	for k := range series {
		for i, value := range values {
			series[k] += (value - p.base) * math.Cos(float64(k)*angle(i)) * 2 / tableTerms
		}
	}
	series[0] /= 2
	slope := (values[0] - values[tableTerms-1]) / (2 * p.radius)
	if math.Abs(series[tableTerms-1])+math.Abs(series[tableTerms-2]) <= 1e-13*slope+1e-15*math.Abs(p.base) && slope < largest {
		p.series = series[:]
	}
	return p.series != nil
}

func (t *tabulated) Quantile(level Probability) float64 {
	u := PhiInverse(level)
	if !(math.Abs(u) < tableReach) {
		return t.Marginal.Quantile(level)
	}
	p := t.pieces[min(int((u+tableReach)/tableStep), len(t.pieces)-1)]()
	for p.halves != nil {
		if u < p.middle {
			p = p.halves[0]()
		} else {
			p = p.halves[1]()
		}
	}
	if p.series == nil {
		return t.Marginal.Quantile(level)
	}
	x, next, afterNext := (u-p.middle)/p.radius, 0.0, 0.0
	for k := tableTerms - 1; k > 0; k-- { // Clenshaw (1955)
		next, afterNext = p.series[k]+2*x*next-afterNext, next
	}
	return p.base + (p.series[0] + x*next - afterNext)
}
