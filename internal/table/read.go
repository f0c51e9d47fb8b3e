package table

import (
	"bytes"
	"errors"
	"fmt"
	"os"

	"alea/internal/charset"
)

// Decimal is the mark between a number's whole part and its fraction.
type Decimal byte

// With the zero Decimal, the numbers themselves must show which mark they use.
const (
	Point Decimal = '.'
	Comma Decimal = ','
)

// ParseDecimal reads a user's choice of mark: point, comma, or "" for neither.
func ParseDecimal(name string) (Decimal, error) {
	switch name {
	case "":
		return 0, nil
	case "point", ".":
		return Point, nil
	case "comma", ",":
		return Comma, nil
	}
	return 0, fmt.Errorf("decimal must be point or comma, got %q", name)
}

// Options settle what a file may leave open.
type Options struct {
	// Sheet names a sheet of a workbook. It is needed if several hold tables.
	Sheet string
	// Decimal, if set, also allows marks of thousands.
	Decimal Decimal
}

// Open is Read for a file. Its errors name the file; those of the table's
// methods do not.
func Open(path string, options Options) (*Table, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	t, err := Read(content, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return t, nil
}

// Read reads a table of data from a file's content, which it may keep: text, or
// an xlsx workbook. Unlike Parse, it takes words below the header for rows.
func Read(content []byte, options Options) (*Table, error) {
	read := readText
	switch {
	case bytes.HasPrefix(content, []byte("PK\x03\x04")):
		read = readWorkbook
	case bytes.HasPrefix(content, []byte("\xD0\xCF\x11\xE0")):
		return nil, errors.New("this is an old xls workbook, or one with a password; save it as xlsx or CSV, with none")
	case bytes.HasPrefix(content, []byte("\x93NUMPY")):
		return nil, errors.New("this is NumPy's binary format; write it with numpy.savetxt")
	case bytes.HasPrefix(content, []byte("\x1f\x8b")):
		return nil, errors.New("the file is compressed; unpack it with gunzip")
	case options.Sheet != "":
		return nil, fmt.Errorf("there is no sheet %q: the file is not an xlsx workbook", options.Sheet)
	}
	t, err := read(content, options)
	if err != nil {
		return nil, err
	}
	if t.fault != nil {
		return nil, t.fault
	}
	return t, nil
}

func readText(content []byte, options Options) (*Table, error) {
	text, guessed, err := charset.Decode(content)
	if err != nil {
		return nil, err
	}
	if len(bytes.TrimSpace(text)) == 0 {
		return nil, errors.New("the file is empty")
	}
	if joint := []byte("\n\uFEFF"); bytes.Contains(text, joint) { // of files put end to end
		text = bytes.ReplaceAll(text, joint, []byte("\n"))
	}
	t, err := parseData(joinQuoted(text), options.Decimal)
	if err != nil {
		return nil, err
	}
	t.guessed = guessed
	return t, nil
}
