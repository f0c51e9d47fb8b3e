package template

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// A format writes a finite number.
type format func(float64) string

var conversion = regexp.MustCompile(`^%([-+ #0]*)([1-9]\d{0,2})?(\.\d{0,3})?(?:ll?|L)?([eEfFgGdi])$`)

// CheckFormat reports whether format is a C printf format of one number.
func CheckFormat(format string) error {
	_, err := parseFormat(format)
	return err
}

func parseFormat(text string) (format, error) {
	parts := conversion.FindStringSubmatch(text)
	if parts == nil {
		return nil, fmt.Errorf("%.40q is not a printf format of one number, such as %%.9e, %%12.5f, %%g or %%d", text)
	}
	flags, verb := parts[1], parts[4]
	width, _ := strconv.Atoi(parts[2]) // 0 if there is none, as for the precision
	precision, _ := strconv.Atoi(strings.TrimPrefix(parts[3], "."))
	if verb == "d" || verb == "i" {
		if parts[3] != "" {
			flags = strings.ReplaceAll(flags, "0", "")
		}
		return func(x float64) string {
			x = math.Round(x)
			digits := strconv.FormatFloat(math.Abs(x), 'f', 0, 64)
			return pad(x < 0, strings.Repeat("0", max(0, precision-len(digits)))+digits, flags, width)
		}, nil
	}
	if parts[3] == "" {
		precision = 6
	}
	return func(x float64) string {
		digits := floatDigits(math.Abs(x), strings.ToLower(verb)[0], precision, strings.Contains(flags, "#"))
		if verb == "E" || verb == "G" {
			digits = strings.ToUpper(digits)
		}
		return pad(math.Signbit(x), digits, flags, width)
	}, nil
}

// floatDigits follows ISO C (7.21.6.1), from which Go's own %g and # differ.
func floatDigits(x float64, verb byte, precision int, alternate bool) string {
	trim := verb == 'g' && !alternate
	if verb == 'g' {
		verb, precision = 'e', max(precision, 1)-1
		_, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', precision, 64), "e")
		if exponent, _ := strconv.Atoi(power); -4 <= exponent && exponent <= precision {
			verb, precision = 'f', precision-exponent
		}
	}
	text := strconv.FormatFloat(x, verb, precision, 64)
	mantissa, _, _ := strings.Cut(text, "e")
	exponent := text[len(mantissa):]
	switch {
	case trim && precision > 0:
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	case alternate && precision == 0:
		mantissa += "."
	}
	return mantissa + exponent
}

func pad(negative bool, digits, flags string, width int) string {
	sign := ""
	switch {
	case negative:
		sign = "-"
	case strings.Contains(flags, "+"):
		sign = "+"
	case strings.Contains(flags, " "):
		sign = " "
	}
	room := max(0, width-len(sign)-len(digits))
	switch {
	case strings.Contains(flags, "-"):
		return sign + digits + strings.Repeat(" ", room)
	case strings.Contains(flags, "0"):
		return sign + strings.Repeat("0", room) + digits
	}
	return strings.Repeat(" ", room) + sign + digits
}

// Shortest gives the shortest text that reads back as the finite number x,
// except that a count, which a program may read as an integer, has no exponent.
func Shortest(x float64) string {
	const maxCount, maxPlain = 1e10, 1e16
	if x == math.Trunc(x) && math.Abs(x) < maxCount {
		return strconv.FormatInt(int64(x), 10)
	}
	plain, scientific := strconv.FormatFloat(x, 'f', -1, 64), strconv.FormatFloat(x, 'e', -1, 64)
	if len(plain) <= len(scientific) && math.Abs(x) < maxPlain {
		return plain
	}
	return scientific
}
