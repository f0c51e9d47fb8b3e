package evaluate

import (
	"slices"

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

// Tally reads every run, since a formula can fail one that the simulator finished.
func (r *Runs) Tally() (Tally, error) {
	var tally Tally
	err := r.Each(func(block *run.Block) error {
		tally.Total += block.Len()
		for i, failure := range block.Failures {
			if failure == nil {
				continue
			}
			tally.Failed++
			if known := slices.IndexFunc(tally.Causes, func(c Cause) bool { return c.Reason == failure.Reason }); known >= 0 {
				tally.Causes[known].Count++
			} else if len(tally.Causes) < maxCauses {
				tally.Causes = append(tally.Causes, Cause{1, block.ID(i).String(), *failure})
			}
		}
		return nil
	})
	slices.SortStableFunc(tally.Causes, func(a, b Cause) int { return b.Count - a.Count })
	return tally, err
}
