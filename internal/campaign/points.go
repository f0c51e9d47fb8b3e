package campaign

import (
	"fmt"

	"alea/internal/analysis"
	"alea/internal/table"
)

// ReadPoints reads a table that has a column for each input that varies. Other
// columns are passed over.
func (c *Campaign) ReadPoints(path string, content []byte, options table.Options) (*analysis.Data, error) {
	parsed, err := table.Read(content, options)
	if err == nil {
		t := runTable{&dataFile{parsed, path}, &analysis.Data{Name: path, Place: parsed.Place}, map[int]bool{}}
		if err = t.readInputs(c.Inputs.Inputs()); err == nil {
			return t.data, nil
		}
	}
	return nil, fmt.Errorf("%s: %w", path, err)
}

// ReadTableFile returns the content of a table.
func ReadTableFile(path string) ([]byte, error) {
	content, err := readLimited(path, maxTableSize)
	if len(content) > maxTableSize {
		return nil, fmt.Errorf("%s is larger than the limit of %d GiB", path, maxTableSize>>30)
	}
	return content, err
}
