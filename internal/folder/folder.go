// Package folder is a campaign's folder on disk: what it holds, and who owns it.
package folder

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"alea/internal/disk"
)

// StoreName is the file by which a campaign's folder is recognised.
const StoreName = "campaign.db"

// Folder is the path of a campaign's folder.
type Folder string

// For returns the default folder of a campaign file: beam.campaign, beside beam.yaml.
func For(file string) Folder {
	return Folder(strings.TrimSuffix(file, filepath.Ext(file)) + ".campaign")
}

// Find returns the folder that a user means, who may have named its campaign file,
// or its store.
func Find(path string) (Folder, error) {
	f := Folder(path)
	if info, err := os.Stat(path); err == nil && !info.IsDir() {
		if f = For(path); info.Name() == StoreName {
			f = Folder(filepath.Dir(path))
		}
	}
	if _, err := os.Stat(f.Store()); errors.Is(err, os.ErrNotExist) {
		return f, fmt.Errorf("%s is not a campaign's folder: it has no %s; `coordinator run` makes one", f, StoreName)
	} else if err != nil {
		return f, err
	}
	return f, nil
}

func (f Folder) file(name string) string { return filepath.Join(string(f), name) }

// Store is the path of the store.
func (f Folder) Store() string { return f.file(StoreName) }

// Result is the path of the result file.
func (f Folder) Result() string { return f.file("result.json") }

// Report is the path of the HTML report.
func (f Folder) Report() string { return f.file("report.html") }

// Join is the path of the join file.
func (f Folder) Join() string { return f.file("join.json") }

// Keys is the path of the campaign's keys.
func (f Folder) Keys() string { return f.file("keys.json") }

// Log is the path of the coordinator's log.
func (f Folder) Log() string { return f.file("coordinator.log") }

// Files is the folder of the model's files, named by their digests.
func (f Folder) Files() string { return f.file("model-files") }

// Jobs is the folder of the pilot jobs' logs.
func (f Folder) Jobs() string { return f.file("slurm-logs") }

// Spool is the folder in which the workers of a join file keep their results.
func Spool(joinFile string) string {
	return strings.TrimSuffix(joinFile, filepath.Ext(joinFile)) + ".spool"
}

// spare repeats a part of the store, and so shows that there was one.
func (f Folder) spare() string { return f.Store() + ".spare" }

func exists(path string) bool {
	_, err := os.Lstat(path)
	return !errors.Is(err, os.ErrNotExist)
}

// LostStore reports whether the folder held a campaign whose store is gone.
func (f Folder) LostStore() bool { return exists(f.spare()) && !exists(f.Store()) }

// Create makes the folder if need be, closed to other users. One that is in use
// already keeps its mode, and is refused if a file of the user's would be overwritten.
func (f Folder) Create() error {
	if entries, _ := os.ReadDir(string(f)); len(entries) > 0 {
		for _, path := range []string{f.Result(), f.Report(), f.Join(), f.Keys()} {
			if exists(path) && !exists(f.ownerLock()) && !exists(f.Store()) {
				return fmt.Errorf("%s is no campaign's, and would be overwritten; give --dir another folder", path)
			}
		}
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(filepath.Clean(string(f))), 0o777); err != nil {
		return err
	}
	if err := os.MkdirAll(string(f), 0o700); err != nil {
		return err
	}
	return os.Chmod(string(f), 0o700)
}

// SetAside moves the campaign into a new folder inside this one, and returns
// that. It returns "" if there is no campaign.
func (f Folder) SetAside() (Folder, error) {
	if !exists(f.Store()) && !f.LostStore() {
		return "", nil
	}
	for number := 1; ; number++ {
		aside := Folder(f.file(fmt.Sprintf("set-aside-%d", number)))
		err := os.Mkdir(string(aside), 0o700)
		if errors.Is(err, os.ErrExist) {
			continue
		}
		// The store goes last, so that after a kill the others never pass for a new campaign's.
		for _, path := range []string{f.Result(), f.Report(), f.Keys(), f.Join(), Spool(f.Join()), f.Files(), f.spare(), f.Store()} {
			if err == nil {
				if err = disk.Rename(path, aside.file(filepath.Base(path))); errors.Is(err, os.ErrNotExist) {
					err = nil
				}
			}
		}
		return aside, err
	}
}

// Snapshot makes dir hold the files, given by digest, and no other such files.
// Workers are served from the copies, so an edit during a campaign cannot mix
// two models.
func Snapshot(dir string, files map[string]string) error {
	if len(files) > 0 {
		if err := os.MkdirAll(dir, 0o700); err != nil {
			return err
		}
	}
	for digest, source := range files {
		if err := copyChecked(source, filepath.Join(dir, digest), digest); err != nil {
			return fmt.Errorf("copying %s: %w", source, err)
		}
	}
	entries, _ := os.ReadDir(dir) // there may be no such folder
	for _, entry := range entries {
		if digest, err := hex.DecodeString(entry.Name()); err == nil && len(digest) == 32 && files[entry.Name()] == "" {
			if err := os.Remove(filepath.Join(dir, entry.Name())); err != nil {
				return err
			}
		}
	}
	return nil
}

func copyChecked(source, target, digest string) error {
	file, err := os.Open(source)
	if err != nil {
		return err
	}
	defer file.Close()
	original, err := file.Stat()
	if err != nil {
		return err
	}
	if copied, err := os.Stat(target); err == nil && copied.Size() == original.Size() {
		return nil
	}
	return disk.ReplaceChecked(target, digest, func(w io.Writer) error {
		_, err := io.Copy(w, file)
		return err
	})
}
