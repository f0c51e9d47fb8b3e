package campaign

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"alea/internal/charset"
	"alea/internal/document"
	"alea/internal/galerkin"
	"alea/internal/table"
)

const maxMatrixRows, maxMatrixEntries = 2_000_000, 20_000_000

// readMatrix reads the Matrix Market file that an option names. As a table is, it is
// copied into the campaign's folder.
func (d *decoder) readMatrix(option *document.Node) *galerkin.Sparse {
	name := option.Text("")
	if name == "" {
		option.Errorf("%s must name a Matrix Market file", option.Key())
		return nil
	}
	path := d.onDisk(name)
	content, err := d.readData(name, path)
	if err != nil {
		option.Errorf("%v", err)
		return nil
	}
	matrix, err := parseMatrix(content)
	if err != nil {
		option.Errorf("%s: %v", path, err)
	}
	return matrix
}

// A matrixFile is being read, in the format of Boisvert, Pozo and Remington (1996).
type matrixFile struct {
	array, symmetric, sized bool
	rows, columns           int
	// declared and read count the entries in the file.
	declared, read int
	// next is the place of an array's next number.
	next galerkin.Entry
	// above and below say which triangles have an entry.
	above, below bool
	entries      []galerkin.Entry
}

func parseMatrix(content []byte) (*galerkin.Sparse, error) {
	if bytes.HasPrefix(content, []byte{0x1f, 0x8b}) {
		return nil, errors.New("it is compressed; unpack it with gunzip")
	}
	text, _, err := charset.Decode(content)
	if err != nil {
		return nil, err
	}
	var m *matrixFile
	number := 0
	for line := range strings.Lines(string(text)) {
		number++
		line = strings.TrimSpace(line)
		data, _, _ := strings.Cut(line, "%")
		switch fields := strings.Fields(data); {
		case line == "":
		case m == nil:
			m, err = parseBanner(line)
		case len(fields) == 0:
		case !m.sized:
			err = m.readSize(fields)
		default:
			err = m.readEntries(fields)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
	}
	switch {
	case m == nil || !m.sized:
		return nil, errors.New("it holds no matrix")
	case m.read < m.declared:
		return nil, fmt.Errorf("it is cut short: it ends after %d of its %d entries", m.read, m.declared)
	}
	return galerkin.NewSparse(m.rows, m.columns, m.entries), nil
}

func parseBanner(line string) (*matrixFile, error) {
	words := strings.Fields(strings.ToLower(strings.TrimLeft(line, "% ")))
	switch {
	case len(words) != 5 || words[0] != "matrixmarket" || words[1] != "matrix":
		return nil, fmt.Errorf("a Matrix Market file begins as in %q, and this one with %.60q", "%%MatrixMarket matrix coordinate real symmetric", line)
	case words[2] != "coordinate" && words[2] != "array":
		return nil, fmt.Errorf("the format must be coordinate or array, got %.30q", words[2])
	case !slices.Contains([]string{"real", "double", "integer"}, words[3]):
		return nil, fmt.Errorf("the numbers must be real or integer, got %.30q", words[3])
	case !slices.Contains([]string{"general", "symmetric", "hermitian"}, words[4]):
		return nil, fmt.Errorf("the matrix must be general or symmetric, got %.30q", words[4])
	}
	return &matrixFile{array: words[2] == "array", symmetric: words[4] != "general"}, nil
}

func (m *matrixFile) readSize(fields []string) error {
	want, size := []string{"rows", "columns", "entries"}, [3]int{}
	if m.array {
		want = want[:2]
	}
	if len(fields) != len(want) {
		return fmt.Errorf("the size must be the numbers of %s, got %.60q", strings.Join(want, ", "), strings.Join(fields, " "))
	}
	for i, field := range fields {
		var err error
		if size[i], err = wholeNumber(field, "number of "+want[i], 1-i/2, math.MaxInt32); err != nil {
			return err
		}
	}
	m.sized, m.rows, m.columns, m.declared = true, size[0], size[1], size[2]
	if m.array {
		if m.declared = m.rows * m.columns; m.symmetric {
			m.declared = m.rows * (m.rows + 1) / 2
		}
	}
	switch {
	case m.symmetric && m.rows != m.columns:
		return fmt.Errorf("a symmetric matrix must be square, and this one is %d by %d", m.rows, m.columns)
	case max(m.rows, m.columns) > maxMatrixRows || m.declared > maxMatrixEntries:
		return fmt.Errorf("the matrix is too large: the limits are %d rows and %d entries", maxMatrixRows, maxMatrixEntries)
	}
	return nil
}

// wholeNumber also takes 3.0 and 3e0, as a table of numbers is often saved.
func wholeNumber(text, what string, least, most int) (int, error) {
	x, err := table.ParseNumber([]byte(text))
	if err != nil || x != math.Trunc(x) || x < float64(least) || x > float64(most) {
		return 0, fmt.Errorf("the %s must be a whole number from %d to %d, got %.30q", what, least, most, text)
	}
	return int(x), nil
}

func (m *matrixFile) readEntries(fields []string) (err error) {
	e := m.next
	switch {
	case m.array && len(fields) == 1: // numbers side by side may be rows, and the format goes by columns
		if m.next.Row++; m.next.Row == m.rows {
			if m.next.Row, m.next.Column = 0, m.next.Column+1; m.symmetric {
				m.next.Row = m.next.Column
			}
		}
	case m.array:
		return fmt.Errorf("an array has one number a line, column after column, got %.60q", strings.Join(fields, " "))
	case len(fields) != 3:
		return fmt.Errorf("an entry is a row, a column and a number, got %.60q", strings.Join(fields, " "))
	default:
		if e.Row, err = wholeNumber(fields[0], "row", 1, m.rows); err != nil {
			return err
		}
		if e.Column, err = wholeNumber(fields[1], "column", 1, m.columns); err != nil {
			return err
		}
		e.Row, e.Column = e.Row-1, e.Column-1
	}
	if e.Value, err = table.ParseNumber([]byte(fields[len(fields)-1])); err != nil {
		return err
	}
	return m.add(e)
}

func (m *matrixFile) add(e galerkin.Entry) error {
	if m.read++; m.read > m.declared {
		return fmt.Errorf("there are more entries than the %d that the size declares", m.declared)
	}
	if e.Value == 0 {
		return nil
	}
	if m.entries = append(m.entries, e); !m.symmetric || e.Row == e.Column {
		return nil
	}
	if m.above, m.below = m.above || e.Row < e.Column, m.below || e.Row > e.Column; m.above && m.below {
		return errors.New("a symmetric file holds one triangle, and this one has entries in both; if it holds the whole matrix, its first line must end in general")
	}
	m.entries = append(m.entries, galerkin.Entry{Row: e.Column, Column: e.Row, Value: e.Value})
	return nil
}
