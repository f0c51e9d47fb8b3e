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

// Pairs draws a triangular map with a cell for each two names. Long names are
// numbered, and listed below it.
func Pairs(names []string, cell func(row, column int) Cell) template.HTML {
	numbered := slices.ContainsFunc(names, func(name string) bool { return textWidth(name) > 300/float64(len(names)) })
	heading := func(i int) string {
		if numbered {
			return strconv.Itoa(i + 1)
		}
		return html.EscapeString(names[i])
	}
	var c canvas
	c.printf(`<div class="map"><table class="pairs">`)
	for row := 1; row < len(names); row++ {
		c.printf(`<tr><th scope="row">%s</th>`, heading(row))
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
	for column := range len(names) - 1 {
		c.printf(`<th scope="col">%s</th>`, heading(column))
	}
	c.printf(`</tr></table>`)
	if numbered {
		c.printf(`<ol>`)
		for _, name := range names {
			c.printf(`<li>%s</li>`, Text(name))
		}
		c.printf(`</ol>`)
	}
	c.printf(`</div>`)
	return template.HTML(c.String())
}
