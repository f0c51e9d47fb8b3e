package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"alea/internal/result"
)

const plainDigits = 6

// Significant writes a number to so many digits, with an exponent only when it
// is very large or small.
func Significant(x float64, digits int) string {
	if x == 0 || math.IsNaN(x-x) {
		return strconv.FormatFloat(x+0, 'g', -1, 64)
	}
	if exponent := magnitude(x); -4 <= exponent && exponent < max(digits, plainDigits) {
		return strconv.FormatFloat(x, 'f', max(0, digits-1-exponent), 64)
	}
	return strconv.FormatFloat(x, 'e', digits-1, 64)
}

func magnitude(x float64) int { return int(math.Floor(math.Log10(math.Abs(x)))) }

// Fixed writes a number to so many decimals, and never as -0.000.
func Fixed(x float64, decimals int) string {
	text := strconv.FormatFloat(x, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// WithInterval writes an estimate down to the second digit of its interval's width.
func WithInterval(e result.Estimate) string {
	switch {
	case !e.Defined():
		return "undefined"
	case !e.HasInterval() || e.High == e.Low:
		return strconv.FormatFloat(e.Value, 'g', plainDigits, 64)
	}
	last := magnitude(e.High-e.Low) - 1
	write := func(x float64) string {
		if x == 0 {
			return "0"
		}
		return Significant(x, min(17, max(1, magnitude(x)-last+1)))
	}
	return fmt.Sprintf("%s [%s, %s]", write(e.Value), write(e.Low), write(e.High))
}

// Percent writes a share with every digit that a user may have given.
func Percent(share float64) string { return strconv.FormatFloat(100*share, 'g', 10, 64) + "%" }

// roughly writes a time to two units at most.
func roughly(seconds float64) string {
	const day = 24 * 60 * 60
	switch whole := int(math.Ceil(min(seconds, 1e15))); {
	case whole >= 2*day:
		return fmt.Sprintf("%dd%02dh", whole/day, whole%day/3600)
	case whole >= 3600:
		return fmt.Sprintf("%dh%02dm", whole/3600, whole%3600/60)
	default:
		return (time.Duration(whole) * time.Second).String()
	}
}

// ProbabilityText writes three digits, with an exponent below 0.01.
func ProbabilityText(x float64) string {
	if x == 0 || x >= 0.01 {
		return Significant(x, 3)
	}
	return strings.Replace(strconv.FormatFloat(x, 'e', 2, 64), "e-0", "e-", 1)
}

// WithOpenInterval is WithInterval for a sample that may be too small to close one end.
func WithOpenInterval(e result.Estimate) string {
	if math.IsNaN(e.Low) == math.IsNaN(e.High) {
		return WithInterval(e)
	}
	end := func(x float64) string {
		if math.IsNaN(x) {
			return "unbounded"
		}
		return WithInterval(result.Value(x))
	}
	return fmt.Sprintf("%s [%s, %s]", end(e.Value), end(e.Low), end(e.High))
}

// DigitsFor keeps a narrow law's quantiles apart.
func DigitsFor(centre, spread float64) int {
	if centre == 0 || !(spread > 0) {
		return plainDigits
	}
	return min(17, max(plainDigits, magnitude(centre)-magnitude(spread)+3))
}

// Explained writes a share of the variance down to the second digit of what it leaves.
func Explained(share float64) string {
	const mostDecimals = 8
	switch {
	case share >= 1:
		return Fixed(share, mostDecimals)
	case share < -10:
		return Significant(share, 3)
	}
	return Fixed(min(share, 1-math.Pow10(-mostDecimals)), min(max(1-magnitude(1-share), 3), mostDecimals))
}

// Statistic writes a test's figure, or nothing if there is none.
func Statistic(e *result.Estimate) string {
	if e == nil || !e.Defined() {
		return ""
	}
	return strconv.FormatFloat(e.Value, 'g', 3, 64)
}

// Outwards rounds the limit of a probability up for the direction 1 and down for -1,
// as a statement does, so that it stays true.
func Outwards(limit, direction float64) string {
	text := ProbabilityText(limit)
	if rounded, _ := strconv.ParseFloat(text, 64); (rounded-limit)*direction < 0 { // it was just written
		return ProbabilityText(rounded + direction*math.Pow10(magnitude(limit)-2))
	}
	return text
}

// ProbabilityRange writes the interval of a probability.
func ProbabilityRange(e result.Estimate) string {
	return fmt.Sprintf("[%s, %s]", Outwards(e.Low, -1), Outwards(e.High, 1))
}
