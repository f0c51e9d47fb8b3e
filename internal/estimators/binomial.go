package estimators

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Binomial is a count of hits among independent runs. The counts are real
// numbers, so that a larger sample can be foreseen.
type Binomial struct {
	Hits, Runs float64
	// Passed lists the earlier sizes at which the sampling would have stopped, each
	// with the fewest hits that would have stopped it.
	Passed []Binomial
}

// atLeast is the chance of that many hits or more.
func (b Binomial) atLeast(p float64) float64 {
	if b.Hits > b.Runs {
		return 0
	}
	return mathext.RegIncBeta(b.Hits, b.Runs-b.Hits+1, p)
}

// Upper is the one-sided bound of Clopper and Pearson (1934).
//
// It also holds after stopping on enough hits. Order the outcomes by stage
// (Jennison and Turnbull 1983): those below this one stop later or with fewer
// hits, so all have at most Hits at this size, which is the tail used here.
func (b Binomial) Upper(confidence float64) float64 {
	if b.Hits >= b.Runs {
		return 1
	}
	_, high := solveProbability(confidence, Binomial{Hits: b.Hits + 1, Runs: max(b.Runs, b.Hits+1)}.atLeast)
	return high
}

// Lower is the bound on the other side. The outcomes above this one include every
// earlier stop, so their chances are added.
func (b Binomial) Lower(confidence float64) float64 {
	if b.Hits <= 0 {
		return 0
	}
	low, _ := solveProbability(1-confidence, func(p float64) float64 {
		chance := b.atLeast(p)
		for _, stop := range b.Passed {
			chance += stop.atLeast(p)
		}
		return chance
	})
	return low
}

// Stderr is the standard error of the share of hits.
func (b Binomial) Stderr() float64 { return math.Sqrt(b.Hits*(1-b.Hits/b.Runs)) / b.Runs }

// NormalUpper is the bound of the normal approximation, which is too low when
// hits are few.
func (b Binomial) NormalUpper(confidence float64) float64 {
	return min(b.Hits/b.Runs+mathext.NormalQuantile(confidence)*b.Stderr(), 1)
}

// RunsToDecide is the size at which a bound reaches the risk if the share of hits
// stays the same, or +Inf.
func (b Binomial) RunsToDecide(risk, confidence float64) float64 {
	const most = 1e12
	share := b.Hits / b.Runs
	decides := func(runs float64) bool {
		larger := Binomial{Hits: share * runs, Runs: runs}
		return larger.Upper(confidence) <= risk || larger.Lower(confidence) > risk
	}
	low, high := b.Runs, 2*b.Runs
	for ; !decides(high); low, high = high, 2*high {
		if high > most {
			return math.Inf(1)
		}
	}
	for high-low > max(0.5, 1e-4*high) {
		if middle := (low + high) / 2; decides(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}

// solveProbability brackets, to 12 digits, where a rising function of a
// probability reaches a value.
func solveProbability(value float64, rising func(p float64) float64) (low, high float64) {
	low, high = 1e-100, 1
	for high > low*(1+1e-12) {
		if middle := math.Sqrt(low * high); rising(middle) < value {
			low = middle
		} else {
			high = middle
		}
	}
	return low, high
}
