package coordinator

import (
	"errors"
	"os"

	"alea/internal/checkpoint"
	"alea/internal/cli"
	"alea/internal/folder"
)

// Verify checks every record of a stopped campaign's store.
func Verify(f folder.Folder) (checkpoint.Counts, error) {
	if err := requireStopped(f); err != nil {
		return checkpoint.Counts{}, err
	}
	store, err := checkpoint.OpenReadOnly(f.Store())
	if err != nil {
		return checkpoint.Counts{}, err
	}
	return store.Counts(), store.Close()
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
	if _, missing := os.Stat(f.Files()); err == nil && !errors.Is(missing, os.ErrNotExist) {
		err = os.CopyFS(target.Files(), os.DirFS(f.Files()))
	}
	return counts, err
}

func requireStopped(f folder.Folder) error {
	if owner, live := f.Owner(); live {
		return cli.Inputf("%s is in use by %v, which checked the store when it started; stop it first", f, owner)
	}
	return nil
}
