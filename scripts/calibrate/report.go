package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
)

// report prints tables, and counts the targets that they miss.
type report struct {
	out    io.Writer
	missed int
}

func (r *report) table(title string, columns ...string) {
	fmt.Fprintf(r.out, "\n### %s\n\n", title)
	r.row(columns...)
	r.row(slices.Repeat([]string{"---"}, len(columns))...)
}

func (r *report) row(cells ...string) { fmt.Fprintf(r.out, "| %s |\n", strings.Join(cells, " | ")) }

// check returns a figure's cell, marked if the figure misses its target.
func (r *report) check(met bool, format string, args ...any) string {
	if !met {
		r.missed++
		format = "**" + format + " MISSED**"
	}
	return fmt.Sprintf(format, args...)
}

func showOptions(options string) string {
	if options == "" {
		return "default"
	}
	return "`" + options + "`"
}
