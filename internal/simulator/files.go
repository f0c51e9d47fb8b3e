package simulator

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"

	"alea/internal/template"
	"alea/proto/workerv1"
)

const inputsFile = "inputs.json"

// A shippedFile is a file or folder that each run's folder gets.
type shippedFile struct {
	*workerv1.File
	source   string // empty for a folder
	template *template.Bound
}

var digest = regexp.MustCompile(`^[0-9a-fA-F]{64}$`)

func newShippedFile(file *workerv1.File, model *workerv1.Model, cache string) (shippedFile, error) {
	shipped := shippedFile{File: file}
	switch {
	case !filepath.IsLocal(file.GetPath()):
		return shipped, fmt.Errorf("the file %q is not inside the run's folder", file.GetPath())
	case file.GetSha256() == "":
		return shipped, nil
	case !digest.MatchString(file.GetSha256()):
		return shipped, fmt.Errorf("%s: %q is not a SHA-256 digest", file.GetPath(), file.GetSha256())
	}
	shipped.source = filepath.Join(cache, file.GetSha256())
	if !file.GetTemplate() {
		return shipped, nil
	}
	text, err := os.ReadFile(shipped.source)
	if err != nil {
		return shipped, fmt.Errorf("template %s: %w", file.GetPath(), err)
	}
	parsed, err := template.Parse(text)
	if err == nil {
		shipped.template, err = parsed.Bind(model)
	}
	if err != nil {
		return shipped, fmt.Errorf("%s:%w", file.GetPath(), err)
	}
	return shipped, nil
}

func writeInputs(folder string, inputs []*workerv1.Input, point []float64) error {
	members, err := inputMembers(inputs, point)
	if err != nil {
		return err
	}
	text := "{\n  " + strings.Join(members, ",\n  ") + "\n}\n"
	if err := writeFile(filepath.Join(folder, inputsFile), 0o666, strings.NewReader(text)); err != nil {
		return fmt.Errorf("cannot fill the run's folder: %w", err)
	}
	return nil
}

// furnish puts the files and the filled templates in a folder.
func (s *Simulator) furnish(folder string, point []float64) (err error) {
	for _, file := range s.files {
		var filled []byte
		if file.template != nil {
			if filled, err = file.template.Fill(point); err != nil {
				return fmt.Errorf("%s:%w", file.GetPath(), err)
			}
		}
		if err := file.put(folder, filled); err != nil {
			return fmt.Errorf("cannot fill the run's folder: %w", err)
		}
	}
	return nil
}

// put writes the file, or if it is a template its filled text, into folder.
func (f shippedFile) put(folder string, filled []byte) error {
	path := filepath.Join(folder, f.GetPath())
	if f.source == "" {
		return os.MkdirAll(path, 0o777)
	}
	if parent := filepath.Dir(path); parent != folder {
		if err := os.MkdirAll(parent, 0o777); err != nil {
			return err
		}
	}
	var content io.Reader = bytes.NewReader(filled)
	if f.template == nil {
		source, err := os.Open(f.source)
		if err != nil {
			return err
		}
		defer source.Close()
		content = source
	}
	mode := uint32(0o666)
	if f.GetExecutable() {
		mode = 0o777
	}
	// A child forked while the file is open holds it open until its exec, and
	// running the file meanwhile fails with ETXTBSY. Any small file may be a script
	// that the command makes executable; copies of large data do not hold up forks.
	const largestScript = 1 << 20
	if f.GetExecutable() || f.GetSize() <= largestScript {
		syscall.ForkLock.RLock()
		defer syscall.ForkLock.RUnlock()
	}
	return writeFile(path, mode, content)
}

func writeFile(path string, mode uint32, content io.Reader) error {
	target, err := openFile(path, unix.O_WRONLY|unix.O_CREAT|unix.O_TRUNC, mode)
	if err != nil {
		return err
	}
	_, err = io.Copy(target, content)
	return cmp.Or(err, target.Close())
}

// openFile spares the five system calls with which os.OpenFile offers a file to the poller.
func openFile(path string, flags int, mode uint32) (*os.File, error) {
	for {
		switch descriptor, err := unix.Open(path, flags|unix.O_CLOEXEC, mode); {
		case err == nil:
			return os.NewFile(uintptr(descriptor), path), nil
		case !errors.Is(err, unix.EINTR):
			return nil, &fs.PathError{Op: "open", Path: path, Err: err}
		}
	}
}

// inputMembers gives each input as a member of a JSON object.
func inputMembers(inputs []*workerv1.Input, point []float64) ([]string, error) {
	members := make([]string, len(inputs))
	for i, input := range inputs {
		x, labels := point[i], input.GetLabels()
		var value string
		switch {
		case math.IsNaN(x) || math.IsInf(x, 0):
			return nil, fmt.Errorf("input %s is %v, not a finite number", input.GetName(), x)
		case len(labels) == 0:
			value = template.Shortest(x)
		case x != math.Trunc(x) || x < 0 || x >= float64(len(labels)):
			return nil, fmt.Errorf("input %s has no value number %v", input.GetName(), x)
		default:
			value = jsonString(labels[int(x)])
		}
		members[i] = jsonString(input.GetName()) + ": " + value
	}
	return members, nil
}

func jsonString(text string) string {
	quoted, _ := json.Marshal(text) // a string always encodes
	return string(quoted)
}
