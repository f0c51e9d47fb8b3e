package document

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"alea/internal/formula"
)

// Text returns a scalar as it was written.
func (n *Node) Text(fallback string) string {
	n.note(func(a *Asked) { a.Text = true })
	if !n.is(scalar, "text (quote it if it begins with { or [)") {
		return fallback
	}
	return n.text
}

// OneOf returns the option that the node names, in any letter case.
func (n *Node) OneOf(fallback string, options ...string) string {
	n.note(func(a *Asked) { a.Options = append(a.Options, options...) })
	if !n.is(scalar, "one of "+strings.Join(options, ", ")) {
		return fallback
	}
	word := strings.ToLower(strings.TrimSpace(n.text))
	if !slices.Contains(options, word) {
		n.Errorf("unknown %s %q%s", n.key, n.text, Suggest(word, options))
		return fallback
	}
	return word
}

// Bool returns true or false.
func (n *Node) Bool(fallback bool) bool {
	n.note(func(a *Asked) { a.Bool = true })
	if n.is(scalar, "true or false") {
		switch strings.ToLower(n.text) {
		case "true", "yes", "on":
			return true
		case "false", "no", "off":
			return false
		}
		n.mustBe("true or false")
	}
	return fallback
}

var decimalComma = regexp.MustCompile(`^[-+]?\d[\d.]*,\d`)

// Number returns a finite number, which may be written as a formula of constants.
func (n *Node) Number(fallback float64) float64 {
	n.note(func(a *Asked) { a.Number = true })
	if !n.is(scalar, "a number") {
		return fallback
	}
	value, err := formula.Constant(n.text)
	switch {
	case err != nil && decimalComma.MatchString(n.text):
		n.mustBe("a number, with a decimal point and no comma")
	case err != nil && strings.ContainsAny(n.text, "−–"): // as pasted from a paper
		n.mustBe("a number, with the keyboard's - for a minus sign")
	case err != nil:
		n.mustBe("a number")
	case math.IsNaN(value) || math.IsInf(value, 0):
		n.mustBe("a finite number")
	default:
		return value
	}
	return fallback
}

// Positive returns a number above 0.
func (n *Node) Positive(fallback float64) float64 {
	return n.satisfying(fallback, "positive", func(x float64) bool { return x > 0 })
}

// Between returns a number strictly between low and high.
func (n *Node) Between(fallback, low, high float64) float64 {
	return n.satisfying(fallback, fmt.Sprintf("above %g and below %g", low, high),
		func(x float64) bool { return low < x && x < high })
}

// Share returns a number from 0 to 1.
func (n *Node) Share(fallback float64) float64 {
	return n.satisfying(fallback, "from 0 to 1", func(x float64) bool { return 0 <= x && x <= 1 })
}

// Int returns a whole number from low to high, which may be written as 1e6 or 2^10.
func (n *Node) Int(fallback, low, high int) int {
	n.note(func(a *Asked) { a.Whole = true })
	if exact, err := strconv.Atoi(n.text); err == nil && low <= exact && exact <= high {
		return exact
	}
	value := n.Number(math.NaN())
	switch {
	case math.IsNaN(value):
	case value != math.Floor(value):
		n.Errorf("%s must be a whole number, got %s", n.key, n.text)
	case value < float64(low):
		n.Errorf("%s must be at least %d, got %s", n.key, low, n.text)
	case value > float64(high) || value >= math.MaxInt:
		n.Errorf("%s must be at most %d, got %s", n.key, high, n.text)
	default:
		return int(value)
	}
	return fallback
}

func (n *Node) satisfying(fallback float64, rule string, holds func(float64) bool) float64 {
	value := n.Number(math.NaN())
	if math.IsNaN(value) {
		return fallback
	}
	if !holds(value) {
		n.Errorf("%s must be %s, got %s", n.key, rule, n.text)
		return fallback
	}
	return value
}

// Duration returns a positive time such as 90s, 10m, 1h30m or 2d, or as Slurm
// writes it, 1:30:00 or 2-12:00:00. A bare number is in seconds.
func (n *Node) Duration(fallback time.Duration) time.Duration {
	n.note(func(a *Asked) { a.Duration = true })
	const description = "a positive time, such as 90s, 10m or 1h30m"
	if !n.is(scalar, description) {
		return fallback
	}
	if parts := twoFields.FindStringSubmatch(n.text); parts != nil {
		n.Errorf("%s: %s may be hours and minutes, or minutes and seconds; write %[3]sh%[4]sm or %[3]sm%[4]ss", n.key, n.text, parts[1], parts[2])
		return fallback
	}
	if duration := clockTime(n.text); duration > 0 {
		return duration
	}
	text := strings.NewReplacer(" ", "", "min", "m").Replace(n.text)
	unit := time.Second
	if days, found := strings.CutSuffix(text, "d"); found {
		text, unit = days, 24*time.Hour
	}
	var duration time.Duration
	if count, err := strconv.ParseFloat(text, 64); err == nil && math.Abs(count)*float64(unit) < math.MaxInt64 {
		duration = time.Duration(count * float64(unit))
	} else if unit == time.Second {
		duration, _ = time.ParseDuration(text) // 0 on error
	}
	if duration <= 0 {
		n.mustBe(description)
		return fallback
	}
	return duration
}

var (
	twoFields = regexp.MustCompile(`^(\d+):(\d\d)$`)
	clock     = regexp.MustCompile(`^(?:(\d{1,4})-)?(\d{1,5}):([0-5]\d)(?::([0-5]\d))?$`)
)

// clockTime reads [days-]hours:minutes[:seconds]; 0 for any other text.
func clockTime(text string) time.Duration {
	var total time.Duration
	if parts := clock.FindStringSubmatch(text); parts != nil {
		for i, unit := range []time.Duration{24 * time.Hour, time.Hour, time.Minute, time.Second} {
			count, _ := strconv.Atoi(parts[i+1]) // 0 if left out
			total += time.Duration(count) * unit
		}
	}
	return total
}
