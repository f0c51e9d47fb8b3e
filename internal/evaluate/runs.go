package evaluate

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"

	"alea/internal/checkpoint"
	"alea/internal/formula"
	"alea/internal/run"
)

// blockNumbers bounds what is read at a time.
const blockNumbers = 1 << 17

// Runs shows the stored runs as the campaign file now describes them: with its
// outputs in its order, formulas that the store lacks computed, and a run whose
// formula gives no number as failed. It is safe for concurrent use.
type Runs struct {
	store   *checkpoint.Store
	inputs  []string
	outputs run.Layout // without lengths, which only a run can tell
	views   sync.Map   // *view, by viewKey
}

// NewRuns returns the runs of a store, for a campaign with these inputs and outputs.
func NewRuns(store *checkpoint.Store, inputs []string, outputs run.Layout) *Runs {
	return &Runs{store: store, inputs: inputs, outputs: outputs}
}

// A view turns outputs of one stored layout into those of the campaign.
type view struct {
	layout   run.Layout
	same     bool // the stored columns serve as they are
	copies   []columnCopy
	formulas *formula.Outputs
	failure  *run.Failure // of every run, if the outputs cannot be had
}

type columnCopy struct{ from, to, width int }

type viewKey struct {
	stored  *run.Output // the first element of a stored layout
	variant bool
}

// newView lets a variant's own formulas stand, and otherwise computes the campaign's.
func newView(inputs []string, outputs, stored run.Layout, variant bool) *view {
	v := &view{layout: slices.Clone(outputs)}
	type place struct{ column, length int }
	column, places := 0, make(map[string]place, len(stored))
	for _, output := range stored {
		places[output.Name] = place{column, output.Length}
		column += output.Width()
	}
	column = 0
	for i, output := range outputs {
		if source, found := places[output.Name]; output.Formula == "" || variant && found {
			if !found {
				return &view{failure: &run.Failure{Reason: fmt.Sprintf("output %s was not read when this run was made", output.Name)}}
			}
			v.layout[i] = run.Output{Name: output.Name, Length: source.length}
			v.copies = append(v.copies, columnCopy{source.column, column, v.layout[i].Width()})
		}
		column += v.layout[i].Width()
	}
	var err error
	if v.formulas, err = formula.BindOutputs(inputs, v.layout); err != nil {
		return &view{failure: &run.Failure{Reason: err.Error()}}
	}
	v.same = slices.Equal(v.layout, stored)
	return v
}

func (v *view) apply(block *run.Block) {
	stored := block.Outputs
	block.Layout = v.layout
	if !v.same {
		block.Outputs = run.NewMatrix(block.Len(), v.layout.Width())
		for i := range block.Len() {
			for _, c := range v.copies {
				copy(block.Outputs.Row(i)[c.to:], stored.Row(i)[c.from:c.from+c.width])
			}
			if v.failure != nil && block.Failure(i) == nil {
				block.Fail(i, v.failure)
			}
		}
		if v.failure == nil {
			v.formulas.Fill(block.Inputs, block.Outputs)
		}
	}
}

// failUndefined marks as failed the runs in which a formula gives no number.
func failUndefined(block *run.Block) {
	for at, x := range block.Outputs.Values {
		if math.IsNaN(x - x) {
			if row := at / block.Outputs.Columns; block.Failure(row) == nil {
				name := block.Layout.Components()[at%block.Outputs.Columns]
				block.Fail(row, &run.Failure{Reason: fmt.Sprintf("the formula of %s gives %v", name, x)})
			}
		}
	}
}

// Complete turns the outputs that a simulator has just given into the campaign's.
func Complete(block *run.Block, inputs []string, outputs run.Layout) {
	newView(inputs, outputs, block.Layout, run.VariantOf(block.Stream) != "").apply(block)
	failUndefined(block)
}

func (r *Runs) viewOf(stored run.Layout, variant bool) *view {
	key := viewKey{&stored[0], variant}
	cached, found := r.views.Load(key)
	if !found {
		cached, _ = r.views.LoadOrStore(key, newView(r.inputs, r.outputs, stored, variant))
	}
	return cached.(*view)
}

// Read is checkpoint.Store.Read, with the campaign's outputs.
func (r *Runs) Read(stream string, span run.Span, dst *run.Block) error {
	err := r.read(stream, span, dst)
	if err == nil {
		failUndefined(dst)
	}
	return err
}

// read leaves as it is a formula that gives no number, so that it costs the run
// only to the analyses that use that output.
func (r *Runs) read(stream string, span run.Span, dst *run.Block) error {
	if err := r.store.Read(stream, span, dst); err != nil {
		return err
	}
	if len(dst.Layout) > 0 {
		r.viewOf(dst.Layout, run.VariantOf(stream) != "").apply(dst)
	}
	return nil
}

// Layout returns the campaign's outputs, each vector as long as in any run.
func (r *Runs) Layout() run.Layout {
	longest := slices.Clone(r.outputs)
	for _, stored := range r.store.Layouts() {
		for i, output := range r.viewOf(stored, true).layout {
			longest[i].Length = max(longest[i].Length, output.Length)
		}
	}
	return longest
}

// blockRows is how many runs of each of some streams to read at a time.
func (r *Runs) blockRows(streams int) int {
	return max(1, blockNumbers/(streams*(len(r.inputs)+r.Layout().Width())))
}

// Each visits every stored run, by stream and index.
func (r *Runs) Each(visit func(*run.Block) error) error {
	return r.eachOf(r.store.Streams(), visit)
}

func (r *Runs) eachOf(streams map[string]run.Spans, visit func(*run.Block) error) error {
	rows := r.blockRows(1)
	var block run.Block
	for _, stream := range slices.Sorted(maps.Keys(streams)) {
		for _, span := range streams[stream] {
			for ; span.Len() > 0; span.First += block.Len() {
				if err := r.Read(stream, run.Span{First: span.First, End: min(span.End, span.First+rows)}, &block); err != nil {
					return err
				}
				if err := visit(&block); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// Nth identifies the run that Each visits after n others.
func (r *Runs) Nth(n int) (run.ID, error) {
	streams := r.store.Streams()
	for _, stream := range slices.Sorted(maps.Keys(streams)) {
		for _, span := range streams[stream] {
			if 0 <= n && n < span.Len() {
				return run.ID{Stream: stream, Index: span.First + n}, nil
			}
			n -= span.Len()
		}
	}
	return run.ID{}, checkpoint.ErrNotStored
}
