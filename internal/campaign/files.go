package campaign

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"alea/internal/document"
	"alea/internal/folder"
	pb "alea/proto/workerv1"
)

// Limits on what is shipped to workers, far above real use.
const (
	maxShippedFiles = 100_000
	maxShippedBytes = 16 << 30
	maxTemplateSize = 256 << 20
)

const inputsFile = "inputs.json"

// A shipment gathers the files of a model.
type shipment struct {
	*decoder
	files  map[string]*pb.File // by path in the run's folder
	origin map[string]string   // the same, to the path on disk
	bytes  int64
	// itself is the campaign file, which a shipped folder leaves out: editing an
	// analysis must not change the model.
	itself fs.FileInfo
}

func (d *decoder) shipFiles(section *document.Node) {
	s := shipment{decoder: d, files: map[string]*pb.File{}, origin: map[string]string{}}
	s.itself, _ = os.Stat(d.Source.Path) // nil is the same file as no other
	// Templates come first, so that one inside a shipped folder stays a template.
	for _, key := range []string{"templates", "files"} {
		for _, entry := range section.Get(key).List() {
			name := entry.Text("")
			if name == "" {
				entry.Errorf("an entry of %s is empty", key)
			} else if err := s.addEntry(name, key == "templates"); err != nil {
				entry.Errorf("%s: %v", key, err)
			}
		}
	}
	d.Model.Files = slices.SortedFunc(maps.Values(s.files), func(a, b *pb.File) int { return cmp.Compare(a.Path, b.Path) })
}

// onDisk resolves a path that the campaign file gives.
func (d *decoder) onDisk(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	// Not filepath.Join, which would undo a .. that follows a symbolic link.
	if dir, _ := filepath.Split(d.Source.Path); dir != "" {
		return dir + name
	}
	return name
}

// placeOf is where a file goes in the run's folder: at its own relative path, or
// under its base name if that path would lead outside.
func placeOf(name string) string {
	if filepath.IsLocal(name) {
		return path.Clean(name)
	}
	return path.Base(path.Clean(name))
}

// addEntry also reads Dakota's wildcards, as in templatedir/*, for its drivers. They
// expect what matches at the top of their folder.
func (s *shipment) addEntry(name string, isTemplate bool) error {
	dir, pattern := path.Split(name)
	if !s.Model.Dakota() || !strings.ContainsAny(pattern, "*?") {
		return s.add(s.onDisk(name), placeOf(name), isTemplate, nil)
	}
	source := s.onDisk(cmp.Or(dir, "./"))
	info, err := os.Stat(source)
	if err != nil {
		return err
	}
	entries, err := os.ReadDir(source)
	if err != nil {
		return err
	}
	entries = slices.DeleteFunc(entries, func(entry fs.DirEntry) bool {
		matches, _ := path.Match(pattern, entry.Name()) // a malformed pattern matches nothing
		return !matches
	})
	if len(entries) == 0 {
		return fmt.Errorf("nothing matches %s; paths are relative to the campaign file", s.onDisk(name))
	}
	for _, entry := range entries {
		if err := s.add(source+entry.Name(), entry.Name(), isTemplate, []fs.FileInfo{info}); err != nil {
			return err
		}
	}
	return nil
}

func (s *shipment) add(source, place string, isTemplate bool, parents []fs.FileInfo) error {
	info, err := os.Stat(source)
	switch {
	case errors.Is(err, os.ErrNotExist):
		return fmt.Errorf("there is no %s; paths are relative to the campaign file", source)
	case err != nil:
		return err
	case !filepath.IsLocal(place) || !utf8.ValidString(place):
		return fmt.Errorf("%q cannot be a name in the run's folder", place)
	case len(s.files) >= maxShippedFiles:
		return fmt.Errorf("there are more files than the limit of %d; leave them on a shared file system", maxShippedFiles)
	case info.IsDir():
		return s.addFolder(source, place, isTemplate, parents, info)
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s is not a regular file", source)
	case place == inputsFile:
		return fmt.Errorf("%s is the name of the file in which each run gets its inputs; rename it", inputsFile)
	case len(parents) > 0 && os.SameFile(info, s.itself):
		return nil
	}
	if earlier, taken := s.origin[place]; taken {
		if other, err := os.Stat(earlier); err != nil || !os.SameFile(info, other) {
			return fmt.Errorf("%s and %s would both be %s in the run's folder", earlier, source, place)
		}
		return nil
	}
	if s.bytes += info.Size(); s.bytes > maxShippedBytes {
		return fmt.Errorf("with %s the files pass the limit of %d GiB; leave them on a shared file system", source, maxShippedBytes>>30)
	}
	if isTemplate && info.Size() > maxTemplateSize {
		return fmt.Errorf("%s is larger than the limit of %d MiB for a template", source, maxTemplateSize>>20)
	}
	digest, err := s.digest(source)
	s.files[place] = &pb.File{Path: place, Sha256: digest, Size: uint64(info.Size()), Executable: info.Mode()&0o111 != 0, Template: isTemplate}
	s.origin[place], s.Shipped[digest] = source, source
	return err
}

func (s *shipment) addFolder(source, place string, isTemplate bool, parents []fs.FileInfo, info fs.FileInfo) error {
	if slices.ContainsFunc(parents, func(parent fs.FileInfo) bool { return os.SameFile(parent, info) }) {
		return fmt.Errorf("%s links to a folder that holds it", source)
	}
	entries, err := os.ReadDir(source)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(entries, func(entry fs.DirEntry) bool { return entry.Name() == folder.StoreName }) {
		return nil // a campaign's own folder changes with every run, and holds its keys
	}
	if len(entries) == 0 && place != "." {
		s.files[place], s.origin[place] = &pb.File{Path: place}, source
	}
	for _, entry := range entries {
		child := strings.TrimSuffix(source, "/") + "/" + entry.Name()
		if err := s.add(child, path.Join(place, entry.Name()), isTemplate, append(parents, info)); err != nil {
			return err
		}
	}
	return nil
}

// digest also looks, in what may be a script, for a mention of inputs.json.
func (s *shipment) digest(source string) (string, error) {
	const scriptSize = 1 << 20
	file, err := os.Open(source)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	head, err := io.ReadAll(io.TeeReader(io.LimitReader(file, scriptSize), hash))
	if err != nil {
		return "", err
	}
	s.readsInputsFile = s.readsInputsFile || bytes.Contains(head, []byte(inputsFile))
	_, err = io.Copy(hash, file)
	return hex.EncodeToString(hash.Sum(nil)), err
}
