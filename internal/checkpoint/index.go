package checkpoint

import (
	"encoding/json"
	"errors"
	"maps"
	"slices"

	bolt "go.etcd.io/bbolt"

	"alea/internal/run"
)

// Counts is how many runs a store holds. A run whose formula gave no number
// does not count as failed here.
type Counts struct{ Total, Failed int }

// index is what the store keeps in memory: which runs it has, but not their numbers.
type index struct {
	streams map[string]run.Spans
	layouts map[layoutID]run.Layout
	counts  Counts
}

func readIndex(tx *bolt.Tx) (index, error) {
	found := index{streams: map[string]run.Spans{}, layouts: map[layoutID]run.Layout{}}
	err := layouts.each(tx, func(key, payload []byte) error {
		var layout run.Layout
		err := json.Unmarshal(payload, &layout)
		found.layouts[layoutID(key)] = layout
		return err
	})
	if err != nil {
		return found, err
	}
	err = runs.each(tx, func(key, payload []byte) error {
		r, err := decodeRecord(key, payload)
		if err != nil {
			return err
		}
		if !r.failed() && found.layouts[r.layout] == nil {
			return errors.New("the names of some runs' outputs are missing")
		}
		found.add(r.stream, r.span, r.failed())
		return nil
	})
	return found, err
}

func (x *index) add(stream string, span run.Span, failed bool) {
	spans := x.streams[stream]
	spans.Add(span)
	x.streams[stream] = spans
	x.counts.Total += span.Len()
	if failed {
		x.counts.Failed += span.Len()
	}
}

// Counts returns how many runs are stored.
func (s *Store) Counts() Counts {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.index.counts
}

// Streams returns the indices that are stored, by stream.
func (s *Store) Streams() map[string]run.Spans {
	s.mu.Lock()
	defer s.mu.Unlock()
	streams := maps.Clone(s.index.streams)
	for name, spans := range streams {
		streams[name] = slices.Clone(spans)
	}
	return streams
}

// Gaps returns the parts of a span of a stream that are not stored.
func (s *Store) Gaps(stream string, span run.Span) run.Spans {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.index.streams[stream].Gaps(span)
}

// Reach returns the first index of the stream, from that of id on, that is not stored.
func (s *Store) Reach(id run.ID) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.index.streams[id.Stream].Reach(id.Index)
}

// Layouts returns every layout that a stored run has, in no order.
func (s *Store) Layouts() []run.Layout {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Collect(maps.Values(s.index.layouts))
}
