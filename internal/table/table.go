// Package table reads numbers, and tables of them, as programs print them and
// as people save them. Where a text can be read in two ways it gives an error.
package table

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"sync"

	"alea/internal/charset"
)

// Table is a table in a text. Its cells are read on demand, so that a fault in
// one column does not spoil the others.
type Table struct {
	shape
	text     []byte
	first    line       // the first row
	header   []byte     // the header's line, unless that is a comment
	headers  [][]string // its names first, then those of each comment that may be the header
	preamble [][]byte   // the lines just above the first row
	misfit   error
	decimal  Decimal

	indexed sync.Once
	rows    []place
	fault   error // why the rows cannot be told from what surrounds them
}

// A place is where a row begins: its line's number, and its offset in the text.
type place struct{ number, offset int }

// Parse finds the table in a file's content, which it may keep. Cells are
// separated by commas, semicolons, tabs, bars or blanks.
func Parse(data []byte) (*Table, error) {
	text, _, err := charset.Decode(data)
	if err != nil {
		return nil, err
	}
	return parse(text, line{number: 1})
}

// parse tries each separator. The best reads the most digits as numbers, and
// among equals is the first that finds a header.
func parse(text []byte, from line) (*Table, error) {
	lines := sample(text[from.offset:])
	var tables []*Table
	for _, s := range []separator{';', '\t', ',', '|', blanks} {
		if found := measure(lines, s); found.digits > 0 && (found.span > 1 || s == blanks || s == ',') {
			tables = append(tables, &Table{shape: found, text: text})
		}
	}
	if tables == nil {
		return nil, errors.New("it holds no table of numbers")
	}
	most := slices.MaxFunc(tables, func(a, b *Table) int { return a.digits - b.digits }).digits
	tables = slices.DeleteFunc(tables, func(t *Table) bool { return t.digits < most })
	for _, t := range tables {
		t.locate(from)
	}
	best := slices.MaxFunc(tables, func(a, b *Table) int { return a.headerRank() - b.headerRank() })
	if best.first.number == 0 {
		return nil, errors.New("it holds no table of numbers")
	}
	if best.misfit != nil {
		return nil, best.misfit
	}
	return best, nil
}

func (t *Table) headerRank() int {
	if t.header != nil {
		return 2
	}
	return min(len(t.headers), 1)
}

// index finds the rows, once.
func (t *Table) index() {
	t.indexed.Do(func() {
		t.fault = t.eachRow(func(l line) { t.rows = append(t.rows, place{l.number, l.offset}) })
	})
}

// eachRow visits the rows. Text may follow the last, but between two there may
// only be a page break: lines that end in the header, or that repeat the preamble.
func (t *Table) eachRow(visit func(line)) error {
	var cells [][]byte
	var stray line // the first line of text since the last row or header
	previous := t.first.number - 1
	for l := range linesFrom(t.text, t.first) {
		if l.isFiller() {
			continue
		}
		cells = t.separator.split(cells[:0], l.text)
		kind := t.classify(cells)
		if kind == prose {
			text := bytes.TrimSpace(l.text)
			switch {
			case bytes.Equal(text, t.header):
				stray = line{}
				continue
			case slices.ContainsFunc(t.preamble, func(known []byte) bool { return bytes.Equal(known, text) }):
				continue
			case l.number > previous+1 || !t.fits(cells) || t.separator == blanks && t.width > 1:
				if stray.number == 0 {
					stray = l
				}
				continue
			}
			// Words that are laid out as a row, right below one, are a row of bad cells.
		}
		switch {
		case stray.number > 0:
			return fmt.Errorf("line %d: %s interrupts the table, which goes on at line %d", stray.number, quote(stray.text), l.number)
		case kind == ragged:
			return fmt.Errorf("line %d: the row %s has %d cells, not %d", l.number, quote(l.text), len(cells), t.width)
		case kind == summary:
			return fmt.Errorf("line %d, column %s: %w", l.number, t.label(0), notNumber(cells[0]))
		}
		visit(l)
		previous = l.number
	}
	return nil
}

// Column reads one column of the table in data, by its name or its number from 1.
func Column(data []byte, column string) ([]float64, error) {
	t, err := Parse(data)
	if err != nil {
		return nil, err
	}
	number, err := strconv.Atoi(column)
	index := number - 1
	if err != nil {
		if t, index, err = t.withColumn(column); err != nil {
			return nil, err
		}
	}
	numbers, err := t.Numbers(index)
	return numbers.Values, err
}

// withColumn finds a named column. A log may outweigh the table that follows it,
// so failing that it looks for a table under the first lines that hold the name.
func (t *Table) withColumn(name string) (*Table, int, error) {
	const maxTries = 8
	index, missing := t.Find(name)
	if missing == nil {
		return t, index, nil
	}
	word, err := regexp.Compile(`(?i)(?:^|[\s,;|"#%])` + regexp.QuoteMeta(name) + `(?:$|[\s,;|"])`)
	if err != nil {
		return nil, 0, missing
	}
	tries := 0
	for l := range linesFrom(t.text, line{number: 1}) {
		if !word.Match(l.text) {
			continue
		}
		if below, err := parse(t.text, l); err == nil {
			if index, err := below.Find(name); err == nil {
				return below, index, nil
			}
		}
		if tries++; tries == maxTries {
			break
		}
	}
	return nil, 0, missing
}
