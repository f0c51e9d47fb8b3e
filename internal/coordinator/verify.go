package coordinator

import (
	"errors"
	"os"

	"alea/internal/checkpoint"
	"alea/internal/cli"
	"alea/internal/evaluate"
	"alea/internal/folder"
)

// Verify checks every record of a stopped campaign's store.
func Verify(f folder.Folder) (evaluate.Tally, error) {
	if err := requireStopped(f); err != nil {
		return evaluate.Tally{}, err
	}
	store, err := checkpoint.OpenReadOnly(f.Store())
	if err != nil {
		return evaluate.Tally{}, err
	}
	defer store.Close()
	m, err := readManifest(store)
	if m == nil || err != nil {
		return evaluate.Tally{}, err
	}
	return evaluate.NewRuns(store, m.Fingerprint.Order, m.Outputs).Tally()
}

// Salvage copies what is sound of a stopped campaign into a new folder.
func Salvage(f, target folder.Folder) (checkpoint.Counts, error) {
	if err := requireStopped(f); err != nil {
		return checkpoint.Counts{}, err
	}
	if entries, _ := os.ReadDir(string(target)); len(entries) > 0 {
		return checkpoint.Counts{}, cli.Inputf("%s is not empty; salvage into a new folder", target)
	}
	if err := target.Create(); err != nil {
		return checkpoint.Counts{}, cli.InputError{Err: err}
	}
	counts, err := checkpoint.Salvage(f.Store(), target.Store())
	if err != nil {
		return counts, err
	}
	return counts, errors.Join(
		copyIfThere(f.Files(), target.Files()),
		// The spool holds finished runs that the damaged store could not take.
		copyIfThere(folder.Spool(f.Join()), folder.Spool(target.Join())),
		copyIfThere(f.Keys(), target.Keys()))
}

// copyIfThere copies a file or a folder.
func copyIfThere(from, to string) error {
	switch info, err := os.Stat(from); {
	case errors.Is(err, os.ErrNotExist):
		return nil
	case err != nil:
		return err
	case info.IsDir():
		return os.CopyFS(to, os.DirFS(from))
	}
	content, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	return os.WriteFile(to, content, 0o600)
}

func requireStopped(f folder.Folder) error {
	if owner, live := f.Owner(); live {
		return cli.Inputf("%s is in use by %v, which checked the store when it started; stop it first", f, owner)
	}
	return nil
}
