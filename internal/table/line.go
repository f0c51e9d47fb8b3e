package table

import (
	"bytes"
	"iter"
	"regexp"
)

// A line is one line of a file, numbered from 1.
type line struct {
	text           []byte
	number, offset int
	breaks         int // inside its cells
}

// next gives the place of the following line.
func (l line) next() line {
	return line{number: l.number + l.breaks + 1, offset: l.offset + len(l.text) + 1}
}

// linesFrom yields the lines of text, beginning with first.
func linesFrom(text []byte, first line) iter.Seq[line] {
	return func(yield func(line) bool) {
		for l := first; l.offset < len(text); l = l.next() {
			l.text, _, _ = bytes.Cut(text[l.offset:], []byte("\n"))
			if l.breaks = bytes.Count(l.text, []byte{innerBreak}); !yield(l) {
				return
			}
		}
	}
}

var (
	commentMark = regexp.MustCompile(`^(?:#+|%+|!+|//+|\* )`)
	// What spreadsheets and Fortran put in place of a number.
	failedNumber = regexp.MustCompile(`^(?:#(?:N/A|NV|[A-Z/0]+[!?])|\*\*+$)`)
	emptyRow     = regexp.MustCompile(`^[\s,;]*$|^(?:""|\s)*(?:[,;\t](?:""|\s)*)+$`)
	ruleLine     = regexp.MustCompile(`^[-=\s,;:+|]*[-=_~─━═]{3}[-=_~\s,;:+|─━═┼]*$|^\x60{3}\w*\s*$`)
)

// comment gives the text of a comment line, without its mark.
func (l line) comment() (text []byte, is bool) {
	text = bytes.TrimSpace(l.text)
	mark := commentMark.Find(text)
	return text[len(mark):], mark != nil && !failedNumber.Match(text)
}

// isFiller reports whether the line is empty, a rule or a comment.
func (l line) isFiller() bool {
	if text := bytes.TrimLeft(l.text, " -"); len(text) > 0 && (isDigit(text[0]) || isLetter(text[0])) {
		return false
	}
	_, isComment := l.comment()
	return isComment || emptyRow.Match(l.text) || ruleLine.Match(l.text)
}

// A separator divides a line into cells.
type separator byte

// blanks is any run of spaces and tabs.
const blanks separator = ' '

// delimiters are the other separators, the least likely to be inside a cell first.
var delimiters = [...]separator{';', '\t', ',', '|'}

// split appends the line's cells, without their quotes and outer spaces, to cells.
func (s separator) split(cells [][]byte, text []byte) [][]byte {
	for more := true; more; {
		for len(text) > 0 && isBlank(text[0]) && (s == blanks || text[0] != byte(s)) {
			text = text[1:]
		}
		if s == blanks && (len(text) == 0 || len(cells) > 0 && text[0] == '#' && !failedNumber.Match(text)) {
			break
		}
		closed := quotedLength(text)
		end := closed + s.index(text[closed:])
		cell := bytes.TrimSpace(text[:end])
		if closed > 0 && len(cell) == closed {
			cell = bytes.TrimSpace(cell[1 : closed-1])
		}
		cells = append(cells, cell)
		more = end < len(text)
		text = text[min(end+1, len(text)):]
	}
	return cells
}

// index gives the place of the first separator in text, or else its length.
func (s separator) index(text []byte) int {
	if s == blanks {
		for i, c := range text {
			if isBlank(c) {
				return i
			}
		}
	} else if i := bytes.IndexByte(text, byte(s)); i >= 0 {
		return i
	}
	return len(text)
}

func isLetter(c byte) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }

func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\f' }

// quotedLength gives the length of the quoted text with which text begins, or 0.
func quotedLength(text []byte) int {
	if len(text) == 0 || text[0] != '"' {
		return 0
	}
	for i := 1; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		if i++; i == len(text) || text[i] != '"' {
			return i
		}
	}
	return 0
}

// filled counts the cells up to the last that is not empty.
func filled(cells [][]byte) int {
	n := len(cells)
	for n > 0 && len(cells[n-1]) == 0 {
		n--
	}
	return n
}

func isNumber(cell []byte) bool {
	return len(cell) > 0 && (numberLength(cell, '.') == len(cell) ||
		isDigit(cell[len(cell)-1]) && numberLength(cell, ',') == len(cell))
}

// isValue reports whether a cell is a number, or what programs print for one
// that went wrong. A line that has such a cell is no header.
func isValue(cell []byte) bool {
	return isNumber(cell) || len(cell) > 0 && (len(nonFinite.Find(cell)) == len(cell) || len(failedNumber.Find(cell)) == len(cell))
}
