package table

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// The size of Excel's grid.
const maxSheetRows, maxSheetColumns = 1 << 20, 1 << 14

type sheetRow struct {
	Number int         `xml:"r,attr"`
	Cells  []sheetCell `xml:"c"`
}

type sheetCell struct {
	Reference string    `xml:"r,attr"`
	Type      string    `xml:"t,attr"`
	Style     uint      `xml:"s,attr"`
	Formula   *string   `xml:"f"`
	Value     string    `xml:"v"`
	Inline    *richText `xml:"is"`
}

// A grid is a sheet on its way to becoming text: a line a row, with tabs between the cells.
type grid struct {
	lines [][]byte
	// Cells that are not empty lie from column left to before column right.
	left, right int
	widths      []int
}

// text writes a sheet as text, so that the same rules find the table in both.
func (w *workbook) text(s sheet, decimal Decimal) ([]byte, error) {
	g := grid{left: maxSheetColumns}
	err := w.read(s.part, func(d *xml.Decoder) error {
		for {
			token, err := d.Token()
			if errors.Is(err, io.EOF) {
				return nil
			}
			if start, is := token.(xml.StartElement); is && start.Name.Local == "row" {
				var row sheetRow
				if err = d.DecodeElement(&row, &start); err == nil {
					err = g.add(row, func(c sheetCell) (string, error) { return w.cellText(c, decimal) })
				}
			}
			if err != nil {
				return err
			}
		}
	})
	if err != nil || g.right == 0 {
		return nil, err
	}
	var text []byte
	for i, l := range g.lines {
		if g.widths[i] > 0 {
			text = append(append(text, l[g.left:]...), bytes.Repeat([]byte("\t"), g.right-g.widths[i])...)
		}
		text = append(text, '\n')
	}
	return text, nil
}

func (g *grid) add(row sheetRow, textOf func(sheetCell) (string, error)) error {
	if row.Number == 0 {
		row.Number = len(g.lines) + 1
	}
	if row.Number <= len(g.lines) || row.Number > maxSheetRows {
		return fmt.Errorf("row %d is out of place", row.Number)
	}
	var l []byte
	column, width := 0, 0 // from 1
	for _, c := range row.Cells {
		if column++; c.Reference != "" {
			column = columnNumber(c.Reference)
		}
		text, err := textOf(c)
		switch {
		case err != nil:
			return fmt.Errorf("row %d: %w", row.Number, err)
		case column <= width || column > maxSheetColumns:
			return fmt.Errorf("row %d: cell %.20q is out of place", row.Number, c.Reference)
		case text != "":
			l = append(append(l, strings.Repeat("\t", column-max(width, 1))...), text...)
			width, g.left, g.right = column, min(g.left, column-1), max(g.right, column)
		}
	}
	for len(g.lines) < row.Number-1 {
		g.lines, g.widths = append(g.lines, nil), append(g.widths, 0)
	}
	g.lines, g.widths = append(g.lines, l), append(g.widths, width)
	if width > 0 && len(g.lines)*g.right > maxPartSize {
		return fmt.Errorf("its cells are spread over %d rows and %d columns", len(g.lines), g.right)
	}
	return nil
}

// columnNumber reads the letters of a reference such as AB12.
func columnNumber(reference string) int {
	number := 0
	for _, c := range reference {
		if c < 'A' || c > 'Z' || number > maxSheetColumns {
			break
		}
		number = 26*number + int(c-'A') + 1
	}
	return number
}

var (
	escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)
	cellEscaper      = strings.NewReplacer(`"`, `""`, "\r\n", " ", "\n", " ", "\r", " ")
)

// cellText gives the stored value, whatever the digits that the cell shows.
func (w *workbook) cellText(c sheetCell, decimal Decimal) (string, error) {
	text := c.Value
	switch {
	case c.Inline != nil:
		text = c.Inline.String()
	case text == "" && c.Formula != nil && c.Type != "str":
		text = "formula with no saved value"
	case text == "":
	case c.Type == "s":
		i, err := strconv.Atoi(strings.TrimSpace(text))
		if err != nil || i < 0 || i >= len(w.texts) {
			return "", fmt.Errorf("cell %.20q refers to a text that is not there", c.Reference)
		}
		text = w.texts[i]
	case c.Type == "b":
		text = strconv.FormatBool(text != "0")
	case c.Type != "" && c.Type != "n":
	case c.Style < uint(len(w.dated)) && w.dated[c.Style]:
		// A spreadsheet turns a 1.5 typed under a decimal comma into the first of May.
		text = "date or time " + text
	case isNumber([]byte(text)):
		return strings.Replace(text, ".", string(decimal), 1), nil
	}
	text = strings.TrimSpace(escapedCharacter.ReplaceAllStringFunc(text, func(code string) string {
		character, _ := strconv.ParseUint(code[2:6], 16, 16) // it matched
		return string(rune(character))
	}))
	if strings.ContainsAny(text, "\"\t\r\n") {
		text = `"` + cellEscaper.Replace(text) + `"`
	}
	return text, nil
}
