package analysis

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/gob"
	"fmt"
	"math"
)

// checkpointKey digests all that a method's state depends on. The name includes
// a version, to be raised whenever the state changes its meaning.
//
// The names of the dependencies' types and fields are digested too. Decisions and the
// streams of chains are named by such keys, so a rename would make stored runs anew.
func checkpointKey(name string, dependencies ...any) string {
	return fmt.Sprintf("%s.%.16x", name, sha256.Sum256(fmt.Appendf(nil, "%#v", dependencies)))
}

// loadCheckpoint reports whether there is a readable state under key.
func loadCheckpoint(checkpoints Checkpoints, key string, state any) bool {
	return gob.NewDecoder(bytes.NewReader(checkpoints.Load(key))).Decode(state) == nil
}

func saveCheckpoint(checkpoints Checkpoints, key string, state any) error {
	var encoded bytes.Buffer
	if err := gob.NewEncoder(&encoded).Encode(state); err != nil {
		return fmt.Errorf("encoding a checkpoint: %w", err)
	}
	return checkpoints.Save(key, encoded.Bytes())
}

// digestOf is the raw digest of some lists, for a key.
func digestOf(lists ...[]float64) string {
	hash := sha256.New()
	var bits [8]byte
	for _, list := range lists {
		for _, value := range list {
			hash.Write(binary.LittleEndian.AppendUint64(bits[:0], math.Float64bits(value)))
		}
	}
	return string(hash.Sum(nil))
}

// digestNumbers is a short digest, fit for the name of a stream.
func digestNumbers(numbers []float64) string { return fmt.Sprintf("%.8x", digestOf(numbers)) }

// A saver checkpoints a method that reads its rows in order.
type saver struct {
	Checkpoints
	key string
	// rows is how many the last checkpoint stands for.
	rows int
}

func (s *saver) load(state any) bool { return loadCheckpoint(s.Checkpoints, s.key, state) }

// save keeps the state after so many rows, unless it has done so already.
func (s *saver) save(rows int, state any) error {
	if rows == s.rows {
		return nil
	}
	s.rows = rows
	return saveCheckpoint(s.Checkpoints, s.key, state)
}

type noCheckpoints struct{}

func (noCheckpoints) Load(string) []byte        { return nil }
func (noCheckpoints) Due() bool                 { return false }
func (noCheckpoints) Save(string, []byte) error { return nil }

type noDecisions struct{}

func (noDecisions) Decide(_ string, choose func() []float64) ([]float64, error) { return choose(), nil }
