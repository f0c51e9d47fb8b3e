package estimators

import (
	"math"
	"slices"
)

// OrderWindow finds exact order statistics in one pass and little memory. It keeps
// the values between two limits, which its user draws in as the sample grows, and
// only counts the others (Munro and Paterson 1980). Its fields are exported for
// checkpoints.
type OrderWindow struct {
	Low, High float64
	// Below counts the values under Low. Those at a limit are counted too, so that
	// ties take no room.
	Below, AtLow, AtHigh int
	Inside               []float64
}

// NewOrderWindow returns a window that keeps every value.
func NewOrderWindow() OrderWindow { return OrderWindow{Low: math.Inf(-1), High: math.Inf(1)} }

// Add takes a finite value.
func (w *OrderWindow) Add(x float64) {
	switch {
	case x < w.Low:
		w.Below++
	case x == w.Low:
		w.AtLow++
	case x < w.High:
		w.Inside = append(w.Inside, x)
	case x == w.High:
		w.AtHigh++
	}
}

// At returns the value of a rank, from 1, and whether the window has it.
func (w *OrderWindow) At(rank int) (float64, bool) {
	index := rank - 1 - w.Below - w.AtLow
	switch {
	case index < -w.AtLow || index >= len(w.Inside)+w.AtHigh:
		return math.NaN(), false
	case index < 0:
		return w.Low, true
	case index >= len(w.Inside):
		return w.High, true
	}
	slices.Sort(w.Inside)
	return w.Inside[index], true
}

// Narrow forgets the values whose ranks are not from first to last.
func (w *OrderWindow) Narrow(first, last int) {
	if high, kept := w.At(last); kept && high < w.High {
		from, end := w.equal(high)
		w.High, w.AtHigh, w.Inside = high, end-from, w.Inside[:from]
	}
	if low, kept := w.At(first); kept && low > w.Low {
		from, end := w.equal(low)
		w.Below += w.AtLow + from
		w.Low, w.AtLow, w.Inside = low, end-from, slices.Delete(w.Inside, 0, end)
		if low == w.High {
			w.AtLow, w.AtHigh = w.AtHigh, 0
		}
	}
}

// equal finds a value's ties among the sorted ones.
func (w *OrderWindow) equal(x float64) (from, end int) {
	from, _ = slices.BinarySearch(w.Inside, x)
	end, _ = slices.BinarySearch(w.Inside, math.Nextafter(x, math.Inf(1)))
	return from, end
}
