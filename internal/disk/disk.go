// Package disk writes and locks files in ways that survive a kill at any moment.
package disk

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"syscall"
)

// Replace gives path the content that write produces, all at once or not at
// all. Only its owner may read the file.
func Replace(path string, write func(io.Writer) error) error {
	file, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	if err = write(file); err == nil {
		err = file.Sync()
	}
	if err := errors.Join(err, file.Close()); err != nil {
		return err
	}
	return Rename(file.Name(), path)
}

// ReplaceChecked is Replace for content whose SHA-256 digest is known.
func ReplaceChecked(path, digest string, write func(io.Writer) error) error {
	return Replace(path, func(file io.Writer) error {
		hash := sha256.New()
		if err := write(io.MultiWriter(file, hash)); err != nil {
			return err
		}
		if got := hex.EncodeToString(hash.Sum(nil)); got != digest {
			return fmt.Errorf("the content has changed: its SHA-256 is %.12s, not %.12s", got, digest)
		}
		return nil
	})
}

// Rename is os.Rename that also survives a power cut.
func Rename(from, to string) error {
	if err := os.Rename(from, to); err != nil {
		return err
	}
	dir, err := os.Open(filepath.Dir(to))
	if err != nil {
		return err
	}
	_ = dir.Sync() // some network file systems cannot sync a directory
	return dir.Close()
}

// TryLock takes the file's exclusive lock until the file is closed, and reports
// false if another holds it. Where the file system has no locks it reports true.
func TryLock(file *os.File) bool {
	return !errors.Is(syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK)
}

// Share waits for the file's shared lock, which lasts until the file is closed.
func Share(file *os.File) {
	for errors.Is(syscall.Flock(int(file.Fd()), syscall.LOCK_SH), syscall.EINTR) {
		continue
	}
}
