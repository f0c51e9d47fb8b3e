package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
)

// locateData finds the header and the rows of a table whose shape is known, or sets its fault.
func (t *Table) locateData() {
	if t.digits == 0 {
		t.locateLabels()
	} else {
		t.locateNumbers()
	}
	t.width = max(t.width, len(t.Names()))
	if t.fault = t.misfit; t.fault == nil {
		t.index()
	}
	if t.fault == nil && len(t.rows) == 0 {
		t.fault = errors.New("it holds no rows (a line that begins with #, % or ! is a comment)")
	}
}

// locateLabels takes the first line that is no title for the header, since no number shows where the rows begin.
func (t *Table) locateLabels() {
	t.separator = cmp.Or(t.separator, ';')
	for _, text := range sample(t.text) {
		t.span = max(t.span, filled(t.separator.split(nil, text)))
	}
	t.first = line{offset: len(t.text)}
	for l := range linesFrom(t.text, line{number: 1}) {
		if !l.isFiller() && filled(t.separator.split(nil, l.text)) >= min(t.span, 2) && t.setHeader(l) {
			t.first = l.next()
			return
		}
	}
}

// locateNumbers climbs from the first row that has all its numbers, since lines
// above the header, such as "Operator,12,,", may look like rows that lack some.
func (t *Table) locateNumbers() {
	from := line{number: 1}
	var cells [][]byte
	for _, text := range sample(t.text) { // the last column may be filled only in rows of words
		if cells = t.separator.split(cells[:0], text); len(cells) == t.span {
			t.width = max(t.width, filled(cells))
		}
	}
	for l := range linesFrom(t.text, from) {
		if cells = t.separator.split(cells[:0], l.text); l.isFiller() || t.classify(cells) != row {
			continue
		}
		if complete := t.allNumeric(cells, isValue); complete || t.first.number == 0 {
			if t.first = l; complete {
				break
			}
		}
	}
	if t.first.number == 0 {
		t.misfit = errNoTable
		return
	}
	var above []line
	for l := range linesFrom(t.text[:t.first.offset], from) {
		if len(bytes.TrimSpace(l.text)) > 0 {
			above = append(above, l)
		}
	}
	named := t.fullHeader(above)
	for i, l := range slices.Backward(above) {
		if !t.climbData(l, above[:i], named > 0 && named < l.number) {
			break
		}
	}
	t.notePreamble(above[:min(len(above), headerReach)])
	if t.header == nil {
		t.numberedHeader()
	}
}

var (
	// A number with something before or after it, as in <0.5, about 1.5 or 1 200.
	spoiltNumber = regexp.MustCompile(`^(?:[^\pL\pN]*\p{Nd}|\pL+\.? ?\d+[.,]\d+$|(?i:about|approx\.?|ca\.?) ?\d|formula with no|date or time)`)
	bareUnit     = regexp.MustCompile(`^(?:(?:^|[-/*·. ])(?:[GMkdcmµμunp]?(?:m|g|s|A|K|N|Nm|Pa|J|W|Wh|V|F|H|Hz|Ω|[oO]hm|[lL]|t|mol|bar|rad)|` +
		`°[CF]?|deg[CF]?|%|h|min|sec|[pk]si|lbf?|ft|in|rpm|dB|ppm|1)(?:\^?-?\d|[²³])?)*$`)
)

// climbData is climb where words may be rows, or units, under a header that is higher still.
// It is allNamed if that header leaves no column without a name.
func (t *Table) climbData(l line, above []line, allNamed bool) bool {
	if l.isFiller() {
		return t.climb(l)
	}
	cells := t.separator.split(nil, l.text)
	kind := t.classify(cells)
	upper, headed := t.headerAbove(above)
	switch {
	case kind == summary && !headed && !isMissing(cells[0]) && !hasDigit(cells[0]) && !t.isRowAbove(above):
		t.setHeader(l) // such as time,100,200
		return false
	case kind != prose || !t.fits(cells) || isUnits(cells):
	case headed && upper.number == l.number-1 && t.allNumeric(cells, isUnit) && !t.allNumeric(cells, isMissing):
		t.setHeader(l) // Find also looks here, should the upper line be a title
		t.setHeader(upper)
		return false
	case (t.allNumeric(cells, isMissing) || t.anyNumeric(cells, spoiltNumber.Match)) && (headed || t.isRowAbove(above)),
		allNamed && slices.ContainsFunc(cells[1:], isEmpty):
		t.first, t.headers = l, nil
		return true
	case headed && upper.number == l.number-1 && t.width > 1 && !slices.ContainsFunc(cells[:t.width], func(cell []byte) bool { return !bytes.Equal(cell, cells[0]) }):
		t.first, t.headers = l, nil // such as error,error
		return true
	}
	return t.climb(l)
}

func isUnit(cell []byte) bool {
	return bareUnit.Match(cell) || unitCell.Match(cell) && !bracketedNumber.Match(cell)
}

func isEmpty(cell []byte) bool { return len(cell) == 0 }

// fullHeader gives the number of the highest line, among the last that have the
// table's width, with a word in every cell; 0 if there is none.
func (t *Table) fullHeader(lines []line) int {
	number := 0
	for _, l := range slices.Backward(lines) {
		switch cells := t.separator.split(nil, l.text); {
		case l.isFiller():
		case len(cells) != t.span:
			return number
		case t.classify(cells) == prose && !slices.ContainsFunc(cells, isEmpty):
			number = l.number
		}
	}
	return number
}

// headerAbove gives the last of the lines, fillers and units aside, if it has a name for each column of numbers.
func (t *Table) headerAbove(lines []line) (line, bool) {
	l, cells := t.lastFitting(lines)
	return l, cells != nil && t.classify(cells) == prose && !t.anyNumeric(cells, isMissing)
}

// isRowAbove reports whether the last of the lines is a row, even one with no numbers.
func (t *Table) isRowAbove(lines []line) bool {
	_, cells := t.lastFitting(lines)
	return cells != nil && (t.classify(cells) != prose || t.allNumeric(cells, isMissing))
}

func (t *Table) lastFitting(lines []line) (line, [][]byte) {
	for _, l := range slices.Backward(lines) {
		if cells := t.separator.split(nil, l.text); !l.isFiller() && !isUnits(cells) {
			if !t.fits(cells) {
				break
			}
			return l, cells
		}
	}
	return line{}, nil
}

// numberedHeader deals with the names 0, 1, 2 and so on, which pandas gives to columns that have none.
func (t *Table) numberedHeader() {
	cells := t.separator.split(nil, t.first.text)
	indexed := len(cells) > 1 && len(cells[0]) == 0
	if indexed {
		cells = cells[1:]
	}
	for i, cell := range cells {
		if string(cell) != strconv.Itoa(i) {
			return
		}
	}
	switch {
	case indexed:
		t.setHeader(t.first)
		t.first = t.first.next()
	case len(cells) > 2 && t.headers == nil:
		t.misfit = fmt.Errorf("%s: %s may be a header or a row; put a line of names at the top", t.at(t.first.number), quote(t.first.text))
	}
}
