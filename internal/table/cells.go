package table

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"

	"alea/internal/run"
)

// Len counts the rows.
func (t *Table) Len() int {
	t.index()
	return len(t.rows)
}

// Width counts the columns, with or without a header.
func (t *Table) Width() int { return t.width }

// Place says where a row, counted from 0, is in the file, such as "line 12".
func (t *Table) Place(row int) string {
	t.index()
	return t.at(t.rows[row].number)
}

// Numbers reads the columns with the given indices. Each cell must be a finite number.
func (t *Table) Numbers(columns ...int) (run.Matrix, error) { return t.numbers(columns, false) }

// Optional is Numbers, but gives NaN for a cell that is empty, is not finite,
// or says that it has no value, as NA and #N/A do.
func (t *Table) Optional(columns ...int) (run.Matrix, error) { return t.numbers(columns, true) }

var noValue = regexp.MustCompile(`(?i)^(?:|n/?a|n\.a\.|<na>|null|none|nil|missing|fail(?:ed)?|[-–—?.]|--+|[-+]?nan\(\w*\)|[-+]?∞)$`)

func isMissing(cell []byte) bool {
	return len(cell) == 0 || noValue.Match(cell) || !isNumber(cell) && isValue(cell)
}

func (t *Table) numbers(columns []int, optional bool) (run.Matrix, error) {
	if err := t.check(columns...); err != nil {
		return run.Matrix{}, err
	}
	numbers := run.NewMatrix(len(t.rows), len(columns))
	used := make([]marks, len(columns))
	var cells [][]byte
	for row := range t.rows {
		cells = t.cells(cells[:0], row)
		values := numbers.Row(row)
		for i, column := range columns {
			cell, point := cells[column], byte(t.decimal)
			if point == 0 {
				point = used[i].note(cell, row)
			}
			var err error
			if values[i], err = parseNumber(cell, point); err == nil {
				continue
			}
			if values[i], err = t.oddNumber(cell, optional, err); err != nil {
				return run.Matrix{}, t.cellError(row, column, err)
			}
		}
	}
	for i, column := range columns {
		if row, doubt := used[i].doubt(&t.shape); doubt != "" {
			return run.Matrix{}, t.cellError(row, column, errors.New(doubt+"; "+t.markAdvice()))
		}
	}
	return numbers, nil
}

// oddNumber reads a cell that is not a plain number, or improves on the error that says so.
func (t *Table) oddNumber(cell []byte, optional bool, notPlain error) (float64, error) {
	switch {
	case optional && isMissing(cell):
		return math.NaN(), nil
	case len(cell) == 0:
		return 0, errors.New("the cell is empty")
	case !t.isData:
	case t.decimal != 0 && ungrouped(cell, t.decimal) != nil:
		return parseNumber(ungrouped(cell, t.decimal), byte(t.decimal))
	case t.decimal != 0 && isNumber(cell) && bytes.IndexByte(cell, t.decimal.other()) >= 0:
		return 0, fmt.Errorf("%s is not a number when the option decimal is %q", quote(cell), string(t.decimal))
	case t.decimal == 0 && (ungrouped(cell, Point) != nil || ungrouped(cell, Comma) != nil):
		return 0, fmt.Errorf("%s has marks of thousands; %s", quote(cell), t.markAdvice())
	}
	return 0, notPlain
}

func (t *Table) markAdvice() string {
	if t.isData {
		return "set the option decimal to point or comma"
	}
	return "write the numbers with decimal points and no marks of thousands"
}

func (t *Table) cellError(row, column int, err error) error {
	if t.sheet != "" {
		return fmt.Errorf("%s, column %s: %w", t.Place(row), t.label(column), err)
	}
	return fmt.Errorf("%s (row %d), column %s: %w", t.Place(row), row+1, t.label(column), err)
}

// Texts reads a column as text, without outer spaces. An empty cell gives "".
func (t *Table) Texts(column int) ([]string, error) {
	if err := t.check(column); err != nil {
		return nil, err
	}
	texts := make([]string, len(t.rows))
	var cells [][]byte
	for row := range texts {
		cells = t.cells(cells[:0], row)
		texts[row] = textOf(cells[column])
	}
	return texts, nil
}

// check reports what keeps the columns from being read.
func (t *Table) check(columns ...int) error {
	for _, column := range columns {
		if column < 0 || column >= t.width {
			return fmt.Errorf("there is no column %d: the rows from %s have %d", column+1, t.at(t.first.number), t.width)
		}
	}
	t.index()
	return t.fault
}

// cells appends the cells of a row.
func (t *Table) cells(cells [][]byte, row int) [][]byte {
	text, _, _ := bytes.Cut(t.text[t.rows[row].offset:], []byte("\n"))
	return t.separator.split(cells, text)
}

func (t *Table) label(column int) string {
	if names := t.Names(); column < len(names) && names[column] != "" {
		return fmt.Sprintf("%.60q", names[column])
	}
	return strconv.Itoa(column + 1)
}
