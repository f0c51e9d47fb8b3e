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

// Place says where a row, counted from 0, is in the file, such as "line 12".
func (t *Table) Place(row int) string {
	t.index()
	return "line " + strconv.Itoa(t.rows[row].number)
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
				point = used[i].note(cell)
			}
			var err error
			switch values[i], err = parseNumber(cell, point); {
			case err == nil:
				continue
			case optional && isMissing(cell):
				values[i] = math.NaN()
				continue
			case len(cell) == 0:
				err = errors.New("the cell is empty")
			}
			return run.Matrix{}, fmt.Errorf("%s (row %d), column %s: %w", t.Place(row), row+1, t.label(column), err)
		}
	}
	for i, column := range columns {
		if doubt := used[i].doubt(&t.shape); doubt != "" {
			return run.Matrix{}, fmt.Errorf("column %s: %s", t.label(column), doubt)
		}
	}
	return numbers, nil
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
			return fmt.Errorf("there is no column %d: the rows from line %d have %d", column+1, t.first.number, t.width)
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
