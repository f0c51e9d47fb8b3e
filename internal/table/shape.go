package table

import (
	"bytes"
	"slices"
	"unicode"
	"unicode/utf8"
)

// A shape is what the rows of a table have in common.
type shape struct {
	separator separator
	// A row has at least width cells, and any after those are empty. Most rows have
	// span cells: more than width if they end in a separator.
	width, span int
	numeric     []bool // the columns that hold mostly numbers
	digits      int    // how many of the sample's digits this shape reads as numbers
	count       int    // and how many of its lines as rows
	marks       marks
}

// sample gives lines from the start and the end of text, without the fillers.
func sample(text []byte) [][]byte {
	const half = 32 << 10
	if len(text) > 2*half {
		head, tail := text[:half], text[len(text)-half:]
		_, tail, _ = bytes.Cut(tail, []byte("\n"))
		// Long lines would leave the head without a whole row.
		end := len(head)
		for range 20 {
			end += bytes.IndexByte(text[end:], '\n') + 1
		}
		text = slices.Concat(text[:end], tail[:min(len(tail), len(text)-end)])
	}
	var lines [][]byte
	for l := range linesFrom(text, line{}) {
		if !l.isFiller() {
			lines = append(lines, l.text)
		}
	}
	return lines
}

// measure finds the shape of those lines that, split by s, hold the most numbers.
func measure(lines [][]byte, s separator) shape {
	type tally struct {
		shape
		values []int
		words  []int
	}
	tallies := make(map[int]*tally)
	best := &tally{shape: shape{separator: s}}
	var cells [][]byte
	for _, text := range lines {
		if cells = s.split(cells[:0], text); !slices.ContainsFunc(cells, isValue) {
			continue
		}
		t := tallies[len(cells)]
		if t == nil {
			t = &tally{shape: shape{separator: s, span: len(cells)}, values: make([]int, len(cells)), words: make([]int, len(cells))}
			tallies[len(cells)] = t
		}
		t.count++
		t.width = max(t.width, filled(cells))
		for i, cell := range cells {
			if isValue(cell) {
				t.values[i]++
				t.digits += max(1, countDigits(cell))
				t.marks.note(cell, 0)
			} else if len(cell) > 0 {
				t.words[i]++
			}
		}
		if t.digits > best.digits {
			best = t
		}
	}
	for i, values := range best.values {
		best.numeric = append(best.numeric, values > 0 && values >= best.words[i])
	}
	return best.shape
}

func hasDigit(cell []byte) bool { return slices.ContainsFunc(cell, isDigit) }

func countDigits(cell []byte) int {
	n := 0
	for _, c := range cell {
		if isDigit(c) {
			n++
		}
	}
	return n
}

// A kind is what a line is to a table of some shape.
type kind int

const (
	prose   kind = iota // a title, a header or a message
	row                 // of the right width, with a number where numbers go
	ragged              // numbers, but too few or too many
	summary             // a row but for a word at its start, such as Total
)

func (s *shape) fits(cells [][]byte) bool { return len(cells) >= s.width && filled(cells) <= s.width }

func (s *shape) isNumeric(column int) bool { return column < len(s.numeric) && s.numeric[column] }

// anyNumeric reports whether a cell in a column of numbers passes the test.
func (s *shape) anyNumeric(cells [][]byte, test func([]byte) bool) bool {
	for i, cell := range cells {
		if s.isNumeric(i) && test(cell) {
			return true
		}
	}
	return false
}

func (s *shape) allNumeric(cells [][]byte, test func([]byte) bool) bool {
	return !s.anyNumeric(cells, func(cell []byte) bool { return !test(cell) })
}

func (s *shape) classify(cells [][]byte) kind {
	if !s.fits(cells) {
		values := 0
		for _, cell := range cells {
			if isValue(cell) {
				values++
			}
		}
		// A separator other than blanks marks a row, however few its numbers.
		if values > 0 && (2*values > filled(cells) || isValue(cells[0]) && (s.separator != blanks || 2*values == len(cells))) {
			return ragged
		}
		return prose
	}
	for i, cell := range cells {
		if !s.isNumeric(i) || !isValue(cell) {
			continue
		}
		if letter, _ := utf8.DecodeRune(cells[0]); i == 0 || !s.isNumeric(0) || !unicode.IsLetter(letter) || isValue(cells[0]) {
			return row
		}
		if last := cells[i-1]; bytes.HasSuffix(last, []byte("=")) || bytes.HasSuffix(last, []byte(":")) {
			return prose
		}
		return summary
	}
	if s.digits == 0 || s.anyNumeric(cells, func(cell []byte) bool { return NumberLength(cell) == 0 }) {
		return prose
	}
	return row // of cells such as 3mm, which are no names
}
