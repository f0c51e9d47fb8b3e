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
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"

	"alea/internal/run"
	"alea/internal/template"
	"alea/proto/workerv1"
)

const inputsFile = "inputs.json"

// resolveWorkdir expands ~, $NAME and ${NAME:-default} as this host defines them.
func resolveWorkdir(workdir string) (string, error) {
	if workdir == "" {
		return filepath.Abs(os.TempDir())
	}
	if workdir == "~" || strings.HasPrefix(workdir, "~/") {
		workdir = "${HOME}" + workdir[1:]
	}
	var unset error
	expanded := os.Expand(workdir, func(reference string) string {
		name, fallback, optional := strings.Cut(reference, ":-")
		value := cmp.Or(os.Getenv(name), os.ExpandEnv(fallback))
		if value == "" && !optional {
			unset = fmt.Errorf("workdir uses $%s, which is not set on this worker", name)
		}
		return value
	})
	if unset != nil {
		return "", unset
	}
	return filepath.Abs(expanded)
}

var unsafeInName = regexp.MustCompile(`[^A-Za-z0-9._-]+`)

// folderName gives a new name that a shell takes as one plain word. It is short
// because old solvers keep paths in small buffers.
func folderName(campaign string, id run.ID) string {
	return fmt.Sprintf("alea-%.24s-%.48s-%d-%08x", unsafeInName.ReplaceAllString(campaign, "_"),
		unsafeInName.ReplaceAllString(id.Stream, "_"), id.Index, rand.Uint32())
}

func makeFolder(workdir, name string) (string, error) {
	folder := filepath.Join(workdir, name)
	err := os.Mkdir(folder, 0o700)
	if errors.Is(err, fs.ErrNotExist) {
		if err = os.MkdirAll(workdir, 0o777); err == nil {
			err = os.Mkdir(folder, 0o700)
		}
	}
	return folder, err
}

// removeFolder does its best: a folder that stays does not make a result wrong.
func removeFolder(folder string) {
	if os.RemoveAll(folder) == nil {
		return
	}
	// The simulator may have left folders that are read-only.
	_ = filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() {
			_ = os.Chmod(path, 0o700)
		}
		return nil
	})
	_ = os.RemoveAll(folder)
}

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
	if err := os.WriteFile(filepath.Join(folder, inputsFile), []byte(text), 0o666); err != nil {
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
	mode := fs.FileMode(0o666)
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
	target, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, mode)
	if err != nil {
		return err
	}
	_, err = io.Copy(target, content)
	return cmp.Or(err, target.Close())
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
