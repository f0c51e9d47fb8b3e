package evaluate

import (
	"crypto/sha256"
	"fmt"
	"time"
)

const (
	checkpointEvery = 5 * time.Second
	// A large state is saved less often, to keep saving under this share of the time.
	checkpointShare = 0.02
)

// checkpoints implements analysis.Checkpoints for one analysis.
type checkpoints struct {
	runs     *Runs
	writable bool
	due      time.Time
}

func newCheckpoints(runs *Runs, writable bool) *checkpoints {
	return &checkpoints{runs, writable, time.Now().Add(checkpointEvery)}
}

// key adds the outputs, since formulas change without the runs changing.
func (c *checkpoints) key(key string) string {
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%q %#v", key, c.runs.outputs)))
}

func (c *checkpoints) Load(key string) []byte {
	state, err := c.runs.store.Checkpoint(c.key(key))
	if err != nil {
		return nil // reading the runs will give the state, or the error
	}
	return state
}

func (c *checkpoints) Due() bool { return c.writable && time.Now().After(c.due) }

func (c *checkpoints) Save(key string, state []byte) error {
	if !c.writable {
		return nil
	}
	start := time.Now()
	if err := c.runs.store.SaveCheckpoint(c.key(key), state); err != nil {
		return fmt.Errorf("writing to the store: %w", err)
	}
	c.due = time.Now().Add(max(checkpointEvery, time.Duration(float64(time.Since(start))/checkpointShare)))
	return nil
}
