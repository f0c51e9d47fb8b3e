package evaluate

import (
	"testing"

	"alea/internal/run"
)

func TestTallyGoesOnFromItsCheckpoint(t *testing.T) {
	d, _ := newShuffler(t)
	put := func(stream string, first, count int) {
		block := run.Block{Stream: stream, First: first, Inputs: run.NewMatrix(count, 1), Layout: run.Layout{{Name: "y"}}, Outputs: run.NewMatrix(count, 1)}
		block.Outputs.Values[0] = -1
		if err := d.store.Put([]run.Block{block}); err != nil {
			t.Fatal(err)
		}
	}
	check := func(formula string, total, failed int) {
		t.Helper()
		tally, err := NewRuns(d.store, []string{"x"}, run.Layout{{Name: "y"}, {Name: "z", Formula: formula}}).Tally()
		if err != nil || tally.Total != total || tally.Failed != failed || tally.Causes[0].Count != failed {
			t.Errorf("got %+v, %v; want %d runs, %d of them failed", tally, err, total, failed)
		}
	}
	put("A", 10, worthSaving)
	check("sqrt(y)", worthSaving, 1)
	put("A", 0, 10)
	put("B", 0, 5)
	check("sqrt(y)", worthSaving+15, 3)
	check("1/y", worthSaving+15, worthSaving+12)
}
