package checkpoint

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"

	bolt "go.etcd.io/bbolt"

	"alea/internal/disk"
)

var keyManifest = []byte("manifest")

// A history precedes the manifest in its value. Discarded runs linger in the
// file's free pages, and it lets Salvage tell them from the others.
type history struct {
	// Edition counts the calls of Adopt.
	Edition uint32
	// The first editions whose successes, and whose failures, still hold.
	Successes, Failures uint32
}

// splitManifest gives zeros for a store that has none.
func splitManifest(stored []byte) (h history, manifest []byte) {
	size, _ := binary.Decode(stored, order, &h)
	return h, stored[size:]
}

// Manifest returns what Adopt last saved, or nil.
func (s *Store) Manifest() ([]byte, error) {
	stored, err := s.get(source, string(keyManifest))
	_, manifest := splitManifest(stored)
	return manifest, err
}

// Discard says which runs Adopt removes.
type Discard int

// The choices of Discard.
const (
	DiscardNone Discard = iota
	DiscardFailed
	DiscardAll
)

// Adopt saves the description of the campaign that the store now serves, and in
// the same commit discards the runs that no longer hold, with all that was
// derived from them.
func (s *Store) Adopt(manifest []byte, discard Discard) error {
	s.writing.Lock()
	defer s.writing.Unlock()
	s.mu.Lock()
	defer s.mu.Unlock()
	next, left := s.history, s.index
	next.Edition++
	if discard != DiscardNone {
		next.Failures = next.Edition
	}
	if discard == DiscardAll {
		next.Successes = next.Edition
	}
	value, err := binary.Append(nil, order, next)
	if err != nil {
		return err
	}
	value = source.sealed(keyManifest, append(value, manifest...))
	err = s.update(func(tx *bolt.Tx) (err error) {
		if discard != DiscardNone {
			if err := errors.Join(discardRuns(tx, discard), checkpoints.clear(tx)); err != nil {
				return err
			}
			if left, err = readIndex(tx); err != nil {
				return err
			}
		}
		return errors.Join(putRunCount(tx, left.counts.Total), source.putSealed(tx, keyManifest, value))
	})
	if err == nil {
		s.history, s.index = next, left
		err = s.replaceSpare(value)
	}
	if err != nil {
		return fmt.Errorf("writing to the store: %w", err)
	}
	return nil
}

// sparePath is a file of sealed values beside the store. It repeats the few
// without which no run can be salvaged: the manifest and the layouts.
func sparePath(store string) string { return store + ".spare" }

func (s *Store) replaceSpare(values []byte) error {
	for id, layout := range s.index.layouts {
		_, text, err := encodeLayout(layout)
		if err != nil {
			return err
		}
		values = append(values, layouts.sealed(id[:], text)...)
	}
	return disk.Replace(sparePath(s.db.Path()), func(w io.Writer) error {
		_, err := w.Write(values)
		return err
	})
}

func (s *Store) addToSpare(value []byte) error {
	file, err := os.OpenFile(sparePath(s.db.Path()), os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(value)
	return errors.Join(err, file.Close())
}
