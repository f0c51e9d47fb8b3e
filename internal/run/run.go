// Package run holds the data that every layer passes around: which runs, at
// which points, and with what outcome.
package run

import (
	"fmt"
	"strconv"
	"strings"
)

// ID identifies a run. A stream is named for what determines its points, in
// characters that need no quoting in a shell or a file name.
type ID struct {
	Stream string
	Index  int
}

// String gives the name by which users know the run.
func (id ID) String() string { return id.Stream + ":" + strconv.Itoa(id.Index) }

// ParseID is the inverse of ID.String.
func ParseID(text string) (ID, error) {
	stream, digits, _ := strings.Cut(text, ":")
	index, err := strconv.Atoi(digits)
	if err != nil || index < 0 || stream == "" {
		return ID{}, fmt.Errorf("%q is not the name of a run, such as sobol8.A:17", text)
	}
	return ID{stream, index}, nil
}

// A variant is a model other than the campaign's own. The streams that are run on
// one end with a dot and its name.
const variantPrefix = "model-"

// VariantName names a variant by the digest of what it is.
func VariantName(digest [32]byte) string { return fmt.Sprintf("%s%.6x", variantPrefix, digest) }

// VariantOf returns the name of a stream's variant, or "" for the campaign's model.
func VariantOf(stream string) string {
	if last := stream[strings.LastIndexByte(stream, '.')+1:]; strings.HasPrefix(last, variantPrefix) {
		return last
	}
	return ""
}

// Failure says why a run has no outputs. It may name hosts and folders, so none
// of it belongs in an analysis's result.
type Failure struct {
	Reason string `json:"reason"`
	Output string `json:"output,omitempty"` // the end of what the simulator printed
	Folder string `json:"folder,omitempty"`
	Worker string `json:"worker,omitempty"`
}

func (f *Failure) Error() string { return f.Reason }

// Matrix is a table of numbers, row after row.
type Matrix struct {
	Rows, Columns int
	Values        []float64
}

// NewMatrix returns a matrix of zeros.
func NewMatrix(rows, columns int) Matrix {
	return Matrix{rows, columns, make([]float64, rows*columns)}
}

// Row returns row i, without copying.
func (m Matrix) Row(i int) []float64 {
	return m.Values[i*m.Columns : (i+1)*m.Columns : (i+1)*m.Columns]
}

// Slice returns rows from to end, without copying.
func (m Matrix) Slice(from, end int) Matrix {
	return Matrix{end - from, m.Columns, m.Values[from*m.Columns : end*m.Columns : end*m.Columns]}
}

// Resize changes the shape, keeping the memory if it is enough. The values are
// then unspecified.
func (m *Matrix) Resize(rows, columns int) {
	if cap(m.Values) < rows*columns {
		m.Values = make([]float64, rows*columns)
	}
	*m = Matrix{rows, columns, m.Values[:rows*columns]}
}

// Block is consecutive runs of one stream, a row each.
type Block struct {
	Stream string
	First  int
	// Inputs has a column for every input of the campaign, constants included.
	Inputs Matrix
	// Layout names the columns of Outputs. It may be empty if every run failed.
	Layout Layout
	// Outputs means nothing in the row of a failed run.
	Outputs Matrix
	// Failures is empty, or has an entry for each run that is nil on success.
	Failures []*Failure
}

// Len is the number of runs.
func (b *Block) Len() int { return b.Inputs.Rows }

// Span is the range of the runs' indices.
func (b *Block) Span() Span { return Span{b.First, b.First + b.Len()} }

// ID identifies the run in row i.
func (b *Block) ID(i int) ID { return ID{b.Stream, b.First + i} }

// Failure returns why the run in row i failed, or nil.
func (b *Block) Failure(i int) *Failure {
	if len(b.Failures) == 0 {
		return nil
	}
	return b.Failures[i]
}

// Fail marks the run in row i as failed.
func (b *Block) Fail(i int, failure *Failure) {
	if len(b.Failures) == 0 {
		b.Failures = make([]*Failure, b.Len())
	}
	b.Failures[i] = failure
}

// Slice returns the runs in rows from to end, without copying.
func (b *Block) Slice(from, end int) Block {
	part := Block{b.Stream, b.First + from, b.Inputs.Slice(from, end), b.Layout, b.Outputs.Slice(from, end), nil}
	if len(b.Failures) > 0 {
		part.Failures = b.Failures[from:end:end]
	}
	return part
}
