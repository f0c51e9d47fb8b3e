package checkpoint

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"strconv"
	"syscall"

	bolt "go.etcd.io/bbolt"

	"alea/internal/terminal"
)

// DamageError says that a store cannot be trusted.
type DamageError struct {
	Path  string
	Cause error
}

func (e *DamageError) Error() string {
	return fmt.Sprintf("%s is damaged: %v\nIt is left as it is. To copy its sound runs into a new folder:\n  %s",
		e.Path, e.Cause, terminal.Quote("coordinator", "verify", filepath.Dir(e.Path), "--salvage", "NEWDIR"))
}

// ErrNewerFormat is returned for a store that a later release wrote.
var ErrNewerFormat = errors.New("it was written by a later release of Alea: upgrade to open it")

// openAndCheck reads the whole store, without writing to it. bbolt trusts its
// file, and panics or faults where it is damaged.
func (s *Store) openAndCheck(path string) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = &DamageError{path, errors.New("some of its pages are missing or overwritten")}
		}
	}()
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if info.Size() == 0 {
		return &DamageError{path, errors.New("the file is empty")}
	}
	if s.db, err = openBolt(path, true); err == nil {
		err = s.db.View(func(tx *bolt.Tx) error { return s.check(tx, info.Size()) })
	}
	var pathError *fs.PathError
	var systemError syscall.Errno
	switch {
	case err == nil, errors.Is(err, ErrLocked), errors.As(err, &pathError):
		return err
	case errors.Is(err, ErrNewerFormat), errors.As(err, &systemError):
		return fmt.Errorf("%s: %w", path, err)
	}
	return &DamageError{path, err}
}

func (s *Store) check(tx *bolt.Tx, size int64) (err error) {
	if size < tx.Size() {
		return fmt.Errorf("the file is cut short, at %d of %d bytes", size, tx.Size())
	}
	if err := checkHeaders(tx.DB()); err != nil {
		return err
	}
	format, err := getInt(tx, keyFormat)
	if err != nil {
		return err
	}
	if format > Format {
		return fmt.Errorf("the store has format %d, and this release reads up to %d; %w", format, Format, ErrNewerFormat)
	}
	for _, b := range buckets {
		if b == runs { // readIndex checks these
			continue
		}
		if err := b.each(tx, func(_, _ []byte) error { return nil }); err != nil {
			return err
		}
	}
	if s.index, err = readIndex(tx); err != nil {
		return err
	}
	stored, err := source.get(tx, keyManifest)
	if err != nil {
		return err
	}
	s.history, _ = splitManifest(stored)
	count, err := getInt(tx, keyRunCount)
	if err == nil && count != s.index.counts.Total {
		return fmt.Errorf("it holds %d of the %d runs that were stored", s.index.counts.Total, count)
	}
	if err != nil {
		return err
	}
	// With the tree known to be sound, bbolt can check that no page of it is listed as free.
	for problem := range tx.Check() {
		err = cmp.Or(err, problem)
	}
	return err
}

// checkHeaders requires both of bbolt's header pages. With one wiped, bbolt
// would go back to the commit before without a word.
func checkHeaders(db *bolt.DB) error {
	const magicOffset, boltMagic = 16, 0xED0CDAED
	file, err := os.Open(db.Path())
	if err != nil {
		return err
	}
	defer file.Close()
	for page := range 2 {
		var magic [4]byte
		if _, err := file.ReadAt(magic[:], int64(page*db.Info().PageSize+magicOffset)); err != nil {
			return err
		}
		if binary.NativeEndian.Uint32(magic[:]) != boltMagic {
			return errors.New("one of its two headers is overwritten")
		}
	}
	return nil
}

func getInt(tx *bolt.Tx, key string) (int, error) {
	text, err := meta.get(tx, []byte(key))
	if err != nil {
		return 0, err
	}
	if text == nil {
		return 0, fmt.Errorf("its %q record is missing", key)
	}
	return strconv.Atoi(string(text))
}
