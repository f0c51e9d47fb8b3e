package table

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"strconv"
)

const minusSign = "\u2212"

// NumberLength gives the length of the longest number at the start of text, or
// 0. A number is decimal, with an exponent after E, D or Q. Fortran leaves that
// letter out when the exponent has three digits, as in 3.14-114.
func NumberLength(text []byte) int { return numberLength(text, '.') }

func numberLength(text []byte, point byte) int {
	start := skipSign(text, 0)
	end := skipDigits(text, start)
	digits := end - start
	hasPoint := end < len(text) && text[end] == point
	if hasPoint {
		end = skipDigits(text, end+1)
		digits = end - start - 1
	}
	if digits == 0 {
		return 0
	}
	if end == len(text) {
		return end
	}
	switch text[end] {
	case 'e', 'E', 'd', 'D', 'q', 'Q':
		power := skipSign(text, end+1)
		if last := skipDigits(text, power); last > power {
			return last
		}
	case '+', '-':
		last := skipDigits(text, end+1)
		if hasPoint && last == end+4 && (last == len(text) || text[last] != point) {
			return last
		}
	}
	return end
}

func skipSign(text []byte, i int) int {
	switch {
	case i == len(text):
	case text[i] == '+' || text[i] == '-':
		return i + 1
	case text[i] == minusSign[0] && bytes.HasPrefix(text[i:], []byte(minusSign)):
		return i + len(minusSign)
	}
	return i
}

func skipDigits(text []byte, i int) int {
	for i < len(text) && isDigit(text[i]) {
		i++
	}
	return i
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// ParseNumber reads a text that is one finite number and nothing else.
func ParseNumber(text []byte) (float64, error) { return parseNumber(text, '.') }

func parseNumber(text []byte, point byte) (float64, error) {
	if len(text) == 0 || numberLength(text, point) != len(text) {
		return 0, notNumber(text)
	}
	if point == '.' {
		if value, err := strconv.ParseFloat(string(text), 64); err == nil {
			return value, nil
		}
	}
	var room [40]byte
	usual := room[:0]
	for i, c := range text {
		switch {
		case isDigit(c):
			usual = append(usual, c)
		case c == point:
			usual = append(usual, '.')
		case c == '+' || c == '-':
			if i > 0 && usual[len(usual)-1] != 'e' {
				usual = append(usual, 'e')
			}
			usual = append(usual, c)
		case c == minusSign[0]:
			usual = append(usual, '-')
		case c <= 'z':
			usual = append(usual, 'e')
		}
	}
	value, err := strconv.ParseFloat(string(usual), 64)
	if err != nil || math.IsInf(value, 0) {
		return 0, fmt.Errorf("%s is not a finite number", quote(text))
	}
	return value, nil
}

var (
	// As C, Fortran, Python and Microsoft's runtime print them.
	nonFinite = regexp.MustCompile(`(?i)^[-+]?(?:nan[qs]?|inf|infinity|1\.#(?:inf|ind|[qs]nan)\d*)\b`)
	// What may follow a number: punctuation, then a space or nothing.
	numberEnd = regexp.MustCompile(`^[.,;)\]}"'|]*(?:[\s\x{A0}\x{202F}]|$)|^[,;][\pL_]+\w*\s*=|^[;)\]}"|<]`)
	// A second number, a group of thousands or a detached exponent.
	numberGoesOn = regexp.MustCompile(`^[,;]?[\s\x{A0}\x{202F}]*(?:[-+]?\.?\d[\d.,]*(?:[eEdD][-+]?\d+)?|[eEdD][-+]\d+)(?:[\s;]|$)`)
)

// LeadingNumber reads the finite number with which a line begins. Punctuation
// may follow, or a space and then words such as a unit. It refuses a number that
// is only the start of something, as in 1,5 or 1.5mm or 1 500.
func LeadingNumber(line []byte) (float64, error) {
	line = bytes.TrimSpace(line)
	length := NumberLength(line)
	switch rest := line[length:]; {
	case len(rest) == 0:
	case length == 0 || !numberEnd.Match(rest):
		return 0, notNumber(line)
	case numberGoesOn.Match(rest):
		return 0, fmt.Errorf("%s is not one number", quote(line))
	}
	return ParseNumber(line[:length])
}

func notNumber(text []byte) error {
	switch {
	case nonFinite.Match(text):
		return fmt.Errorf("%s is not a finite number", quote(text))
	case bytes.HasPrefix(text, []byte("**")):
		return fmt.Errorf("%s is not a number (Fortran prints stars when a number overflows its field)", quote(text))
	case len(text) > 0 && numberLength(text, ',') == len(text):
		return fmt.Errorf("%s is not a number (for a decimal point, set LC_ALL=C)", quote(text))
	}
	return fmt.Errorf("%s is not a number", quote(text))
}

// quote shows the start of a user's text in a message.
func quote(text []byte) string {
	const shown = 60
	if len(text) > shown {
		return strconv.Quote(string(bytes.ToValidUTF8(text[:shown], nil))) + "..."
	}
	return strconv.Quote(string(text))
}
