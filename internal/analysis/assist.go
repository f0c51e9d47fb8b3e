package analysis

import (
	"context"
	"fmt"
	"math"
	"slices"

	"alea/internal/document"
	"alea/internal/estimators"
	"alea/internal/plan"
	"alea/internal/result"
	"alea/internal/run"
	"alea/internal/surrogate"
)

const (
	chaosAssist = "chaos"
	// A replicate is judged by the spread of the others, and each costs a fit.
	minAssistReplicates, maxAssistReplicates = 4, 64
	// worthKeeping is the share of the plain variance that a control must get below. A
	// smaller gain is too often chance.
	worthKeeping = 0.8 * 0.8
)

// assist is the option that makes a chaos expansion the control variate of sobol.
type assist struct {
	spaces    []*surrogate.Variables
	factorOf  []int
	partition *surrogate.Partition
}

func (s *sobol) decodeAssist(options *document.Node) *assist {
	option := options.Get("assist")
	if option.OneOf("none", chaosAssist, "none") != chaosAssist {
		return nil
	}
	if interval := options.Get("interval"); interval.Present() && s.scheme.Kind != estimators.Replicates {
		interval.Warnf("interval has no effect with assist, whose intervals come from the replicates")
	}
	s.scheme.Kind = estimators.Replicates
	inputs := s.problem.Inputs
	spaces, err := surrogate.NewVariables(inputs, surrogate.MaxAdaptiveDegree)
	switch replicates := s.sampling.Replicates; {
	case err != nil:
		option.Errorf("%v; leave assist out", err)
	case replicates < minAssistReplicates || replicates > maxAssistReplicates:
		option.Errorf("assist needs from %d to %d replicates, and there are %d", minAssistReplicates, maxAssistReplicates, replicates)
	case !s.sampling.stops && s.sampling.Size*(2*len(inputs.Inputs())+s.design.Runs) > maxGridValues:
		option.Errorf("assist holds the rows in memory, and %d are too many; it needs far fewer, so lower samples", s.sampling.Size)
	}
	factorOf := s.factors.ofVariables(inputs)
	return &assist{spaces, factorOf, surrogate.NewPartition(factorOf, len(s.design.Sets[len(s.design.Sets)-1]))}
}

// heldRows are the complete rows of a design: their points of A and B, and their values.
type heldRows struct {
	indices      []int
	a, b, values run.Matrix
	overflowed   bool
}

func (h *heldRows) add(index int, blocks []run.Block, values []float64) {
	if h.overflowed || 2*len(h.a.Values)+len(h.values.Values) > maxGridValues {
		*h = heldRows{overflowed: true}
		return
	}
	i := index - blocks[0].First
	h.indices = append(h.indices, index)
	appendRow(&h.a, blocks[plan.A].Inputs.Row(i))
	appendRow(&h.b, blocks[plan.B].Inputs.Row(i))
	appendRow(&h.values, values)
}

// assistance is what the control variate made of the rows. The zero value is nothing.
type assistance struct {
	sums *estimators.Sobol
	// kept counts, for each output, the replicates that use it.
	kept []int
	// shared is, for each output, the share of the scatter that the controls removed.
	shared     []float64
	replicates int
	warning    string
}

// widen makes up for what the jackknife misses. Each replicate is fitted on the
// others, so two of them err together, which at most doubles the variance of their
// mean. The more the control has removed, the more of the rest is of that kind.
func (a assistance) widen(outputs []estimators.SobolOutput, aggregated *estimators.Indices) {
	if a.sums == nil {
		return
	}
	stretch := func(shared float64, indices *estimators.Indices, others ...*result.Estimate) {
		indices.Pure, indices.Total = slices.Clone(indices.Pure), slices.Clone(indices.Total) // a lone output's are the aggregate's
		for _, list := range [][]result.Estimate{indices.Pure, indices.Total} {
			for i := range list {
				if shared > 0 { // an exact control leaves only rounding, which the replicates share
					list[i].Low, list[i].High = list[i].Low-1e-13*math.Abs(list[i].Value), list[i].High+1e-13*math.Abs(list[i].Value)
				}
				others = append(others, &list[i])
			}
		}
		more := math.Sqrt(1+shared) - 1
		for _, e := range others {
			e.Low, e.High, e.Stderr = e.Low-more*(e.Value-e.Low), e.High+more*(e.High-e.Value), e.Stderr*(1+more)
		}
	}
	for i := range outputs {
		stretch(a.shared[i], &outputs[i].Indices, &outputs[i].Mean, &outputs[i].Variance)
		outputs[i].Variance.Low = max(outputs[i].Variance.Low, 0)
	}
	stretch(slices.Max(a.shared), aggregated)
}

func (a assistance) report(found *result.Analysis) {
	for i, kept := range a.kept {
		found.Outputs[i].Value.Assisted = &result.Assisted{Kept: kept, Replicates: a.replicates}
	}
	if a.warning != "" {
		found.Warnings = append(found.Warnings, a.warning)
	}
}

// assisted fits, for each replicate and output, an expansion on the other replicates.
// The replicate uses it if such expansions brought those others closer together.
// Neither the expansion nor that choice rests on the replicate's own error.
func (r *sobolRun) assisted(ctx context.Context) (assistance, error) {
	help := assistance{replicates: r.sampling.Replicates}
	switch rows := len(r.held.indices); {
	case r.held.overflowed:
		help.warning = "assist is not used, since the rows are too many to hold in memory; lower samples, or select some outputs"
		return help, nil
	case rows < 2*help.replicates:
		help.warning = fmt.Sprintf("assist is not used, since it needs two complete rows for each of the %d replicates; raise samples", help.replicates)
		return help, nil
	}
	controls, err := r.fitControls(ctx)
	if err != nil {
		return help, err
	}
	tried, outputs := r.accumulate(controls), r.reader.Shape.Width()
	help.kept, help.shared = make([]int, outputs), make([]float64, outputs)
	for output := range help.kept {
		before, after := r.sums.ScatterWithout(r.estimator, output), tried.ScatterWithout(r.estimator, output)
		for replicate, own := range controls.moments {
			if !(after[replicate] < worthKeeping*before[replicate]) {
				own[output] = nil
			} else if own[output] != nil {
				help.kept[output]++
				help.shared[output] += (1 - after[replicate]/before[replicate]) / float64(help.replicates)
			}
		}
	}
	if slices.Max(help.kept) > 0 {
		help.sums = r.accumulate(controls)
	}
	return help, nil
}

func (r *sobolRun) accumulate(controls controls) *estimators.Sobol {
	sums := estimators.NewSobol(r.design.Row, r.reader.Shape.Width(), r.scheme)
	sums.Cover(r.sums)
	for row, index := range r.held.indices {
		predicted := slices.Collect(slices.Chunk(controls.predicted.Row(row), r.design.Runs))
		sums.AddControlled(index, r.held.values.Row(row), predicted, controls.moments[index%len(controls.moments)])
	}
	return sums
}
