package analysis

import (
	"math"

	"alea/internal/estimators"
)

// orderStatistics reads the sorted values of one output from its windows.
type orderStatistics struct {
	windows []estimators.OrderWindow
	// lost counts the runs that gave no value.
	runs, lost int
	// missed says that a rank was in no window.
	missed bool
}

// at returns the value of a rank among the runs that gave one, or NaN.
func (o *orderStatistics) at(rank int) float64 {
	if rank < 1 || rank > o.runs-o.lost {
		return math.NaN()
	}
	for w := range o.windows {
		if value, kept := o.windows[w].At(rank); kept {
			return value
		}
	}
	o.missed = true
	return math.NaN()
}

// above is the most that the run of a rank can be: the lost runs are then the largest.
func (o *orderStatistics) above(rank int) float64 { return o.at(rank) }

// below is the least that it can be.
func (o *orderStatistics) below(rank int) float64 { return o.at(rank - o.lost) }

// constant reports whether there are several values, and all the same.
func (o *orderStatistics) constant() bool {
	least, _ := o.windows[0].At(1)
	largest, _ := o.windows[0].At(o.runs - o.lost)
	return o.runs-o.lost > 1 && least == largest
}
