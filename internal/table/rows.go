package table

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
)

// A place is where a row begins: its line's number, and its offset in the text.
type place struct{ number, offset int }

// at names a line for a message.
func (t *Table) at(number int) string {
	if t.sheet != "" {
		return fmt.Sprintf("sheet %q, row %d", t.sheet, number)
	}
	return "line " + strconv.Itoa(number)
}

// index finds the rows, once.
func (t *Table) index() {
	t.indexed.Do(func() {
		// A cell takes a byte at least, whatever the number of empty lines.
		t.rows = make([]place, 0, min(bytes.Count(t.text, []byte("\n")), len(t.text)/max(t.width, 2))+1)
		if t.fault = t.findRows(); t.fault == nil && t.isData {
			t.fault = t.checkLastRows()
		}
	})
}

// findRows notes the place of each row. Text may follow the last, but between two there
// may only be a page break: lines that end in the header, or that repeat the preamble.
func (t *Table) findRows() error {
	var cells [][]byte
	var stray []line // the text since the last row or header
	previous := t.first.number - 1
	for l := range linesFrom(t.text, t.first) {
		if l.isFiller() {
			if err := t.checkComment(l); err != nil {
				return err
			}
			continue
		}
		cells = t.separator.split(cells[:0], l.text)
		kind := t.classify(cells)
		if kind == prose {
			text := bytes.TrimSpace(l.text)
			switch {
			case bytes.Equal(text, t.header) && (stray == nil || !t.isData || t.separator == blanks):
				stray = nil
				continue
			case slices.ContainsFunc(t.preamble, func(known []byte) bool { return bytes.Equal(known, text) }):
				continue
			case t.isRemark(cells, l.number > previous+1 || stray != nil):
				stray = append(stray, l)
				continue
			case !t.fits(cells):
				kind = ragged
			}
		}
		if err := t.takeStray(stray, l); err != nil {
			return err
		}
		if err := t.checkRow(l, cells, kind); err != nil {
			return err
		}
		t.rows = append(t.rows, place{l.number, l.offset})
		stray, previous = nil, l.number+l.breaks
	}
	return nil
}

// isRemark reports whether words below the header are a remark, such as may end
// a table, and not a row. They are apart if they do not follow a row directly.
func (t *Table) isRemark(cells [][]byte, apart bool) bool {
	switch {
	case !t.isData:
		return apart || !t.fits(cells) || t.separator == blanks && t.width > 1
	case t.digits == 0 || isMissing(cells[0]) && t.fits(cells) || t.isNumeric(0) && spoiltNumber.Match(cells[0]):
		return false
	case t.separator == blanks && t.width > 1:
		return !t.fits(cells) && (apart || t.isNumeric(0) || len(cells) > t.width) || apart && !t.anyNumeric(cells, isMissing)
	case !t.fits(cells):
		return apart || filled(cells) == 1 && (t.isNumeric(0) || bytes.ContainsAny(cells[0], " :"))
	}
	// A spreadsheet pads a remark to the width of the table.
	return filled(cells) == 1 && (apart && (t.isNumeric(0) || bytes.ContainsAny(cells[0], " :")) ||
		t.width > 1 && t.isNumeric(0) && bytes.ContainsAny(cells[0], " :"))
}

// takeStray deals with remarks that turn out to be followed by a row.
func (t *Table) takeStray(stray []line, next line) error {
	for _, l := range stray {
		if !t.isData || !t.fits(t.separator.split(nil, l.text)) {
			return fmt.Errorf("%s: %s interrupts the table, which goes on at %s", t.at(l.number), quote(l.text), t.at(next.number))
		}
		t.rows = append(t.rows, place{l.number, l.offset})
	}
	return nil
}

var (
	summaryLabel = regexp.MustCompile(`(?i)^(?:(?:grand |sub-? ?)?tota(?:ls?|le|ux)|sum(?:me|a)?|somme|gesamt|mean|average|avg|moyenne|mittelwert|median|` +
		`(?:min|max)(?:imum)?|sd|std|st(?:d|andard)?\.? ?dev(?:iation)?|variance|count)[.: ]*$`)
	subtotal = regexp.MustCompile(`(?i)^sub-? ?total`)
)

func (t *Table) checkRow(l line, cells [][]byte, kind kind) error {
	switch {
	case kind == ragged:
		return fmt.Errorf("%s: the row %s has %d cells, not %d", t.at(l.number), quote(l.text), len(cells), t.width)
	case kind == summary && !t.isData:
		return fmt.Errorf("%s, column %s: %w", t.at(l.number), t.label(0), notNumber(cells[0]))
	case kind == summary && summaryLabel.Match(cells[0]), t.isData && len(cells[0]) >= len("subtotal") && cells[0][0]|' ' == 's' && subtotal.Match(cells[0]):
		return t.summaryError(l.number, cells[0])
	case l.breaks == 0:
		return nil
	}
	// Two stray quotes, such as ditto marks, would make one cell of the rows between them.
	parts := bytes.SplitN(l.text, []byte{innerBreak}, 3)
	if t.digits > 0 && t.isLikeRow(t.separator.split(nil, parts[0])) && t.isLikeRow(t.separator.split(nil, parts[1])) {
		return fmt.Errorf("%s: a quote is not closed on this line, and takes in the row %s", t.at(l.number), quote(parts[1]))
	}
	return nil
}

// isLikeRow reports whether there are numbers in the columns of numbers, and only there.
func (t *Table) isLikeRow(cells [][]byte) bool {
	for i, cell := range cells {
		if len(cell) > 0 && isValue(cell) != t.isNumeric(i) {
			return false
		}
	}
	return t.fits(cells) && slices.ContainsFunc(cells, isValue)
}

// checkComment refuses a comment that may as well be a row whose label is #7.
func (t *Table) checkComment(l line) error {
	if !t.isData || t.isNumeric(0) || t.digits == 0 {
		return nil
	}
	if text, is := l.comment(); is && len(text) > 0 && !isBlank(text[0]) {
		if cells := t.separator.split(nil, l.text); len(cells) > 0 && t.isLikeRow(cells) {
			return fmt.Errorf("%s: %s may be a comment or a row; put a space after its first mark, or quotes around its label", t.at(l.number), quote(l.text))
		}
	}
	return nil
}

// checkLastRows refuses rows such as Total and Mean at the end of the table,
// unless the rows above use their label too, as those of a choice do.
func (t *Table) checkLastRows() error {
	var cells [][]byte
	label := func(row int) []byte {
		cells = t.cells(cells[:0], row)
		return cells[max(0, slices.IndexFunc(cells, func(cell []byte) bool { return len(cell) > 0 }))]
	}
	end := len(t.rows)
	for end > 0 && summaryLabel.Match(label(end-1)) {
		end--
	}
	if end == 0 || end == len(t.rows) {
		return nil
	}
	used := make(map[string]bool)
	for row := range end {
		if text := label(row); summaryLabel.Match(text) {
			used[string(text)] = true
		}
	}
	for row := end; row < len(t.rows); row++ {
		if text := label(row); !used[string(text)] {
			return t.summaryError(t.rows[row].number, text)
		}
	}
	return nil
}

func (t *Table) summaryError(number int, label []byte) error {
	return fmt.Errorf("%s: the row %s seems to sum up the others; delete it, or put \"# \" before it", t.at(number), quote(label))
}
