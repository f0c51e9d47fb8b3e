package checkpoint

import (
	"bytes"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"alea/internal/run"
)

func TestSalvageKeepsWhatIsSoundAndNothingThatWasDiscarded(t *testing.T) {
	path := filepath.Join(t.TempDir(), "campaign.db")
	store, want, random := mustOpen(t, path), model{}, rand.New(rand.NewPCG(1, 0))
	// Each batch is one commit, and the later ones are too small to reuse all the pages that were freed.
	fill := func(manifest string, discard Discard, count int) {
		must(t, store.Adopt([]byte(manifest), discard))
		maps.DeleteFunc(want, func(_ run.ID, b run.Block) bool { return discard == DiscardAll || b.Failure(0) != nil })
		var blocks []run.Block
		for i := range count {
			blocks = append(blocks, randomBlock(random))
			want.put(blocks[i])
		}
		must(t, store.Put(blocks))
	}
	fill("another model", DiscardAll, 60)
	fill("before a repair", DiscardAll, 20)
	fill("latest", DiscardFailed, 3)
	must(t, store.SaveDecision("step", []float64{0.5}))
	must(t, store.Close())
	sound, err := os.ReadFile(path)
	must(t, err)

	salvage := func(content []byte) *Store {
		must(t, os.WriteFile(path, content, 0o600))
		target := filepath.Join(t.TempDir(), "campaign.db")
		_, err := Salvage(path, target)
		must(t, err)
		salvaged := mustOpen(t, target)
		if manifest, err := salvaged.Manifest(); err != nil || string(manifest) != "latest" {
			t.Fatalf("the manifest is %q, %v", manifest, err)
		}
		kept := maps.Clone(want)
		maps.DeleteFunc(kept, func(id run.ID, _ run.Block) bool { return salvaged.Reach(id) == id.Index })
		kept.check(t, salvaged)
		return salvaged
	}
	headless := bytes.Clone(sound)
	clear(headless[:8192])
	whole := salvage(headless)
	if decision, _ := whole.Decision("step"); whole.Counts().Total != len(want) || len(decision) != 1 {
		t.Errorf("without its headers, %d of %d runs and the decision %v were salvaged", whole.Counts().Total, len(want), decision)
	}
	salvage(nil)
	salvage(sound[:len(sound)/2])
	for range 10 {
		zeroed := bytes.Clone(sound)
		clear(zeroed[random.IntN(len(sound)-8192):][:8192])
		const mostLost = 3 * recordNumbers / 1000 // the runs of the records that 8 KiB can touch
		if got := salvage(zeroed).Counts().Total; got < len(want)-mostLost {
			t.Errorf("with 8 KiB zeroed, only %d of %d runs were salvaged", got, len(want))
		}
	}
}

func FuzzEachSealed(f *testing.F) {
	f.Add([]byte("ALEA\x00\x00\x00\x00\xff\xff\xff\x7fr\x00\x00"))
	f.Add(make([]byte, 4094))
	f.Fuzz(func(t *testing.T, garbage []byte) {
		path, found := filepath.Join(t.TempDir(), "file"), false
		must(t, os.WriteFile(path, append(bytes.Clone(garbage), meta.sealed([]byte("k"), []byte("v"))...), 0o600))
		must(t, eachSealed(path, func(b bucket, key, payload []byte) error {
			found = b == meta && string(key)+string(payload) == "kv"
			return nil
		}))
		if !found {
			t.Error("the value after the garbage was lost")
		}
	})
}
