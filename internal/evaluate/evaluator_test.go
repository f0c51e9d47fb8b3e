package evaluate

import (
	"context"
	"errors"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"go.uber.org/goleak"

	"alea/internal/analysis"
	"alea/internal/checkpoint"
	"alea/internal/run"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var testOutputs = run.Layout{{Name: "v"}, {Name: "last", Formula: "max(v)"}}

// A shuffler is a dispatcher that stores each submitted run from a goroutine of
// its own, and so in any order. Run 7 fails, and run 20 has a longer vector.
type shuffler struct {
	t       *testing.T
	store   *checkpoint.Store
	idle    <-chan struct{}
	running sync.WaitGroup
	runs    int
}

func (d *shuffler) Submit(_ string, first run.ID, points run.Matrix) {
	for _, i := range rand.New(rand.NewPCG(1, 0)).Perm(points.Rows) {
		block := run.Block{Stream: first.Stream, First: first.Index + i, Inputs: points.Slice(i, i+1), Layout: run.Layout{{Name: "v", Length: 1}}}
		if block.First == 20 && block.Stream == "B" {
			block.Layout[0].Length = 2
		}
		block.Outputs = run.NewMatrix(1, block.Layout.Width())
		if block.Outputs.Values[0] = points.Row(i)[0]; block.First == 7 {
			block.Fail(0, &run.Failure{Reason: "exit status 1"})
		}
		d.runs++
		d.running.Go(func() {
			if err := d.store.Put([]run.Block{block}); err != nil {
				d.t.Error(err)
			}
		})
	}
}

func (d *shuffler) Room(string) <-chan struct{} { return permitted }
func (d *shuffler) Idle() <-chan struct{}       { return d.idle }

func newShuffler(t *testing.T) (*shuffler, *Runs) {
	store, err := checkpoint.Open(filepath.Join(t.TempDir(), "campaign.db"), nil)
	if err != nil {
		t.Fatal(err)
	}
	d := &shuffler{t: t, store: store}
	t.Cleanup(func() {
		d.running.Wait()
		store.Close()
	})
	return d, NewRuns(store, []string{"x"}, testOutputs)
}

// request is for the points x = scale * (index + 1), plus 1000 in stream B.
func request(end int, scale float64) analysis.Request {
	return analysis.Request{Streams: []string{"A", "B"}, Span: run.Span{End: end}, Points: func(stream, first int, dst run.Matrix) {
		for i := range dst.Values {
			dst.Values[i] = scale * float64(1000*stream+first+i+1)
		}
	}}
}

// collect returns the formula output of stream B, with -1 for a failed run.
func collect(ctx context.Context, engine *Engine, request analysis.Request) (values []float64, err error) {
	err = engine.Session("test").Evaluate(ctx, request, func(blocks []run.Block) error {
		b := &blocks[1]
		if blocks[0].Span() != b.Span() || b.First != len(values) {
			return errors.New("the blocks are not in step")
		}
		for i := range b.Len() {
			if _, column, _ := b.Layout.Find("last"); b.Failure(i) == nil {
				values = append(values, b.Outputs.Row(i)[column])
			} else {
				values = append(values, -1)
			}
		}
		return nil
	})
	return values, err
}

func expected(count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = float64(1001 + i)
	}
	values[7] = -1
	return values
}

func TestRunsComeInOrderAndAreRecalled(t *testing.T) {
	d, runs := newShuffler(t)
	// A point that differs by rounding is a hit, and the stored one is used.
	for _, scale := range []float64{1, 1 + 1e-14} {
		got, err := collect(t.Context(), New(runs, d), request(50, scale))
		if err != nil || !slices.Equal(got, expected(50)) || d.runs != 100 {
			t.Fatalf("after %d runs: %v, %v", d.runs, got, err)
		}
	}
	replay := New(runs, nil)
	got, err := collect(t.Context(), replay, request(60, 1))
	if done, planned, _ := replay.Progress(); !errors.Is(err, ErrUnfinished) || !slices.Equal(got, expected(50)) || done != 100 || planned != 120 {
		t.Errorf("a replay gave %d of %d runs: %v, %v", done, planned, got, err)
	}
	if _, err := collect(t.Context(), New(runs, d), request(50, 1.001)); err == nil || !strings.Contains(err.Error(), "A:0 is stored with x = 1,") || d.runs != 100 {
		t.Errorf("other points under the same name gave error %v, and %d runs", err, d.runs)
	}
}

func TestAStoppingTestIsPassedOnlyForIdleSlots(t *testing.T) {
	for idle, most := range map[<-chan struct{}]int{nil: 20, permitted: 26} {
		d, runs := newShuffler(t)
		d.idle = idle
		ahead := request(10, 1)
		ahead.Ahead = 13
		if got, err := collect(t.Context(), New(runs, d), ahead); err != nil || !slices.Equal(got, expected(10)) || d.runs > most {
			t.Errorf("%d runs, want at most %d: %v, %v", d.runs, most, got, err)
		}
	}
}

func TestADecisionIsTakenOnce(t *testing.T) {
	d, runs := newShuffler(t)
	for _, choice := range []float64{0.1, 0.2} {
		got, err := New(runs, d).Session("test").Decisions.Decide("step 1", func() []float64 { return []float64{choice, 7} })
		if err != nil || !slices.Equal(got, []float64{0.1, 7}) {
			t.Errorf("got %v, %v", got, err)
		}
	}
}
