package table

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// How far above the first row a header may be, in lines that are not empty.
const headerReach = 50

var (
	wideGap  = regexp.MustCompile(`\s{2,}|\t`)
	unitCell = regexp.MustCompile(`^(?:\[.*\]|\(.*\)|-|)$`)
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
	for _, l := range above {
		if l.number < t.first.number {
			t.preamble = append(t.preamble, bytes.TrimSpace(l.text))
		}
	}
	if len(t.headers) > 0 {
		t.width = max(t.width, len(t.headers[0]))
	}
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
	if !slices.ContainsFunc(cells, func(cell []byte) bool { return !unitCell.Match(cell) }) {
		return true
	}
	names := t.names(l.text)
	switch {
	case names != nil:
		t.headers, t.header = slices.Insert(t.headers, 0, names), bytes.TrimSpace(l.text)
	case t.separator != blanks && filled(cells) > 1 && t.headers == nil:
		t.misfit = fmt.Errorf("line %d: the header has %d names, and the rows have %d cells", l.number, filled(cells), t.width)
	}
	return false
}

// names reads text as the header; nil if it has not a name for each column.
func (t *Table) names(text []byte) []string {
	cells := t.separator.split(nil, text)
	if t.separator == blanks && len(cells) > t.span { // names such as Time (s)
		cells = separator('\t').split(nil, wideGap.ReplaceAll(bytes.TrimSpace(text), []byte("\t")))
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

// Names lists the names of the columns; nil if the table has no header.
func (t *Table) Names() []string {
	if len(t.headers) == 0 {
		return nil
	}
	return t.headers[0]
}

// Find gives the index of the named column. Letter case and spacing count only
// where they tell two columns apart.
func (t *Table) Find(name string) (int, error) {
	if len(t.headers) == 0 {
		return 0, fmt.Errorf("no column is named %q: the rows from line %d have %d cells and no header with as many names; give the column's number",
			name, t.first.number, t.width)
	}
	compact := func(text string) string { return norm.NFC.String(strings.Join(strings.Fields(text), "")) }
	loosely := func(other string) bool { return strings.EqualFold(compact(other), compact(name)) }
	for _, matches := range []func(string) bool{func(other string) bool { return other == name }, loosely} {
		switch columns := t.matching(matches); len(columns) {
		case 0:
		case 1:
			return columns[0], nil
		default:
			return 0, fmt.Errorf("columns %d and %d are both named %q; give the column's number", columns[0]+1, columns[1]+1, name)
		}
	}
	return 0, fmt.Errorf("no column is named %q; the header has %.200q", name, strings.Join(t.Names(), ", "))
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
