package table

// marks records how some numbers use commas and points. Either may be a decimal
// mark, or in 1,234 and 1.234 a mark of thousands.
type marks struct{ comma, point mark }

type mark struct {
	example []byte
	decimal bool // some number can only be read with it as the decimal mark
}

// note takes in a cell, and gives the decimal mark with which to read it.
func (m *marks) note(cell []byte) byte {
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
	if !used.decimal {
		thousands := at > start && at-start <= 3 && cell[start] != '0' && len(cell) == at+4 && skipDigits(cell, at+1) == len(cell)
		used.example, used.decimal = cell, !thousands
	}
	return cell[at]
}

// doubt explains why the numbers of a column, whose marks are m, may have been
// misread; "" if they cannot have been.
func (m *marks) doubt(table *shape) string {
	const advice = "; save the numbers with decimal points and no marks of thousands"
	switch comma, point := m.comma.example, m.point.example; {
	case comma != nil && point != nil:
		return "it has both " + quote(comma) + " and " + quote(point) + advice
	case comma != nil && !m.comma.decimal && !table.marks.comma.decimal && (table.separator != ';' || table.marks.point.decimal):
		return "the comma of " + quote(comma) + " may mark decimals or thousands" + advice
	case point != nil && !m.point.decimal && table.marks.comma.decimal:
		return "the point of " + quote(point) + " may mark thousands, since other columns have decimal commas" + advice
	}
	return ""
}
