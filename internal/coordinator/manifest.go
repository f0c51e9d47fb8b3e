package coordinator

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"

	"alea/internal/campaign"
	"alea/internal/checkpoint"
	"alea/internal/cli"
	"alea/internal/dispatch"
	"alea/internal/evaluate"
	"alea/internal/run"
)

// A manifest is what a store knows of its campaign.
type manifest struct {
	Source      campaign.Source      `json:"source"`
	Fingerprint campaign.Fingerprint `json:"fingerprint"`
	// Model is a workerv1.Model.
	Model   []byte           `json:"model"`
	Outputs run.Layout       `json:"outputs"`
	Tickets dispatch.Tickets `json:"tickets"`
	// Dropped says how outputs were read that have since left the file.
	Dropped map[string]string `json:"dropped,omitempty"`
}

// carryDropped notes the outputs that leave the file. It gives old back those
// that return, if every stored run has them.
func (m *manifest) carryDropped(old *manifest, stored []run.Layout) {
	m.Dropped = map[string]string{}
	maps.Copy(m.Dropped, old.Dropped)
	maps.Copy(m.Dropped, old.Fingerprint.Read)
	for name := range m.Fingerprint.Read {
		lacks := func(layout run.Layout) bool {
			_, _, found := layout.Find(name)
			return !found
		}
		if reading, was := old.Dropped[name]; was && !slices.ContainsFunc(stored, lacks) {
			old.Fingerprint.Read[name] = reading
		}
		delete(m.Dropped, name)
	}
}

// readManifest returns nil for a store that has no campaign yet.
func readManifest(store *checkpoint.Store) (*manifest, error) {
	text, err := store.Manifest()
	if err != nil || len(text) == 0 {
		return nil, err
	}
	m := new(manifest)
	return m, json.Unmarshal(text, m)
}

// adopt makes the store serve the campaign, unless that would mix its runs with
// those of another.
func adopt(store *checkpoint.Store, c *campaign.Campaign, options Options) (dispatch.Tickets, error) {
	next := manifest{Source: c.Source, Fingerprint: c.Fingerprint(), Outputs: c.Outputs}
	next.Tickets.Secret = []byte(rand.Text())
	discard := checkpoint.DiscardAll
	old, err := readManifest(store)
	if err != nil {
		return next.Tickets, err
	}
	if old != nil {
		next.carryDropped(old, store.Layouts())
		if discard, err = reconcile(store, old, next.Fingerprint.Since(old.Fingerprint), options); err != nil {
			return next.Tickets, err
		}
	}
	if discard != checkpoint.DiscardAll {
		next.Tickets = old.Tickets
	}
	if discard == checkpoint.DiscardFailed {
		next.Tickets.Epoch++
	}
	if next.Source.Path, err = filepath.Abs(next.Source.Path); err != nil {
		return next.Tickets, err
	}
	if next.Model, err = proto.Marshal(c.Model); err != nil {
		return next.Tickets, err
	}
	text, err := json.Marshal(next)
	if err != nil {
		return next.Tickets, err
	}
	return next.Tickets, store.Adopt(text, discard)
}

// reconcile decides which of the stored runs still hold.
func reconcile(store *checkpoint.Store, old *manifest, changes campaign.Changes, options Options) (checkpoint.Discard, error) {
	counts := store.Counts()
	succeeded := counts.Total - counts.Failed
	if len(changes.All()) == 0 {
		// What was wrong, or what was edited, may lie outside the file, like a missing program.
		if options.RetryFailed || options.SameModel || succeeded == 0 && counts.Failed > 0 {
			return checkpoint.DiscardFailed, nil
		}
		return checkpoint.DiscardNone, nil
	}
	if len(old.Fingerprint.Formulas) > 0 {
		tally, err := evaluate.NewRuns(store, old.Fingerprint.Order, old.Outputs).Tally()
		if err != nil {
			return 0, err
		}
		succeeded = tally.Total - tally.Failed
	}
	harmless := len(changes.Points)+len(changes.Unread) == 0
	switch {
	case succeeded == 0:
		return checkpoint.DiscardAll, nil
	case harmless && options.SameModel:
		return checkpoint.DiscardFailed, nil
	}
	advice := "Undo that to go on, or give --restart to set these runs aside and begin anew."
	if harmless {
		advice += "\nIf the edit does not change the results, give --same-model to keep them."
	}
	return 0, cli.Inputf("%s holds %d runs of a campaign that differs from this one:\n%s\n%s",
		options.Folder, counts.Total, listChanges(changes.All()), advice)
}

func listChanges(changes []string) string {
	const shown = 20
	if len(changes) > shown {
		changes = append(changes[:shown], fmt.Sprintf("and %d more", len(changes)-shown))
	}
	return "  " + strings.Join(changes, "\n  ")
}
