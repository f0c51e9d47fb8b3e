package simulator

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"

	"alea/internal/table"
)

// assignmentReader reads the last line NAME = number. Whatever follows the sign
// is taken, so that a garbled last line does not give way to an earlier one.
func assignmentReader(name string) (reader, error) {
	search, err := newSearch(`^[ \t]*` + regexp.QuoteMeta(name) + `[ \t]*=([^=\n].*|)$`)
	if err != nil {
		return nil, err
	}
	missing := fmt.Errorf("no line reads \"%s = NUMBER\"; print one, or say how to read the output with regex, json or column", name)
	return scalarReader(search, missing, func(m *match) (float64, error) { return table.LeadingNumber(m.group()) }), nil
}

func regexReader(pattern string) (reader, error) {
	search, err := newSearch(pattern)
	if err != nil {
		return nil, err
	}
	if search.pattern.NumSubexp() == 0 {
		return nil, errors.New(`the regex needs a group around the number, as in 'stress\s*=\s*(\S+)'`)
	}
	return scalarReader(search, fmt.Errorf("nothing matches the regex '%s'", pattern), (*match).number), nil
}

func scalarReader(search *search, missing error, number func(*match) (float64, error)) reader {
	return func(ctx context.Context, source *io.SectionReader) (reading, error) {
		found, err := search.last(ctx, source)
		if err != nil {
			return reading{}, err
		}
		if found == nil {
			return reading{}, missing
		}
		value, err := number(found)
		return reading{values: []float64{value}}, err
	}
}

// A match is where a pattern's group lies in a text.
type match struct {
	text       []byte
	start, end int
	open       bool // the pattern ends with the group, and says nothing of what follows
}

func (m *match) group() []byte { return m.text[m.start:m.end] }

var decimalComma = regexp.MustCompile(`^[-+]?\d+,\d+`)

// number reads the group, but never a part of a number. One that a pattern such
// as ([\d.]+) leaves unfinished is read to its end.
func (m *match) number() (float64, error) {
	group := bytes.TrimSpace(m.group())
	if table.NumberLength(group) == 0 {
		return table.LeadingNumber(group)
	}
	start := m.start + bytes.Index(m.group(), group)
	rest := m.text[start:]
	length := table.NumberLength(rest)
	// A full stop after digits is no reason to go on.
	unfinished := length > len(group) && string(rest[len(group):length]) != "."
	if from := numberStart(m.text, start); from < start || unfinished && !m.open {
		whole := m.text[from : from+table.NumberLength(m.text[from:])]
		return 0, fmt.Errorf(`the regex's group holds only %.40q of the number %.40q; widen it, as in (\S+)`, group, whole)
	}
	if comma := decimalComma.Find(rest); m.open && len(comma) > len(group) {
		return table.ParseNumber(comma)
	}
	if unfinished {
		return table.ParseNumber(rest[:length])
	}
	return table.LeadingNumber(group)
}

// numberStart gives the start of the number that covers text[at].
func numberStart(text []byte, at int) int {
	for i := len(bytes.TrimRight(text[:at], "0123456789.+-eEdD")); i < at; {
		length := table.NumberLength(text[i:])
		// The dash of step-3 and the dots of total...3 are not a number's.
		attached := i > 0 && (text[i] < '0' || text[i] > '9') && endsWord.Match(text[i-1:i])
		switch {
		case length == 0 || attached:
			i++
		case i+length > at:
			return i
		default:
			i += length
		}
	}
	return at
}

var endsWord = regexp.MustCompile(`[\pL_.]`)
