package analysis

import (
	"context"
	"fmt"
	"slices"

	"alea/internal/document"
	"alea/internal/law"
	"alea/internal/result"
	"alea/internal/surrogate/kriging"
)

const (
	// Each batch fits again and predicts thousands of points, which bounds the size.
	maxActiveRuns, maxActiveAxes = 1000, 50
	defaultActiveTolerance       = 0.05
)

// activeKriging learns the limit state from few runs, and samples the probability on
// its surrogate (Echard, Gayton and Lemaire 2011; Bect, Li and Vazquez 2017).
type activeKriging struct {
	guarantee
	explain        explain
	initial, batch int
	// tolerance is the surrogate's error, relative to the probability, that ends the learning.
	tolerance float64
	space     activeSpace
	search    kriging.Search
}

func decodeActiveKriging(options *document.Node, problem Problem) Method {
	m := &activeKriging{
		guarantee: decodeGuarantee(options, problem, "initial", "batch", "tolerance", "explain"),
		explain:   decodeExplain(options.Get("explain"), problem),
		batch:     options.Get("batch").Int(defaultKrigingBatch, 1, maxKrigingBatch),
		tolerance: options.Get("tolerance").Between(defaultActiveTolerance, 0, 1),
		space:     newActiveSpace(problem.Inputs),
		search:    kriging.Search{Kernels: usualKernels, Shortest: 0.2, Longest: 100, Tie: 1},
	}
	axes := len(m.space.axes)
	if at := slices.IndexFunc(problem.Inputs.Inputs(), isSeed); at >= 0 {
		options.Get("method").Errorf("active kriging assumes that the same inputs give the same output, and %s is a seed; use method: subset", problem.Inputs.Names()[at])
	} else if axes > maxActiveAxes {
		options.Get("method").Errorf("active kriging takes at most %d inputs that vary, and there are %d; use method: subset, whose cost does not grow with them", maxActiveAxes, axes)
	}
	least, usual := axes+4, max(12, 2*axes+4)
	for _, input := range problem.Inputs.Inputs() {
		if choice, is := input.Law.(law.Choice); is {
			values, _ := choice.Atoms()
			usual = max(usual, min(2*len(values), 100))
		}
	}
	if limit := options.Get("max_runs"); !limit.Present() {
		m.maxRuns = min(max(100, 20*axes, 2*usual, 2*options.Get("initial").Int(0, least, maxActiveRuns)), maxActiveRuns)
	} else if m.maxRuns > maxActiveRuns {
		limit.Errorf("max_runs is %d, and active kriging takes at most %d, for the memory and the time of its fits; with more to spend, use method: importance or subset", m.maxRuns, maxActiveRuns)
	} else if m.maxRuns <= least {
		limit.Errorf("active kriging needs more than %d runs for %d inputs, and max_runs is %d; about %d would serve", least, axes, m.maxRuns, max(50, 15*axes))
	}
	m.initial = options.Get("initial").Int(max(min(usual, m.maxRuns*2/3), least), least, maxActiveRuns)
	if m.initial >= m.maxRuns && options.Get("initial").Present() {
		options.Get("initial").Errorf("initial is %d, which leaves none of max_runs (%d) to learn the limit state with", m.initial, m.maxRuns)
	}
	return m
}

// Cost implements Method.
func (m *activeKriging) Cost() Cost {
	cost := Cost{Runs: m.maxRuns, AtMost: true, Detail: fmt.Sprintf("%d spread widely, then %d at a time near the limit state", m.initial, m.batch)}
	if axes := len(m.space.axes); m.maxRuns < 8*axes+16 {
		cost.Notes = append(cost.Notes, fmt.Sprintf("%d runs are few for %d inputs, and may leave no conclusion; about %d would serve", m.maxRuns, axes, max(50, 15*axes)))
	}
	return cost
}

// Run implements Method.
func (m *activeKriging) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	r := &activeRun{activeKriging: m, session: session, reader: m.reader(), found: m.begin("active-kriging")}
	session.Expect(m.maxRuns)
	err := r.learn(ctx)
	if err != nil {
		r.account()
	}
	return r.found, err
}
