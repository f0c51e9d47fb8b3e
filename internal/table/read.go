package table

import (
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
	// Sheet names a sheet of a workbook.
	Sheet   string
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

// Read reads a table of data from a file's content, which it may keep.
func Read(content []byte, options Options) (*Table, error) {
	text, _, err := charset.Decode(content)
	if err != nil {
		return nil, err
	}
	t, err := parse(joinQuoted(text), line{number: 1})
	if err != nil {
		return nil, err
	}
	t.decimal = options.Decimal
	if t.index(); t.fault != nil {
		return nil, t.fault
	}
	return t, nil
}
