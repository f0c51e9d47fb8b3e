package checkpoint

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"

	bolt "go.etcd.io/bbolt"

	"alea/internal/run"
)

// recordNumbers bounds a record. bbolt rewrites a leaf's last few values with
// each new one, and rounds each leaf up to whole pages.
const recordNumbers = 8192

// Put stores, in one commit, the runs of the blocks that are not yet stored.
// The runs of a block are all successes, or all have the same failure.
func (s *Store) Put(blocks []run.Block) error {
	s.writing.Lock()
	defer s.writing.Unlock()
	fresh := s.unstored(blocks)
	if len(fresh) == 0 {
		return nil
	}
	total := s.Counts().Total
	err := s.update(func(tx *bolt.Tx) error {
		var layout run.Layout
		var id layoutID
		for _, block := range fresh {
			var err error
			if block.Failure(0) == nil && !slices.Equal(block.Layout, layout) {
				layout = block.Layout
				if id, err = s.putLayout(tx, layout); err != nil {
					return err
				}
			}
			if err := s.putRecords(tx, block, id); err != nil {
				return err
			}
			total += block.Len()
		}
		return putRunCount(tx, total)
	})
	if err != nil {
		return fmt.Errorf("writing to the store: %w", err)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, block := range fresh {
		s.index.add(block.Stream, block.Span(), block.Failure(0) != nil)
		s.wake(block.Stream, block.Span())
	}
	return nil
}

// unstored cuts from the blocks the runs that are stored, or in an earlier block.
func (s *Store) unstored(blocks []run.Block) []run.Block {
	var fresh []run.Block
	taken := map[string]run.Spans{}
	for _, block := range blocks {
		spans := taken[block.Stream]
		for _, gap := range s.Gaps(block.Stream, block.Span()) {
			for _, part := range spans.Gaps(gap) {
				fresh = append(fresh, block.Slice(part.First-block.First, part.End-block.First))
			}
		}
		spans.Add(block.Span())
		taken[block.Stream] = spans
	}
	return fresh
}

func (s *Store) putLayout(tx *bolt.Tx, layout run.Layout) (layoutID, error) {
	id, text, err := encodeLayout(layout)
	if err != nil {
		return id, err
	}
	s.mu.Lock()
	if s.index.layouts[id] == nil {
		s.index.layouts[id] = layout
	}
	s.mu.Unlock()
	if stored, err := layouts.get(tx, id[:]); stored != nil || err != nil {
		return id, err
	}
	if err := s.addToSpare(layouts.sealed(id[:], text)); err != nil {
		return id, err
	}
	return id, layouts.put(tx, id[:], text)
}

func (s *Store) putRecords(tx *bolt.Tx, block run.Block, layout layoutID) error {
	rows := max(1, recordNumbers/(block.Inputs.Columns+block.Outputs.Columns))
	for from := 0; from < block.Len(); from += rows {
		key, value, err := encodeRecord(block.Slice(from, min(from+rows, block.Len())), layout, s.history.Edition)
		if err != nil {
			return err
		}
		if err := runs.putSealed(tx, key, value); err != nil {
			return err
		}
	}
	return nil
}

// putRunCount lets Open notice that whole records are missing.
func putRunCount(tx *bolt.Tx, total int) error {
	return meta.put(tx, []byte(keyRunCount), []byte(strconv.Itoa(total)))
}

func discardRuns(tx *bolt.Tx, discard Discard) error {
	if discard == DiscardAll {
		return errors.Join(runs.clear(tx), layouts.clear(tx), decisions.clear(tx))
	}
	var failed [][]byte
	err := runs.each(tx, func(key, payload []byte) error {
		r, err := decodeRecord(key, payload)
		if err == nil && r.failed() {
			failed = append(failed, bytes.Clone(key))
		}
		return err
	})
	for _, key := range failed {
		err = errors.Join(err, runs.delete(tx, key))
	}
	return err
}
