package table

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
)

// parseData finds the table in a text that is meant to hold little else.
func parseData(text []byte, decimal Decimal) (*Table, error) {
	lines := sample(text)
	t := &Table{text: text, decimal: decimal, isData: true}
	switch {
	case len(lines) == 0:
	case isOneColumn(lines, decimal):
		if decimal == 0 {
			return nil, fmt.Errorf("%s may be two numbers, or one with a decimal comma; set the option decimal to point or comma", quote(lines[len(lines)-1]))
		}
		t.shape = measure(lines, ';')
	default:
		t.shape = dataShape(text, lines, decimal)
	}
	if t.locateData(); exportHeader.Match(t.header) {
		t.marks.comma = mark{} // a 1,5 there is a label, and casts no doubt on the points
	}
	return t, nil
}

func dataShape(text []byte, lines [][]byte, decimal Decimal) shape {
	if regular, found := regularShape(lines); found {
		return regular
	}
	best := bestTable(text, line{number: 1}, lines)
	switch {
	case best == nil:
		return shape{}
	case best.width == 1 && best.marks.comma.example != nil && decimal != Comma && twoNames.Match(best.header):
		return measure(lines, ',') // pairs of whole numbers, and a row cut short
	}
	return best.shape
}

var (
	exportHeader  = regexp.MustCompile(`^_*run,.*,_*status,_*reason$`)
	twoNames      = regexp.MustCompile(`,\S`)
	commaInNumber = regexp.MustCompile(`\d,\d`)
)

var commaNumber = regexp.MustCompile(`^\s*[-+−]?\d+(?:\.\d{3})*(?:,\d+(?:[eEdD][-+]?\d+)?)?\s*$`)

// isOneColumn reports whether lines such as 31,5 may each be one number: their
// header, if any, is not two names written in the same way.
func isOneColumn(lines [][]byte, decimal Decimal) bool {
	first := slices.IndexFunc(lines, commaNumber.Match)
	if first < 0 || decimal == Point || slices.ContainsFunc(lines[first:], func(l []byte) bool { return !commaNumber.Match(l) }) {
		return false
	}
	if decimal == Comma {
		return true
	}
	if slices.ContainsFunc(lines[first:], func(l []byte) bool { return !bytes.Contains(l, []byte(",")) || bytes.Contains(l, []byte(".")) }) {
		return false
	}
	return first == 0 || len(separator(',').split(nil, lines[first-1])) == 2 && bytes.Contains(lines[first-1], []byte(", "))
}

// regularShape looks for a separator that cuts a header and all the lines below it,
// which are most, into as many cells. It is the right one, whatever the cells hold.
func regularShape(lines [][]byte) (best shape, found bool) {
	var cells [][]byte
	for _, s := range delimiters {
		count := func(i int) int { cells = s.split(cells[:0], lines[i]); return len(cells) }
		top := len(lines) - 1
		width := count(top)
		for width > 1 && top > 0 && count(top-1) == width {
			top--
		}
		if count(top) < 2 || 2*top >= len(lines) || slices.ContainsFunc(cells, isValue) || s == ',' && commaInNumber.Match(lines[top]) {
			continue
		}
		if candidate := measure(lines[top:], s); !found || candidate.digits > best.digits {
			best, found = candidate, true
		}
	}
	return best, found
}
