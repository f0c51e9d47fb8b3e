package chart

import (
	"cmp"
	"math"
	"strconv"
	"strings"
)

// An Axis says how one direction of a plot is read.
type Axis struct {
	Label string
	Log   bool
	// Include lists values that the axis reaches, whatever is drawn.
	Include []float64
	// Whole keeps the ticks on whole numbers.
	Whole bool
	// Names, if any, stand at 0, 1, 2, ... in place of numbers.
	Names []string
	// Bare has no ticks, as suits a density.
	Bare bool
}

// holds reports whether a value has a place on the axis. The limit keeps differences finite.
func (a Axis) holds(x float64) bool { return math.Abs(x) < 1e300 && (!a.Log || x > 0) }

type tick struct {
	at   float64
	text string
}

// A scale maps the values of an axis to the interval from 0 to 1.
type scale struct {
	Axis
	low, high float64 // logarithms on a log axis
	// offset is taken from the ticks of a range that is narrow and far from 0.
	offset float64
}

func newScale(axis Axis, values []float64) scale {
	const margin = 0.04
	s := scale{Axis: axis, low: math.Inf(1), high: math.Inf(-1)}
	for _, list := range [][]float64{values, axis.Include} {
		for _, x := range list {
			if axis.holds(x) {
				s.low, s.high = min(s.low, s.warp(x)), max(s.high, s.warp(x))
			}
		}
	}
	size := max(math.Abs(s.low), math.Abs(s.high))
	switch width := s.high - s.low; {
	case len(axis.Names) > 0:
		s.low, s.high = -0.6, float64(len(axis.Names))-0.4
	case width < 0 || size < 1e-290:
		s.low, s.high = 0, 1
	case width < 1e-14*size:
		s.low, s.high = s.low-size/10, s.high+size/10
	default:
		if s.low != 0 || axis.Log {
			s.low -= margin * width
		}
		s.high += margin * width
		if !axis.Log && width < 1e-3*size {
			s.offset = roundTo((s.low+s.high)/2, magnitude(width)+2)
		}
	}
	return s
}

func (s scale) warp(x float64) float64 {
	if s.Log {
		return math.Log10(x)
	}
	return x
}

func (s scale) share(x float64) float64 { return (s.warp(x) - s.low) / (s.high - s.low) }

func (s scale) label() string {
	switch {
	case s.offset > 0:
		return cmp.Or(s.Label, "value") + " − " + number(s.offset)
	case s.offset < 0:
		return cmp.Or(s.Label, "value") + " + " + number(-s.offset)
	}
	return s.Label
}

// ticks returns as many as fit in a length, when each takes the room that its text needs.
func (s scale) ticks(length float64, room func(text string) float64) (ticks []tick) {
	if s.Bare {
		return nil
	}
	fit := func(ticks []tick) bool {
		for i := 1; i < len(ticks); i++ {
			if gap := length * (s.share(ticks[i].at) - s.share(ticks[i-1].at)); 2*gap < room(ticks[i].text)+room(ticks[i-1].text) {
				return false
			}
		}
		return true
	}
	// One tick gives no scale, so the ends of a crowded set are better than that.
	var ends []tick
	const calm = 7
	for most := 12; most >= 1; most-- {
		switch {
		case len(s.Names) > 0:
			ticks = s.namedTicks(most, length)
		case s.Log && s.high-s.low > 0.7:
			ticks = s.logTicks(most)
		default:
			ticks = s.evenTicks(most)
		}
		if len(ticks) < 2 && ends != nil {
			return ends
		}
		if fit(ticks) && (len(ticks) <= calm || len(s.Names) > 0) {
			break
		}
		if outer := []tick{ticks[0], ticks[len(ticks)-1]}; fit(outer) {
			ends = outer
		}
	}
	return ticks
}

func (s scale) namedTicks(most int, length float64) (ticks []tick) {
	step := (len(s.Names) + most - 1) / most
	letters := max(3, int(length*float64(step)/(s.high-s.low)/letterWidth)-2)
	for i := 0; i < len(s.Names); i += step {
		ticks = append(ticks, tick{float64(i), shorten(s.Names[i], letters)})
	}
	return ticks
}

func (s scale) evenTicks(most int) (ticks []tick) {
	low, high := s.low-s.offset, s.high-s.offset
	if s.Log {
		low, high = math.Pow(10, low), math.Pow(10, high)
	}
	least := (high - low) / float64(most)
	if s.Whole {
		least = max(least, 1)
	}
	last := magnitude(least)
	step := math.Pow10(last)
	for _, factor := range []float64{1, 2, 5, 10} {
		if step*factor >= least {
			step *= factor
			break
		}
	}
	for k := math.Ceil(low / step); k*step <= high+step*1e-9 && len(ticks) <= most; k++ {
		x := roundTo(k*step, last)
		ticks = append(ticks, tick{x + s.offset, numberAmong(x, max(-low, high))})
	}
	return ticks
}

func (s scale) logTicks(most int) (ticks []tick) {
	factors, step := []float64{1}, int(math.Ceil((s.high-s.low)/float64(most)))
	if 3*(s.high-s.low) <= float64(min(most, 6)) {
		factors = []float64{1, 2, 5}
	}
	for power := int(math.Floor(s.low)); float64(power) <= s.high; power++ {
		for _, factor := range factors {
			x := roundTo(factor*math.Pow10(power), power)
			if share := s.share(x); power%step == 0 && 0 <= share && share <= 1 {
				ticks = append(ticks, tick{x, number(x)})
			}
		}
	}
	return ticks
}

func magnitude(x float64) int { return int(math.Floor(math.Log10(math.Abs(x)))) }

// roundTo keeps the digits down to a power of ten, and leaves no binary noise.
func roundTo(x float64, last int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(math.Round(x/math.Pow10(last)), 'f', 0, 64)+"e"+strconv.Itoa(last), 64) // it was just written
	return rounded + 0
}

func number(x float64) string { return numberAmong(x, math.Abs(x)) }

// numberAmong writes x in the notation that suits the largest of its fellows.
func numberAmong(x, largest float64) string {
	text := strconv.FormatFloat(x, 'f', -1, 64)
	if x == 0 {
		return "0"
	}
	if largest < 0.002 || largest >= 1e6 {
		text = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(strconv.FormatFloat(x, 'e', -1, 64))
	}
	return text
}
