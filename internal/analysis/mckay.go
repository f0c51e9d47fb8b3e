package analysis

import (
	"context"
	"fmt"

	"alea/internal/document"
	"alea/internal/estimators"
	"alea/internal/plan"
	"alea/internal/result"
)

const (
	defaultMcKayRepeats = 4
	minMcKayLevels      = 8
)

// mcKay estimates first-order indices from repeated Latin hypercubes.
type mcKay struct {
	heldStudy
	design  plan.RepeatedHypercubes
	repeats int
}

func decodeMcKay(options *document.Node, problem Problem) Method {
	m := &mcKay{heldStudy: heldStudy{common: decodeCommon(options, problem, "samples", "repeats", "replicates"), method: "mckay"}}
	asked := options.Get("samples").Int(defaultSamples, minSamples, maxSamples)
	size := min(asked, m.maxRuns)
	m.notes = append(cutNote(size, asked), heavyTailNote(problem.Inputs, "truncate them")...)
	// A small sample keeps its levels, and has fewer repeats and then fewer replicates.
	replicates := options.Get("replicates").Int(min(max(size/(2*minMcKayLevels), 2), defaultReplicates), 2, maxReplicates)
	m.repeats = options.Get("repeats").Int(min(max(size/(replicates*4*minMcKayLevels), 2), defaultMcKayRepeats), 2, maxReplicates)
	m.design = plan.NewRepeatedHypercubes(problem.Seed, replicates, size/(replicates*m.repeats))
	if m.design.Levels < minMcKayLevels {
		options.Get("samples").Errorf("%d replicates of %d hypercubes need at least %d runs, and samples and max_runs allow %d",
			replicates, m.repeats, replicates*m.repeats*minMcKayLevels, size)
	}
	m.refuseDependence(options)
	m.check(options, size)
	return m
}

// Cost implements Method.
func (m *mcKay) Cost() Cost {
	return Cost{
		Runs:   m.design.Replicates * m.repeats * m.design.Levels,
		Detail: fmt.Sprintf("%d replicates of %d hypercubes of %d points", m.design.Replicates, m.repeats, m.design.Levels),
		Notes:  m.notes,
	}
}

// Run implements Method.
func (m *mcKay) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	// Until a second hypercube has begun, no value has come twice.
	least := m.design.Replicates * (m.design.Levels + 1)
	return m.hold(ctx, session, m.design.Sample(m.problem.Inputs), m.Cost().Runs, least, m.estimate)
}

func (m *mcKay) estimate(found *result.Analysis, held *heldSample) {
	found.Interval = estimators.Replicates
	held.open(found)
	groups, levels := held.replicates(m.design.Replicates), make([]int, len(held.indices))
	for dimension := range held.x {
		for row, index := range held.indices {
			levels[row] = m.design.Level(index, dimension)
		}
		for output, y := range held.y {
			index := estimators.CorrelationRatio(y, levels, m.design.Levels, groups, m.confidence)
			found.Outputs[output].Value.First.Add(held.input(dimension).Name, held.explained(output, index, reasonNoIndex))
		}
	}
}
