package table

import (
	"bytes"
	"regexp"
)

// marks records how some numbers use commas and points. Either may be a decimal
// mark, or in 1,234 and 1.234 a mark of thousands.
type marks struct{ comma, point mark }

type mark struct {
	example []byte
	row     int
	decimal bool // some number can only be read with it as the decimal mark
}

// note takes in a cell, and gives the decimal mark with which to read it.
func (m *marks) note(cell []byte, row int) byte {
	start := skipSign(cell, 0)
	at := skipDigits(cell, start)
	if at == len(cell) {
		return '.'
	}
	var used *mark
	switch cell[at] {
	case ',':
		used = &m.comma
	case '.':
		used = &m.point
	default:
		return '.'
	}
	if !used.decimal && isNumber(cell) {
		thousands := at > start && at-start <= 3 && cell[start] != '0' && len(cell) == at+4 && skipDigits(cell, at+1) == len(cell)
		*used = mark{cell, row, !thousands}
	}
	return cell[at]
}

// doubt explains why the numbers of a column, whose marks are m, may have been
// misread, and gives a row that shows it; "" if they cannot have been.
func (m *marks) doubt(table *shape) (int, string) {
	switch comma, point := m.comma.example, m.point.example; {
	case comma != nil && point != nil:
		return max(m.comma.row, m.point.row), "the column has both " + quote(comma) + " and " + quote(point)
	case comma != nil && !m.comma.decimal && !table.marks.comma.decimal && (table.separator != ';' || table.marks.point.decimal):
		return m.comma.row, "the comma of " + quote(comma) + " may mark decimals or thousands"
	case point != nil && !m.point.decimal && table.marks.comma.decimal:
		return m.point.row, "the point of " + quote(point) + " may mark thousands, since other columns have decimal commas"
	}
	return 0, ""
}

// other is the mark that is left for thousands.
func (d Decimal) other() byte {
	if d == Point {
		return ','
	}
	return '.'
}

var (
	grouped   = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}(?:[., '’\x{A0}\x{202F}\x{2009}]\d{3})+$`)
	groupMark = regexp.MustCompile(`[^-+−\d]`)
)

// ungrouped gives a number such as 1,234.5 or 1 234,5 without its marks of
// thousands; nil if, with this decimal mark, the cell is no such number.
func ungrouped(cell []byte, decimal Decimal) []byte {
	whole, fraction, _ := bytes.Cut(cell, []byte{byte(decimal)})
	if !grouped.Match(whole) || skipDigits(fraction, 0) < len(fraction) {
		return nil
	}
	return append(groupMark.ReplaceAll(whole, nil), cell[len(whole):]...)
}
