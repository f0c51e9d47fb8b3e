package simulator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"

	"alea/internal/formula"
	"alea/internal/table"
	"alea/proto/workerv1"
)

const (
	// MaxVectorLength is the most components that an output may have.
	MaxVectorLength = 1_000_000
	// maxWholeBytes limits a text that has to be in memory all at once.
	maxWholeBytes = 256 << 20
)

// A reading is the value of one output.
type reading struct {
	values []float64
	vector bool
}

// A reader finds an output in what a run printed or wrote.
type reader func(ctx context.Context, source *io.SectionReader) (reading, error)

// CheckOutput reports what is wrong with the way that an output is declared.
func CheckOutput(output *workerv1.Output) error {
	source, computed := output.GetSource().(*workerv1.Output_Formula)
	if !computed {
		_, err := newReader(output)
		return err
	}
	if output.GetFile() != "" {
		return errors.New("a formula reads no file")
	}
	_, err := formula.Parse(source.Formula)
	return err
}

func newReader(output *workerv1.Output) (reader, error) {
	if file := output.GetFile(); file != "" && (!filepath.IsLocal(file) || filepath.Clean(file) == ".") {
		return nil, fmt.Errorf("file must name a file inside the run's folder, by a relative path, not %q", file)
	}
	switch source := output.GetSource().(type) {
	case nil:
		return assignmentReader(output.GetName())
	case *workerv1.Output_Regex:
		return regexReader(source.Regex)
	case *workerv1.Output_Json:
		return jsonReader(source.Json)
	case *workerv1.Output_Column:
		return columnReader(source.Column)
	}
	return nil, errors.New("the outputs of a command are read, not computed by a formula")
}

func columnReader(column string) (reader, error) {
	if number, err := strconv.Atoi(column); strings.TrimSpace(column) == "" || err == nil && number < 1 {
		return nil, fmt.Errorf("column must be a name in the table's header, or a number from 1, not %q", column)
	}
	return func(_ context.Context, source *io.SectionReader) (reading, error) {
		data, err := readWhole(source)
		if err != nil {
			return reading{}, err
		}
		values, err := table.Column(uncoloured(data), column)
		return reading{values, true}, err
	}, nil
}

// readOutput reads from the named file, or without one from stdout.
func readOutput(ctx context.Context, read reader, file, folder string, stdout *spool) (reading, error) {
	var source *io.SectionReader
	var err error
	if file == "" {
		source, err = stdout.content()
	} else {
		var opened *os.File
		if opened, err = openOutput(folder, file); err != nil {
			return reading{}, err
		}
		defer opened.Close()
		source, err = regularContent(opened, file)
	}
	if err != nil {
		return reading{}, err
	}
	name := cmp.Or(file, "stdout")
	if source.Size() == 0 {
		return reading{}, fmt.Errorf("%s is empty", name)
	}
	got, err := read(ctx, source)
	if err == nil && len(got.values) > MaxVectorLength {
		err = errTooLong
	}
	if err != nil {
		return reading{}, fmt.Errorf("%s: %w", name, err)
	}
	return got, nil
}

var errTooLong = fmt.Errorf("a vector may have at most %d components", MaxVectorLength)

func openOutput(folder, name string) (*os.File, error) {
	// Without O_NONBLOCK, opening a named pipe would wait for ever.
	file, err := os.OpenFile(filepath.Join(folder, name), os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("the command wrote no file %s; its folder holds %s", name, listing(folder))
	}
	return file, err
}

func regularContent(file *os.File, name string) (*io.SectionReader, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a regular file", name)
	}
	return io.NewSectionReader(file, 0, info.Size()), nil
}

func listing(folder string) string {
	entries, _ := os.ReadDir(folder) // on an error, those that were read
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	return firstFew(names)
}

func firstFew(names []string) string {
	const shown = 12
	if len(names) > shown {
		names = append(names[:shown:shown], "...")
	}
	return cmp.Or(strings.Join(names, ", "), "nothing")
}

func readWhole(source *io.SectionReader) ([]byte, error) {
	if source.Size() > maxWholeBytes {
		return nil, fmt.Errorf("it is larger than %d MiB; write the output to a file of its own", maxWholeBytes>>20)
	}
	data := make([]byte, source.Size())
	_, err := io.ReadFull(io.NewSectionReader(source, 0, source.Size()), data)
	return data, err
}
