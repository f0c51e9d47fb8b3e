package analysis

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"fmt"
)

// checkpointKey digests all that a method's state depends on. The name includes
// a version, to be raised whenever the state changes its meaning.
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
