package chart

import (
	"html"
	"html/template"
	"slices"
	"strconv"
)

// A Cell is the value of a pair.
type Cell struct {
	// Shade is from 0 to 1.
	Shade float64
	Text  string
	// Detail shows when the pointer rests on the cell.
	Detail string
}

// Pairs draws a triangular map with a cell for each two names. Long names head the
// columns by their numbers.
func Pairs(names []string, cell func(row, column int) Cell) template.HTML {
	numbered := slices.ContainsFunc(names, func(name string) bool { return textWidth(name) > 300/float64(len(names)) })
	var c canvas
	c.printf(`<table class="pairs">`)
	for row, name := range names {
		if numbered {
			name = strconv.Itoa(row+1) + ". " + name
		} else if row == 0 {
			continue
		}
		c.printf(`<tr><th scope="row">%s</th>`, Text(name))
		for column := range row {
			pair := cell(row, column)
			shade := 0.0
			if pair.Shade > 0 {
				shade = min(pair.Shade, 1)
			}
			// The darkest shade still leaves black text easy to read.
			c.printf(`<td style="background:rgba(31,95,153,%.2f)" title="%s">%s</td>`, 0.03+0.5*shade, html.EscapeString(pair.Detail), html.EscapeString(pair.Text))
		}
		c.printf(`</tr>`)
	}
	c.printf(`<tr><th></th>`)
	for column, name := range names[:len(names)-1] {
		if numbered {
			name = strconv.Itoa(column + 1)
		}
		c.printf(`<th scope="col">%s</th>`, html.EscapeString(name))
	}
	c.printf(`</tr></table>`)
	return template.HTML(c.String())
}
