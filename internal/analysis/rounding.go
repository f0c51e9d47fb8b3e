package analysis

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"alea/internal/result"
)

// statedDigits is the precision of a bound in a statement. It is rounded
// outwards, so that the statement stays true.
const statedDigits = 3

func roundUp(x float64) float64 { return roundTo(x, statedDigits, 1) }

// roundDownAbove rounds x down, with the digits that keep it above floor.
func roundDownAbove(x, floor float64) float64 {
	for digits := statedDigits; digits < 16; digits++ {
		if rounded := roundTo(x, digits, -1); rounded > floor {
			return rounded
		}
	}
	return x
}

// roundTo keeps so many digits of x, moving it only in the direction given.
func roundTo(x float64, digits int, direction float64) float64 {
	nearest := func(x float64) float64 {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64) // it was just written
		return rounded
	}
	rounded := nearest(x)
	if (rounded-x)*direction < 0 {
		return nearest(rounded + direction*math.Pow(10, math.Floor(math.Log10(x))-float64(digits-1)))
	}
	return rounded
}

// showProbability writes 0.05 as it is, and 0.00025 as 2.5e-4.
func showProbability(p float64) string {
	if p == 0 || p >= 0.01 {
		return strconv.FormatFloat(p, 'f', -1, 64)
	}
	return strings.Replace(strconv.FormatFloat(p, 'e', -1, 64), "e-0", "e-", 1)
}

// roundOutwards writes a bound so that it still holds, rounded up for the direction 1
// and down for −1. It has 6 digits, or more if that would blur the span of the values.
func roundOutwards(bound, direction, span float64) string {
	sign := math.Copysign(1, bound)
	for digits := 6; digits < 16; digits++ {
		if rounded := sign * roundTo(math.Abs(bound), digits, sign*direction); math.Abs(rounded-bound) <= span/100 {
			return strconv.FormatFloat(rounded+0, 'g', digits, 64)
		}
	}
	return strconv.FormatFloat(bound, 'g', -1, 64)
}

func percentage(share float64) string { return fmt.Sprintf("%.12g%%", 100*share) }

// showQ2 rounds down, so as never to flatter.
func showQ2(q2 result.Estimate) string {
	const mostDecimals = 8
	if !q2.Defined() {
		return "undefined"
	}
	decimals := math.Min(math.Max(1-math.Floor(math.Log10(1-q2.Value)), 3), mostDecimals)
	return strconv.FormatFloat(math.Floor(q2.Value*math.Pow(10, decimals))/math.Pow(10, decimals), 'f', -1, 64)
}
