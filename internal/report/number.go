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

// significant writes a number to so many digits, with an exponent only when it
// is very large or small.
func significant(x float64, digits int) string {
	if x == 0 || math.IsNaN(x-x) {
		return strconv.FormatFloat(x+0, 'g', -1, 64)
	}
	if exponent := magnitude(x); -4 <= exponent && exponent < max(digits, plainDigits) {
		return strconv.FormatFloat(x, 'f', max(0, digits-1-exponent), 64)
	}
	return strconv.FormatFloat(x, 'e', digits-1, 64)
}

func magnitude(x float64) int { return int(math.Floor(math.Log10(math.Abs(x)))) }

// fixed writes a number to so many decimals, and never as -0.000.
func fixed(x float64, decimals int) string {
	text := strconv.FormatFloat(x, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// withInterval writes an estimate down to the second digit of its interval's width.
func withInterval(e result.Estimate) string {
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
		return significant(x, min(17, max(1, magnitude(x)-last+1)))
	}
	return fmt.Sprintf("%s [%s, %s]", write(e.Value), write(e.Low), write(e.High))
}

func percent(share float64) string { return strconv.FormatFloat(100*share, 'g', 10, 64) + "%" }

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
