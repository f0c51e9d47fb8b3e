// Package report shows campaigns and their results to people: on a terminal, and as CSV.
// Package page, which makes the HTML report, writes its numbers with the same functions.
package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"alea/internal/terminal"
)

// A printout gathers text for a terminal.
type printout struct {
	strings.Builder
	tables []textTable
}

// A textTable has cells that are padded to the width of their column.
type textTable struct {
	// at is its place in the printout's text.
	at     int
	rows   [][]string
	widths []int
}

const columnGap = "  "

func (p *printout) linef(format string, args ...any) { fmt.Fprintf(p, format+"\n", args...) }

// writeTo keeps names and simulators' output from driving the terminal.
func (p *printout) writeTo(w io.Writer) error {
	_, err := io.WriteString(w, terminal.Plain(p.layOut(terminal.Width(w))))
	return err
}

// layOut puts the tables in their places. A width of 0 is no limit.
func (p *printout) layOut(width int) string {
	var whole strings.Builder
	text, done := p.String(), 0
	for _, t := range p.tables {
		whole.WriteString(text[done:t.at])
		t.write(&whole, width)
		done = t.at
	}
	return whole.String() + text[done:]
}

// table aligns the rows' cells. align has an l or an r for each column.
func (p *printout) table(align string, rows [][]string) {
	t := textTable{at: p.Len(), widths: make([]int, len(align))}
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = strings.NewReplacer("\n", `\n`, "\t", " ").Replace(terminal.Plain(cell))
			t.widths[i] = max(t.widths[i], runewidth.StringWidth(cells[i]))
		}
		t.rows = append(t.rows, cells)
	}
	for _, row := range t.rows {
		for i, cell := range row {
			if align[i] == 'r' {
				row[i] = runewidth.FillLeft(cell, t.widths[i])
			} else {
				row[i] = runewidth.FillRight(cell, t.widths[i])
			}
		}
	}
	p.tables = append(p.tables, t)
}

// write continues a table that is too wide below itself, with its first column again.
func (t textTable) write(w *strings.Builder, width int) {
	for first := 1; ; w.WriteString("\n") {
		end, used := first, len(columnGap)+t.widths[0]
		for ; end < len(t.widths); end++ {
			if used += len(columnGap) + t.widths[end]; width > 0 && used > width && end > first {
				break
			}
		}
		if end-1 > first && t.qualifies(end) {
			end--
		}
		for _, row := range t.rows {
			cells := slices.Concat(row[:min(1, len(row))], row[min(first, len(row)):min(end, len(row))])
			w.WriteString(strings.TrimRight(columnGap+strings.Join(cells, columnGap), " ") + "\n")
		}
		if first = end; first >= len(t.widths) {
			return
		}
	}
}

// qualifies reports whether a column is the interval of the one before it.
func (t textTable) qualifies(column int) bool {
	return len(t.rows) > 0 && column < len(t.rows[0]) && strings.TrimSpace(t.rows[0][column]) == "interval"
}

// quote sets off what a simulator printed.
func (p *printout) quote(text string) {
	for line := range strings.Lines(strings.TrimSpace(text)) {
		p.linef("    | %s", strings.TrimRight(line, "\r\n"))
	}
}

// Plural counts things whose plural ends in s.
func Plural(count int, thing string) string {
	if count == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", count, thing)
}

// paragraph wraps text, after a lead on its first line and as many spaces on the others.
func (p *printout) paragraph(lead, text string) {
	const width = 100
	line := lead
	for i, word := range strings.Fields(text) {
		switch {
		case i == 0:
			line += word
		case runewidth.StringWidth(line+word) < width:
			line += " " + word
		default:
			p.linef("%s", line)
			line = strings.Repeat(" ", len(lead)) + word
		}
	}
	p.linef("%s", line)
}
