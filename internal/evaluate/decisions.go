package evaluate

import (
	"crypto/sha256"
	"fmt"

	"alea/internal/checkpoint"
)

// decisions implements analysis.Decisions.
type decisions struct {
	store    *checkpoint.Store
	writable bool
}

func (d decisions) Decide(key string, choose func() []float64) ([]float64, error) {
	key = fmt.Sprintf("%x", sha256.Sum256([]byte(key)))
	if recorded, err := d.store.Decision(key); recorded != nil || err != nil {
		return recorded, err
	}
	chosen := choose()
	if d.writable {
		if err := d.store.SaveDecision(key, chosen); err != nil {
			return nil, fmt.Errorf("writing to the store: %w", err)
		}
	}
	return chosen, nil
}
