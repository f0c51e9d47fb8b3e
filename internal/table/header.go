package table

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"alea/internal/charset"
)

// How far above the first row a header may be, in lines that are not empty.
const headerReach = 50

var (
	wideGap = regexp.MustCompile(`\s{2,}|\t`)
	// Accountants write negative numbers so, but (1) may be a unit.
	bracketedNumber = regexp.MustCompile(`^\((?:[02-9]|[\d.,]{2,})\)$`)
	unitCell        = regexp.MustCompile(`^(?:\[.*\]|\(.*\)|-|)$`)
)

// locate finds the first row and the header. What is above them is a preamble.
func (t *Table) locate(from line) {
	var above []line
	var cells [][]byte
	for l := range linesFrom(t.text, from) {
		if !l.isFiller() {
			if cells = t.separator.split(cells[:0], l.text); t.classify(cells) == row {
				t.first = l
				break
			}
		}
		if len(bytes.TrimSpace(l.text)) > 0 {
			above = append(above[max(0, len(above)-headerReach):], l)
		}
	}
	for _, l := range slices.Backward(above) {
		if !t.climb(l) {
			break
		}
	}
	t.notePreamble(above)
	t.width = max(t.width, len(t.Names()))
}

func (t *Table) notePreamble(above []line) {
	for _, l := range above {
		if l.number < t.first.number {
			t.preamble = append(t.preamble, bytes.TrimSpace(l.text))
		}
	}
}

// isUnits reports whether a line holds only units in brackets, or dashes.
func isUnits(cells [][]byte) bool {
	return !slices.ContainsFunc(cells, func(cell []byte) bool { return !unitCell.Match(cell) || bracketedNumber.Match(cell) })
}

// climb takes in the next line above the rows, and reports whether to go on.
func (t *Table) climb(l line) bool {
	if text, is := l.comment(); is {
		if names := t.names(text); names != nil {
			t.headers = append(t.headers, names)
		}
		return true
	}
	if l.isFiller() {
		return true
	}
	cells := t.separator.split(nil, l.text)
	if t.classify(cells) != prose {
		t.first, t.headers = l, nil // a damaged row, which reading will report
		return true
	}
	if isUnits(cells) {
		return true
	}
	if !t.setHeader(l) && t.separator != blanks && filled(cells) > 1 && t.headers == nil {
		t.misfit = fmt.Errorf("%s: the header has %d names, and the rows have %d cells", t.at(l.number), filled(cells), t.width)
	}
	return false
}

// setHeader takes the line for the header, if it has a name for each column.
func (t *Table) setHeader(l line) bool {
	names := t.names(l.text)
	if names != nil {
		t.headers, t.header, t.headerNumber = slices.Insert(t.headers, 0, names), bytes.TrimSpace(l.text), l.number
	}
	return names != nil
}

// names reads text as the header; nil if it has not a name for each column.
func (t *Table) names(text []byte) []string {
	cells := t.separator.split(nil, text)
	if t.separator == blanks && len(cells) > t.span { // names such as Time (s)
		cells = separator('\t').split(nil, wideGap.ReplaceAll(bytes.TrimSpace(text), []byte("\t")))
	}
	if t.isData && len(cells) == 1 && t.width > 1 { // NumPy writes the header as it is given
		for _, s := range []separator{',', blanks} {
			if other := s.split(nil, text); len(other) == t.width && isBlank(text[0]) {
				cells = other
			}
		}
	}
	if t.isData && t.separator == blanks && len(cells) == t.width-1 && isQuoted(text) && isQuoted(t.first.text) {
		cells = slices.Insert(cells, 0, nil) // R gives no name to its column of row names
	}
	if len(cells) < t.width || filled(cells) > t.span || filled(cells) == 0 {
		return nil
	}
	names := make([]string, max(t.width, filled(cells)))
	for i := range names {
		names[i] = textOf(cells[i])
	}
	return names
}

func isQuoted(text []byte) bool { return bytes.HasPrefix(text, []byte(`"`)) }

// Names lists the names of the columns; nil if the table has no header.
func (t *Table) Names() []string {
	if len(t.headers) == 0 {
		return nil
	}
	return t.headers[0]
}

// alike reports whether two names differ only in letter case, spacing and the way accents are stored.
func alike(a, b string) bool {
	compact := func(text string) string {
		return norm.NFC.String(strings.Join(strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }), ""))
	}
	return strings.EqualFold(compact(a), compact(b))
}

// Find gives the index of the named column. Letter case and spacing count only
// where they tell two columns apart.
func (t *Table) Find(name string) (int, error) {
	if len(t.headers) == 0 {
		return 0, fmt.Errorf("no column is named %q: the rows from %s have %d cells and no header with as many names; %s",
			name, t.at(t.first.number), t.width, t.advice("add a line of names"))
	}
	tests := []func(string) bool{func(other string) bool { return other == name }, func(other string) bool { return alike(other, name) }}
	if t.guessed {
		for _, garbled := range charset.Misreadings(name) {
			tests = append(tests, func(other string) bool { return alike(other, garbled) })
		}
	}
	for _, matches := range tests {
		switch columns := t.matching(matches); len(columns) {
		case 0:
		case 1:
			return columns[0], nil
		default:
			return 0, fmt.Errorf("columns %d and %d are both named %q; %s", columns[0]+1, columns[1]+1, name, t.advice("rename one"))
		}
	}
	notes := ""
	if t.isData && t.headerNumber > 1 {
		notes += " (" + t.at(t.headerNumber) + ")"
	}
	if t.guessed {
		notes += "; the file is not in UTF-8, and was read as Windows-1252"
	}
	return 0, fmt.Errorf("no column is named %q; the header has %.200q%s", name, strings.Join(t.Names(), ", "), notes)
}

// advice is for a column that cannot be found by name. Users can edit their data, but not a simulator's.
func (t *Table) advice(forData string) string {
	if t.isData {
		return forData
	}
	return "give the column's number"
}

// matching lists the columns that have a matching name. Comments count only if
// a plain header has none.
func (t *Table) matching(matches func(string) bool) []int {
	var columns []int
	for h, names := range t.headers {
		for i, name := range names {
			if matches(name) && !slices.Contains(columns, i) {
				columns = append(columns, i)
			}
		}
		if h == 0 && t.header != nil && columns != nil {
			break
		}
	}
	return columns
}
