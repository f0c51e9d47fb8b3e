// Package checkpoint is the store of a campaign: one bbolt file that holds its
// runs, its manifest, and the checkpoints of its analyses.
//
// Invariants:
//   - A call that writes returns only once the data is synced to disk.
//   - A stored run is never overwritten. Only Adopt removes any.
//   - Every value carries a checksum, and Open checks them all before it writes.
//   - A store appears under its name only when whole, so an empty file is damage
//     and never a new campaign.
package checkpoint

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"sync"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"alea/internal/disk"
	"alea/internal/run"
)

// Format is the version of the store's layout, which docs/architecture.md describes.
const Format = 1

// lockPatience outlasts a reader such as `status` on a stopped campaign.
const lockPatience = 10 * time.Second

// ErrLocked is returned when another process has the store open.
var ErrLocked = errors.New("another process has the store open")

const (
	keyFormat   = "format"
	keyRunCount = "runs"
)

// Store is an open store. It is safe for concurrent use.
type Store struct {
	db *bolt.DB
	// mayWrite, if set, is asked before each commit.
	mayWrite func() error
	// writing makes looking for a run and storing it one step.
	writing sync.Mutex
	history history // guarded by writing

	mu      sync.Mutex
	index   index
	waiters map[string]map[int]chan struct{} // by stream and index
}

// Open opens the store at path for writing, and creates it if there is none.
// bbolt's lock may not reach other hosts, so mayWrite, unless nil, is asked
// before each commit whether the store is still this process's own.
func Open(path string, mayWrite func() error) (*Store, error) {
	if _, err := os.Lstat(path); errors.Is(err, os.ErrNotExist) {
		if err := create(path); err != nil {
			return nil, fmt.Errorf("creating the store: %w", err)
		}
	}
	store, err := OpenReadOnly(path)
	if err != nil {
		return nil, err
	}
	if err := store.db.Close(); err != nil {
		return nil, err
	}
	if store.db, err = openBolt(path, false); err != nil {
		return nil, err
	}
	store.mayWrite = mayWrite
	return store, nil
}

// OpenReadOnly opens an existing store, and checks all of it.
func OpenReadOnly(path string) (*Store, error) {
	store := &Store{waiters: map[string]map[int]chan struct{}{}}
	if err := store.openAndCheck(path); err != nil {
		if store.db != nil {
			_ = store.db.Close() // it was only read
		}
		return nil, err
	}
	return store, nil
}

func openBolt(path string, readOnly bool) (*bolt.DB, error) {
	db, err := bolt.Open(path, 0o600, &bolt.Options{
		Timeout: lockPatience, ReadOnly: readOnly, PreLoadFreelist: true, FreelistType: bolt.FreelistMapType,
	})
	if errors.Is(err, bolterrors.ErrTimeout) {
		return nil, fmt.Errorf("%s: %w", path, ErrLocked)
	}
	return db, err
}

func create(path string) error {
	unfinished := path + ".new"
	if err := os.RemoveAll(unfinished); err != nil {
		return err
	}
	db, err := openBolt(unfinished, false)
	if err != nil {
		return err
	}
	err = db.Update(func(tx *bolt.Tx) error {
		return errors.Join(
			meta.put(tx, []byte(keyFormat), []byte(strconv.Itoa(Format))),
			putRunCount(tx, 0))
	})
	if err := errors.Join(err, db.Close()); err != nil {
		return err
	}
	return disk.Rename(unfinished, path)
}

func (s *Store) update(change func(*bolt.Tx) error) error { return s.db.Update(s.guarded(change)) }

// batch is update for small changes that many make at once.
func (s *Store) batch(change func(*bolt.Tx) error) error { return s.db.Batch(s.guarded(change)) }

func (s *Store) guarded(change func(*bolt.Tx) error) func(*bolt.Tx) error {
	return func(tx *bolt.Tx) error {
		if err := change(tx); err != nil || s.mayWrite == nil {
			return err
		}
		return s.mayWrite()
	}
}

// Close waits for the calls in progress, and releases the file.
func (s *Store) Close() error { return s.db.Close() }

// Writable reports whether the store came from Open.
func (s *Store) Writable() bool { return !s.db.IsReadOnly() }

// Checkpoint returns the state saved under key, or nil.
func (s *Store) Checkpoint(key string) ([]byte, error) { return s.get(checkpoints, key) }

// SaveCheckpoint replaces the state under key.
func (s *Store) SaveCheckpoint(key string, state []byte) error {
	return s.update(func(tx *bolt.Tx) error { return checkpoints.put(tx, []byte(key), state) })
}

// Decision returns the numbers recorded under key, or nil.
func (s *Store) Decision(key string) ([]float64, error) {
	recorded, err := s.get(decisions, key)
	if len(recorded) == 0 {
		return nil, err
	}
	return readNumbers(recorded), err
}

// SaveDecision records numbers under key, for as long as the store has runs.
func (s *Store) SaveDecision(key string, numbers []float64) error {
	return s.update(func(tx *bolt.Tx) error { return decisions.put(tx, []byte(key), appendNumbers(nil, numbers)) })
}

// Enrol notes that a worker may hold runs, until Dismiss.
func (s *Store) Enrol(worker string, description []byte) error {
	return s.batch(func(tx *bolt.Tx) error { return roster.put(tx, []byte(worker), description) })
}

// Dismiss undoes Enrol.
func (s *Store) Dismiss(worker string) error {
	return s.batch(func(tx *bolt.Tx) error { return roster.delete(tx, []byte(worker)) })
}

// Roster returns the descriptions of the enrolled workers.
func (s *Store) Roster() (descriptions [][]byte, err error) {
	err = s.db.View(func(tx *bolt.Tx) error {
		return roster.each(tx, func(_, description []byte) error {
			descriptions = append(descriptions, append([]byte{}, description...))
			return nil
		})
	})
	return descriptions, err
}

func (s *Store) get(b bucket, key string) (value []byte, err error) {
	err = s.db.View(func(tx *bolt.Tx) error {
		stored, err := b.get(tx, []byte(key))
		value = append(value, stored...)
		return err
	})
	return value, err
}

// Await returns a channel that is closed once the run is stored.
func (s *Store) Await(id run.ID) <-chan struct{} {
	s.mu.Lock()
	defer s.mu.Unlock()
	if stored := s.waiters[id.Stream][id.Index]; stored != nil {
		return stored
	}
	stored := make(chan struct{})
	if s.index.streams[id.Stream].Reach(id.Index) > id.Index {
		close(stored)
		return stored
	}
	if s.waiters[id.Stream] == nil {
		s.waiters[id.Stream] = map[int]chan struct{}{}
	}
	s.waiters[id.Stream][id.Index] = stored
	return stored
}

// wake releases those who await a run of the span.
func (s *Store) wake(stream string, span run.Span) {
	for index, stored := range s.waiters[stream] {
		if span.First <= index && index < span.End {
			close(stored)
			delete(s.waiters[stream], index)
		}
	}
	if len(s.waiters[stream]) == 0 {
		delete(s.waiters, stream)
	}
}
