package analysis

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/semaphore"

	"alea/internal/document"
	"alea/internal/result"
	"alea/internal/run"
)

// A designPart is one stream of chosen points, from its first.
type designPart struct {
	stream string
	size   int
	place  func(point []float64, index int)
}

// lonePoint is a stream of one run, which is shared by whatever gives it the same name.
func lonePoint(stream string, point []float64) designPart {
	return designPart{stream, 1, func(dst []float64, _ int) { copy(dst, point) }}
}

func (p designPart) request() Request { return requestEach(p.stream, p.size, p.place) }

// maxPartsAtOnce bounds the parts that are being evaluated.
const maxPartsAtOnce = 1 << 13

// partReader reads runs that each count alone, and numbers them as it goes.
type partReader struct {
	rowReader
	// lost has the numbers of the runs that failed.
	lost []int
}

func (c common) newPartReader() *partReader { return &partReader{rowReader: c.newRowReader()} }

// readParts has the parts run side by side, so that none waits for another, and
// passes their usable runs to add in order. The first part should be the largest:
// the runs of the others are held in memory until their turn.
func (r *partReader) readParts(ctx context.Context, evaluator Evaluator, parts []designPart, add func(number int, outputs []float64)) error {
	type outcome struct {
		blocks []run.Block
		err    error
		done   chan struct{}
	}
	later := make([]outcome, len(parts)-1)
	for i := range later {
		later[i].done = make(chan struct{})
	}
	var group sync.WaitGroup
	defer group.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	group.Go(func() {
		room := semaphore.NewWeighted(maxPartsAtOnce)
		for i := range later {
			o := &later[i]
			if room.Acquire(ctx, 1) != nil {
				o.err = context.Cause(ctx)
				close(o.done)
				return
			}
			group.Go(func() {
				defer room.Release(1)
				defer close(o.done)
				o.err = evaluator.Evaluate(ctx, parts[i+1].request(), func(blocks []run.Block) error {
					o.blocks = append(o.blocks, keepBlock(blocks[0]))
					return nil
				})
			})
		}
	})
	err := evaluator.Evaluate(ctx, parts[0].request(), func(blocks []run.Block) error { return r.readBlock(blocks[0], add) })
	for i := 0; i < len(later) && err == nil; i++ {
		o := &later[i]
		<-o.done
		for _, block := range o.blocks {
			if err := r.readBlock(block, add); err != nil {
				return err
			}
		}
		o.blocks, err = nil, o.err
	}
	return err
}

func keepBlock(block run.Block) run.Block {
	block.Inputs.Values, block.Outputs.Values = slices.Clone(block.Inputs.Values), slices.Clone(block.Outputs.Values)
	block.Layout, block.Failures = slices.Clone(block.Layout), slices.Clone(block.Failures)
	return block
}

func (r *partReader) readBlock(block run.Block, add func(number int, outputs []float64)) error {
	for i := range block.Len() {
		number, failed := r.Rows, r.Failures.Runs
		err := r.read([]run.Block{block.Slice(i, i+1)}, func(_ int, outputs []float64) error {
			add(number, outputs)
			return nil
		})
		if err != nil {
			return err
		}
		if r.Failures.Runs > failed {
			r.lost = append(r.lost, number)
		}
	}
	return nil
}

// begin returns a result with the counts, and the warnings about unusable runs.
// Chosen points are no sample, so the failed ones are named and not generalised.
func (r *partReader) begin(method string, notes []string, name func(number int) string) *result.Analysis {
	found := &result.Analysis{Method: method, State: result.Finished, Runs: r.Rows, Failed: len(r.lost), Warnings: append([]string{}, notes...)}
	if len(r.lost) > 0 {
		var names []string
		for _, number := range r.lost {
			names = append(names, name(number))
		}
		found.Warnf("%d of %d runs failed: %s", len(r.lost), r.Rows, listSome(names))
	}
	if r.Misfits > 0 {
		found.Warnf("%d of %d runs are left out of this summary for the length of a vector output: run %s", r.Misfits, r.Rows, r.FirstMisfit)
	}
	return found
}

// tooManyLost says why numbers must be withheld when so many things are lost, or nothing.
func (c common) tooManyLost(lost, planned int, things string) string {
	if share := float64(lost) / float64(planned); share > c.maxFailed {
		return fmt.Sprintf("failed runs cost %d of %d %s (%.3g%%), more than max_failed allows (%.3g%%); mend the runs, or raise max_failed, which needs no new run",
			lost, planned, things, 100*share, 100*c.maxFailed)
	}
	return ""
}

// checkWholeCost refuses a max_runs that would cut a design, which is of use only whole.
func (c common) checkWholeCost(options *document.Node, runs int) {
	if runs > c.maxRuns {
		options.Get("max_runs").Errorf("this analysis needs all of its %d runs, and max_runs is %d", runs, c.maxRuns)
	}
}
