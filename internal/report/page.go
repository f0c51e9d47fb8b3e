// Package report shows campaigns and their results to people: on a terminal, and as CSV.
package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/mattn/go-runewidth"

	"alea/internal/terminal"
)

// A page gathers text for a terminal.
type page struct{ strings.Builder }

func (p *page) linef(format string, args ...any) { fmt.Fprintf(p, format+"\n", args...) }

// writeTo keeps names and simulators' output from driving the terminal.
func (p *page) writeTo(w io.Writer) error {
	_, err := io.WriteString(w, terminal.Plain(p.String()))
	return err
}

// table aligns the rows' cells. align has an l or an r for each column.
func (p *page) table(align string, rows [][]string) {
	widths := make([]int, len(align))
	for _, row := range rows {
		for i, cell := range row {
			row[i] = strings.NewReplacer("\n", `\n`, "\t", " ").Replace(terminal.Plain(cell))
			widths[i] = max(widths[i], runewidth.StringWidth(row[i]))
		}
	}
	for _, row := range rows {
		var line strings.Builder
		for i, cell := range row {
			if align[i] == 'r' {
				line.WriteString("  " + runewidth.FillLeft(cell, widths[i]))
			} else {
				line.WriteString("  " + runewidth.FillRight(cell, widths[i]))
			}
		}
		p.linef("%s", strings.TrimRight(line.String(), " "))
	}
}

// quote sets off what a simulator printed.
func (p *page) quote(text string) {
	for line := range strings.Lines(strings.TrimSpace(text)) {
		p.linef("    | %s", strings.TrimRight(line, "\r\n"))
	}
}

// plural counts things whose plural ends in s.
func plural(count int, thing string) string {
	if count == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", count, thing)
}
