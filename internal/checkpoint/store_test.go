package checkpoint

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	bolt "go.etcd.io/bbolt"

	"alea/internal/run"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func mustOpen(t *testing.T, path string) *Store {
	t.Helper()
	store, err := Open(path, nil)
	must(t, err)
	t.Cleanup(func() { must(t, store.Close()) })
	return store
}

// randomBlock is wide, so that some blocks take several records.
func randomBlock(random *rand.Rand) run.Block {
	rows := 1 + random.IntN(12)
	block := run.Block{Stream: []string{"A", "A1", "B"}[random.IntN(3)], First: random.IntN(100), Inputs: run.NewMatrix(rows, 1000)}
	if kind := random.IntN(4); kind == 0 {
		failure := &run.Failure{Reason: "exit status 1", Output: "débordement\n"}
		for i := range rows {
			block.Fail(i, failure)
		}
	} else {
		block.Layout = run.Layout{{Name: "y"}, {Name: "v", Length: kind}}
	}
	block.Outputs = run.NewMatrix(rows, block.Layout.Width())
	for _, values := range [][]float64{block.Inputs.Values, block.Outputs.Values} {
		for i := range values {
			values[i] = random.NormFloat64()
		}
	}
	return block
}

type model map[run.ID]run.Block

func (m model) put(block run.Block) {
	for i := range block.Len() {
		if _, stored := m[block.ID(i)]; !stored {
			m[block.ID(i)] = block.Slice(i, i+1)
		}
	}
}

func (m model) check(t *testing.T, store *Store) {
	t.Helper()
	var counts Counts
	var got run.Block
	for id, want := range m {
		counts.Total++
		if want.Failure(0) != nil {
			counts.Failed++
		}
		must(t, store.Read(id.Stream, run.Span{First: id.Index, End: id.Index + 5}, &got))
		for i := range got.Len() {
			want, stored := m[got.ID(i)]
			if !stored || !slices.Equal(got.Inputs.Row(i), want.Inputs.Values) || !reflect.DeepEqual(got.Failure(i), want.Failure(0)) ||
				want.Failure(0) == nil && (!slices.Equal(got.Layout, want.Layout) || !slices.Equal(got.Outputs.Row(i), want.Outputs.Values)) {
				t.Fatalf("run %v is not what was first stored", got.ID(i))
			}
		}
		next := run.ID{Stream: id.Stream, Index: id.Index + 1}
		if _, stored := m[next]; !stored {
			if err := store.Read(next.Stream, run.Span{First: next.Index, End: next.Index + 5}, &got); !errors.Is(err, ErrNotStored) || store.Reach(id) != next.Index {
				t.Fatalf("run %v was never stored, but reads with error %v", next, err)
			}
		}
	}
	if got := store.Counts(); got != counts {
		t.Fatalf("counts are %+v, want %+v", got, counts)
	}
}

func TestRandomHistoriesAgreeWithAModel(t *testing.T) {
	for seed := range uint64(5) {
		random := rand.New(rand.NewPCG(seed, 0))
		path := filepath.Join(t.TempDir(), "campaign.db")
		store, want := mustOpen(t, path), model{}
		for range 25 {
			switch random.IntN(8) {
			case 0:
				must(t, store.Close())
				store = mustOpen(t, path)
			case 1:
				must(t, store.Adopt(nil, DiscardFailed))
				for id, block := range want {
					if block.Failure(0) != nil {
						delete(want, id)
					}
				}
			default:
				blocks := []run.Block{randomBlock(random), randomBlock(random), randomBlock(random)}
				must(t, store.Put(blocks))
				for _, block := range blocks {
					want.put(block)
				}
			}
			want.check(t, store)
		}
	}
}

func TestAwaitEndsWithTheCommit(t *testing.T) {
	store := mustOpen(t, filepath.Join(t.TempDir(), "campaign.db"))
	block := randomBlock(rand.New(rand.NewPCG(1, 0)))
	inside, beyond := store.Await(block.ID(0)), store.Await(block.ID(block.Len()))
	must(t, store.Put([]run.Block{block}))
	<-inside
	<-store.Await(block.ID(0))
	select {
	case <-beyond:
		t.Error("woken for a run that is not stored")
	default:
	}
}

func TestDiscardingRunsDropsTheCheckpoints(t *testing.T) {
	store := mustOpen(t, filepath.Join(t.TempDir(), "campaign.db"))
	for discard, want := range map[Discard]string{DiscardNone: "state", DiscardFailed: "", DiscardAll: ""} {
		must(t, store.SaveCheckpoint("key", []byte("state")))
		must(t, store.Adopt([]byte("manifest"), discard))
		if got, err := store.Checkpoint("key"); err != nil || string(got) != want {
			t.Errorf("after discard %d: checkpoint %q, %v; want %q", discard, got, err, want)
		}
	}
}

func TestDamageIsReportedOrHarmless(t *testing.T) {
	path := filepath.Join(t.TempDir(), "campaign.db")
	store, want, random := mustOpen(t, path), model{}, rand.New(rand.NewPCG(1, 0))
	for range 6 {
		block := randomBlock(random)
		must(t, store.Put([]run.Block{block}))
		want.put(block)
	}
	var used int
	must(t, store.db.View(func(tx *bolt.Tx) error { used = int(tx.Size()); return nil }))
	must(t, store.Close())
	sound, err := os.ReadFile(path)
	must(t, err)

	// Damage to a free page changes nothing, and may pass.
	open := func(content []byte) (damaged bool) {
		path := filepath.Join(t.TempDir(), "campaign.db")
		must(t, os.WriteFile(path, content, 0o600))
		store, err := Open(path, nil)
		if err == nil {
			want.check(t, store)
			must(t, store.Close())
			return false
		}
		after, _ := os.ReadFile(path)
		if !errors.As(err, new(*DamageError)) || !bytes.Equal(after, content) {
			t.Fatalf("got error %v; file untouched: %v", err, bytes.Equal(after, content))
		}
		return true
	}
	for name, content := range map[string][]byte{"empty": {}, "cut in half": sound[:used/2], "text": []byte("inputs:\n")} {
		if !open(content) {
			t.Errorf("a store that is %s was opened", name)
		}
	}
	for offset := 0; offset+8192 <= used; offset += 4096 {
		zeroed := bytes.Clone(sound)
		clear(zeroed[offset : offset+8192])
		if !open(zeroed) && offset < 8192 {
			t.Errorf("a store without its header at %d was opened", offset)
		}
	}
}

func TestALaterFormatIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "campaign.db")
	store := mustOpen(t, path)
	must(t, store.db.Update(func(tx *bolt.Tx) error { return meta.put(tx, []byte(keyFormat), []byte("99")) }))
	must(t, store.Close())
	if _, err := Open(path, nil); !errors.Is(err, ErrNewerFormat) {
		t.Errorf("got error %v", err)
	}
}

func TestRunsThatEndInAnyOrderFillTheirPages(t *testing.T) {
	const count, perCommit = 10_000, 100
	store := mustOpen(t, filepath.Join(t.TempDir(), "store"))
	for indices := range slices.Chunk(rand.New(rand.NewPCG(1, 2)).Perm(count), perCommit) {
		var blocks []run.Block
		for _, index := range indices {
			blocks = append(blocks, run.Block{Stream: "A", First: index, Layout: run.Layout{{Name: "y"}}, Inputs: run.NewMatrix(1, 3), Outputs: run.NewMatrix(1, 1)})
		}
		must(t, store.Put(blocks))
	}
	must(t, store.db.View(func(tx *bolt.Tx) error {
		// Random insertions leave a B-tree ln 2 full (Yao, 1978).
		if pages := tx.Bucket([]byte(runs)).Stats(); float64(pages.LeafInuse) < 0.6*float64(pages.LeafAlloc) {
			t.Errorf("the runs fill %d bytes of %d", pages.LeafInuse, pages.LeafAlloc)
		}
		return nil
	}))
}
