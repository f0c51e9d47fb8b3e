package campaign

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"

	"alea/internal/document"
	"alea/internal/table"
)

const maxTableSize = 4 << 30

// A dataFile is a table that a campaign file names.
type dataFile struct {
	*table.Table
	// path is for messages.
	path string
}

// A tableReader reads the table that a `data` key names, by a path or as
// {file, sheet, decimal}. It notes any error at the node, and then returns nil.
type tableReader func(node *document.Node) *dataFile

// readTable is the campaign's tableReader. The file is copied into the
// campaign's folder like those of the model, where Recall finds it.
func (d *decoder) readTable(node *document.Node) *dataFile {
	file, options := node, table.Options{}
	if node.IsMapping() {
		file = node.Keys("file", "sheet", "decimal").Require("file")
		options.Sheet = node.Get("sheet").Text("")
		var err error
		if options.Decimal, err = table.ParseDecimal(node.Get("decimal").Text("")); err != nil {
			node.Get("decimal").Errorf("%v", err)
		}
	}
	name := file.Text("")
	if node.Failed() {
		return nil
	}
	if name == "" {
		node.Errorf("data must name a table")
		return nil
	}
	path := d.onDisk(name)
	content, err := d.readData(name, path)
	if err != nil {
		node.Errorf("%v", err)
		return nil
	}
	parsed, err := table.Read(content, options)
	if err != nil {
		node.Errorf("%s: %v", path, err)
		return nil
	}
	return &dataFile{parsed, path}
}

func (d *decoder) readData(name, path string) ([]byte, error) {
	if d.recalled() {
		return ReadTableFile(filepath.Join(d.copies, d.Source.Tables[name]))
	}
	content, err := ReadTableFile(path)
	if err != nil {
		return nil, err
	}
	digest := fmt.Sprintf("%x", sha256.Sum256(content))
	d.Source.Tables[name], d.Shipped[digest] = digest, path
	return content, nil
}

// ReadTableFile returns the content of a table or a matrix.
func ReadTableFile(path string) ([]byte, error) {
	content, err := readLimited(path, maxTableSize)
	if len(content) > maxTableSize {
		return nil, fmt.Errorf("%s is larger than the limit of %d GiB", path, maxTableSize>>30)
	}
	return content, err
}
