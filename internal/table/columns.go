package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// NamesOrNumbers lists the names of the columns. One that has none has its number.
func (t *Table) NamesOrNumbers() []string {
	names := make([]string, t.width)
	copy(names, t.Names())
	for i, name := range names {
		if name == "" {
			names[i] = strconv.Itoa(i + 1)
		}
	}
	return names
}

// FindByNameOrNumber is Find, which failing that takes a number from 1.
func (t *Table) FindByNameOrNumber(name string) (int, error) {
	index, err := t.Find(name)
	if number, notNumber := strconv.Atoi(name); err != nil && notNumber == nil {
		if number < 1 || number > t.width {
			return 0, fmt.Errorf("there is no column %d: they go from 1 to %d", number, t.width)
		}
		return number - 1, nil
	}
	return index, err
}

// LeftOut tells of a column's cells that are not empty and yet have no value, such as
// inf or #N/A: a law fitted without them may be biased. It is "" if there are none.
func (t *Table) LeftOut(column int, values []float64) string {
	if !slices.ContainsFunc(values, math.IsNaN) {
		return ""
	}
	texts, _ := t.Texts(column) // it has been read once
	count, first := 0, ""
	for row, text := range texts {
		if text != "" && math.IsNaN(values[row]) {
			if count++; count == 1 {
				first = fmt.Sprintf("%q at %s", text, t.Place(row))
			}
		}
	}
	if count == 0 {
		return ""
	}
	return fmt.Sprintf("cells with no finite number are left out: %d, from %s", count, first)
}
