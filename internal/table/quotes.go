package table

import (
	"bytes"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// innerBreak stands for a line break inside a cell. Decoded text has none of its own.
const innerBreak = '\r'

// joinQuoted puts each row on one line, though its quoted cells hold line breaks.
func joinQuoted(text []byte) []byte {
	const edges = ",;\t|\n"
	shared := true
	for at := 0; ; {
		next := bytes.IndexByte(text[at:], '"')
		if next < 0 {
			return text
		}
		at += next
		if before := bytes.TrimRight(text[:at], " "); len(before) > 0 && strings.IndexByte(edges, before[len(before)-1]) < 0 {
			at++
			continue
		}
		end := at + quotedLength(text[at:])
		if end == at {
			return text
		}
		if bytes.IndexByte(text[at:end], '\n') >= 0 {
			after := bytes.TrimLeft(text[end:], " ")
			start := line{text: text[bytes.LastIndexByte(text[:at], '\n')+1 : at]}
			if _, isComment := start.comment(); isComment || len(after) > 0 && strings.IndexByte(edges, after[0]) < 0 {
				at += bytes.IndexByte(text[at:], '\n')
				continue
			}
			if shared {
				text, shared = slices.Clone(text), false
			}
			for i := at; i < end; i++ {
				if text[i] == '\n' {
					text[i] = innerBreak
				}
			}
		}
		at = end
	}
}

// formulaStarts are the first characters that Guard hides from a spreadsheet.
const formulaStarts = "=+-@\t\r'"

// Guard puts an apostrophe before text that a spreadsheet would take for a
// formula. Names and Texts take it off.
func Guard(text string) string {
	if text != "" && strings.IndexByte(formulaStarts, text[0]) >= 0 {
		return "'" + text
	}
	return text
}

var unescaper = strings.NewReplacer(`""`, `"`, string(innerBreak), "\n")

// textOf gives the text that a cell stands for.
func textOf(cell []byte) string {
	if len(cell) > 1 && cell[0] == '\'' && strings.IndexByte(formulaStarts, cell[1]) >= 0 {
		cell = cell[1:]
	}
	return norm.NFC.String(unescaper.Replace(string(cell)))
}
