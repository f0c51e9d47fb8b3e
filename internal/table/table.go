// Package table reads numbers, and tables of them, as programs print them and
// as people save them. Where a text can be read in two ways it gives an error.
package table

import (
	"errors"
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
	text []byte
	// isData is set for a user's table, and not for one amid a simulator's messages.
	isData  bool
	sheet   string
	decimal Decimal
	guessed bool // the text's code page is a guess

	first        line   // the first row
	header       []byte // the header's line, unless that is a comment
	headerNumber int
	headers      [][]string // its names first, then those of each other line that may be the header
	preamble     [][]byte   // the lines just above the first row
	misfit       error

	indexed sync.Once
	rows    []place
	fault   error // why the rows cannot be told from what surrounds them
}

var errNoTable = errors.New("it holds no table of numbers")

// Parse finds the table in what a simulator wrote, which it may keep. Cells are
// separated by commas, semicolons, tabs, bars or blanks. For a user's data, see Read.
func Parse(data []byte) (*Table, error) {
	text, _, err := charset.Decode(data)
	if err != nil {
		return nil, err
	}
	return parse(text, line{number: 1})
}

func parse(text []byte, from line) (*Table, error) {
	best := bestTable(text, from, sample(text[from.offset:]))
	if best == nil || best.first.number == 0 {
		return nil, errNoTable
	}
	if best.misfit != nil {
		return nil, best.misfit
	}
	return best, nil
}

// bestTable tries each separator on a sample of lines. The best reads the most
// digits as numbers, and among equals is the first that finds a header.
func bestTable(text []byte, from line, lines [][]byte) *Table {
	var tables []*Table
	for _, s := range append(delimiters[:], blanks) {
		if found := measure(lines, s); found.digits > 0 && (found.span > 1 || s == blanks || s == ',') {
			tables = append(tables, &Table{shape: found, text: text})
		}
	}
	if tables == nil {
		return nil
	}
	most := slices.MaxFunc(tables, func(a, b *Table) int { return a.digits - b.digits }).digits
	tables = slices.DeleteFunc(tables, func(t *Table) bool { return t.digits < most })
	for _, t := range tables {
		t.locate(from)
	}
	return slices.MaxFunc(tables, func(a, b *Table) int { return a.headerRank() - b.headerRank() })
}

func (t *Table) headerRank() int {
	if t.header != nil {
		return 2
	}
	return min(len(t.headers), 1)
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
