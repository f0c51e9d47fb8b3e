package evaluate

import (
	"encoding/json"
	"slices"
	"time"

	"alea/internal/run"
)

// maxCauses bounds a tally whose reasons all differ, as when they quote a value.
const maxCauses = 20

// Tally counts the stored runs.
type Tally struct {
	Total, Failed int
	// Causes groups the failed runs by reason, the most frequent first.
	Causes []Cause
}

// Cause is one reason for which runs failed, with the first such run.
type Cause struct {
	Count int    `json:"count"`
	Run   string `json:"run"`
	run.Failure
}

const (
	// worthSaving is the number of runs from which a tally is checkpointed.
	worthSaving = 100_000
	tallyEvery  = 250 * time.Millisecond
)

// A tallyCheckpoint is the tally of some of the stored runs.
type tallyCheckpoint struct {
	Tally
	Counted map[string]run.Spans
}

// Tally reads every run that no checkpoint has counted, since a formula can fail
// one that the simulator finished.
func (r *Runs) Tally() (Tally, error) {
	const key = "tally1"
	saved := newCheckpoints(r, r.store.Writable())
	var state tallyCheckpoint
	if json.Unmarshal(saved.Load(key), &state) != nil {
		state = tallyCheckpoint{}
	}
	stored, fresh, before := r.store.Streams(), map[string]run.Spans{}, state.Total
	for stream, spans := range stored {
		for _, span := range spans {
			fresh[stream] = append(fresh[stream], state.Counted[stream].Gaps(span)...)
		}
	}
	err := r.eachOf(fresh, state.add)
	slices.SortStableFunc(state.Causes, func(a, b Cause) int { return b.Count - a.Count })
	if state.Counted = stored; err == nil && state.Total-before >= worthSaving {
		if encoded, err := json.Marshal(state); err == nil {
			_ = saved.Save(key, encoded) // only a shortcut, and the disk may be full
		}
	}
	return state.Tally, err
}

// KeepTallying counts a flood of runs while they are still in the cache, until
// done is closed, so that the last Tally need not read the whole store again.
func (r *Runs) KeepTallying(done <-chan struct{}) {
	counted := r.store.Counts().Total
	for ticks := time.Tick(tallyEvery); ; {
		select {
		case <-done:
			return
		case <-ticks:
		}
		if stored := r.store.Counts().Total; stored-counted >= worthSaving {
			counted = stored
			_, _ = r.Tally() // the last one will meet the same error
		}
	}
}

func (t *Tally) add(block *run.Block) error {
	t.Total += block.Len()
	for i, failure := range block.Failures {
		if failure == nil {
			continue
		}
		t.Failed++
		if known := slices.IndexFunc(t.Causes, func(c Cause) bool { return c.Reason == failure.Reason }); known >= 0 {
			t.Causes[known].Count++
		} else if len(t.Causes) < maxCauses {
			t.Causes = append(t.Causes, Cause{1, block.ID(i).String(), *failure})
		}
	}
	return nil
}
