package checkpoint

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	bolt "go.etcd.io/bbolt"

	"alea/internal/run"
)

// ErrNotStored is returned for a run that the store does not have.
var ErrNotStored = errors.New("no such run is stored")

// Read fills dst, reusing its memory, with the runs of a span of a stream. It
// gives at least one run, and stops early at one that is missing or whose layout
// differs from those before it. Equal layouts come as the same slice.
func (s *Store) Read(stream string, span run.Span, dst *run.Block) error {
	return s.db.View(func(tx *bolt.Tx) error {
		records, layout, err := findRecords(tx, stream, span)
		if err != nil {
			return &DamageError{s.db.Path(), err}
		}
		if len(records) == 0 {
			return fmt.Errorf("%v: %w", run.ID{Stream: stream, Index: span.First}, ErrNotStored)
		}
		span.End = min(span.End, records[len(records)-1].span.End)
		s.mu.Lock()
		dst.Stream, dst.First, dst.Layout, dst.Failures = stream, span.First, s.index.layouts[layout], nil
		s.mu.Unlock()
		dst.Inputs.Resize(span.Len(), records[0].inputs)
		dst.Outputs.Resize(span.Len(), dst.Layout.Width())
		for _, r := range records {
			if err := r.copyTo(dst); err != nil {
				return &DamageError{s.db.Path(), err}
			}
		}
		return nil
	})
}

// findRecords returns the records that continue each other from the start of
// the span, as long as their successes have one layout.
func findRecords(tx *bolt.Tx, stream string, span run.Span) (records []record, layout layoutID, err error) {
	stored := tx.Bucket([]byte(runs))
	if stored == nil {
		return nil, layout, nil
	}
	cursor := stored.Cursor()
	sought := recordKey(run.ID{Stream: stream, Index: span.First})
	key, value := cursor.Seek(sought)
	if key == nil {
		key, value = cursor.Last()
	} else if !bytes.Equal(key, sought) {
		key, value = cursor.Prev()
	}
	for next := span.First; key != nil && next < span.End; key, value = cursor.Next() {
		payload, err := runs.unseal(key, value)
		if err != nil {
			return nil, layout, err
		}
		r, err := decodeRecord(key, payload)
		if err != nil {
			return nil, layout, err
		}
		if r.stream != stream || next < r.span.First || next >= r.span.End {
			break
		}
		if layout == noLayout {
			layout = r.layout
		} else if !r.failed() && r.layout != layout {
			break
		}
		records, next = append(records, r), r.span.End
	}
	return records, layout, nil
}

// copyTo writes the runs that the record and dst have in common.
func (r record) copyTo(dst *run.Block) error {
	first, end := max(r.span.First, dst.First), min(r.span.End, dst.Span().End)
	part := dst.Slice(first-dst.First, end-dst.First)
	readRows(part.Inputs, r.body, first-r.span.First)
	if !r.failed() {
		readRows(part.Outputs, r.outcome(), first-r.span.First)
		return nil
	}
	clear(part.Outputs.Values)
	failure := new(run.Failure)
	for i := first; i < end; i++ {
		dst.Fail(i-dst.First, failure)
	}
	return json.Unmarshal(r.outcome(), failure)
}
