package analysis

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"alea/internal/document"
	"alea/internal/estimators"
	"alea/internal/plan"
	"alea/internal/result"
	"alea/internal/run"
)

const (
	defaultTrajectories = 20
	// calibratedTrajectories is the fewest at which the intervals' confidence is measured.
	calibratedTrajectories = 10
	// maxEffects bounds the trajectories times the factors times the output components.
	maxEffects = 1 << 25
)

// morris screens inputs by their elementary effects.
type morris struct {
	common
	ranges  plan.Ranges
	factors factors
	kind    string
	// levels is 0 for the radial design.
	levels int
	rows   int
	notes  []string
}

func decodeMorris(options *document.Node, problem Problem) Method {
	m := &morris{common: decodeCommon(options, problem, "trajectories", "design", "levels", "groups", "tail")}
	m.factors = decodeFactors(options.Get("groups"), problem.Inputs)
	m.kind = anySpelling(options.Get("design"), "radial", "radial", "trajectories")
	if levels := options.Get("levels"); m.kind != "radial" {
		if m.levels = levels.Int(4, 2, 1000); m.levels%2 != 0 {
			levels.Errorf("levels must be even, so that all are as likely; got %d", m.levels)
		}
	} else if levels.Present() {
		levels.KeyErrorf("the radial design has no grid of levels; leave the key out, or add design: trajectories")
	}
	var varies bool
	if m.ranges, varies = decodeRanges(options, problem.Inputs); !varies {
		return nil
	}
	if split := strings.Join(m.factors.splitBlock(problem.Inputs), ", "); split != "" {
		options.Get("groups").Errorf("Morris's method needs independent inputs, but %s depend on each other; put them in one group, as in groups: {together: [%s]}", split, split)
	}
	asked, rowRuns := options.Get("trajectories").Int(defaultTrajectories, minSamples, maxSamples), len(m.factors.names)+1
	switch m.rows = min(asked, m.maxRuns/rowRuns); {
	case m.rows < minSamples:
		options.Get("max_runs").Errorf("max_runs must be at least %d, for %d trajectories of %d runs; got %d", minSamples*rowRuns, minSamples, rowRuns, m.maxRuns)
	case m.rows*rowRuns > maxEffects:
		options.Get("trajectories").Errorf("%d trajectories make %d points, and the limit is %d; with so many runs, use method sobol", m.rows, m.rows*rowRuns, maxEffects)
	case m.rows < asked:
		m.notes = append(m.notes, fmt.Sprintf("max_runs leaves room for only %d of the %d trajectories", m.rows, asked))
	}
	if m.rows < calibratedTrajectories {
		m.notes = append(m.notes, fmt.Sprintf("with fewer than %d trajectories, the intervals may be too narrow", calibratedTrajectories))
	}
	return m
}

// Cost implements Method.
func (m *morris) Cost() Cost {
	rowRuns := len(m.factors.names) + 1
	return Cost{Runs: m.rows * rowRuns, Detail: fmt.Sprintf("%d trajectories of %d runs", m.rows, rowRuns), Notes: m.notes}
}

var errTooManyEffects = errors.New("too many effects")

// Run implements Method.
func (m *morris) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	design := plan.NewMorris(m.problem.Seed, m.ranges, m.factors.inputs, m.levels)
	reader := m.newRowReader()
	count, rowRuns := len(m.factors.names), len(design.Streams)
	var effects [][]float64 // by output component, then by factor
	add := func(row int, values []float64) error {
		if effects == nil {
			if reader.Shape.Width()*count*m.rows > maxEffects {
				return errTooManyEffects
			}
			effects = make([][]float64, reader.Shape.Width()*count)
		}
		moves := design.Moves(row)
		for i := range effects {
			y, move := values[i/count*rowRuns:], moves[i%count]
			effects[i] = append(effects[i], (y[move.After]-y[move.Before])/move.Step)
		}
		return nil
	}
	request := Request{Streams: design.Streams, Points: design.Points, Span: run.Span{End: m.rows}}
	err := session.Evaluate(ctx, request, func(blocks []run.Block) error { return reader.read(blocks, add) })

	found := &result.Analysis{Method: "morris", State: result.Finished, Warnings: append([]string{}, m.notes...), Confidence: m.confidence}
	found.Design = &result.Design{Kind: m.kind}
	found.Reason = reader.account(found, rowRuns, m.rows, m.maxFailed)
	if errors.Is(err, errTooManyEffects) {
		err, found.Reason = nil, fmt.Sprintf("%d output components with %d effects each pass the limit of %d effects; select some with outputs, or use groups",
			reader.Shape.Width(), count*m.rows, maxEffects)
	}
	if found.Reason == "" {
		m.report(found, reader.Shape.Components(), effects)
	}
	return settleState(found, err)
}

func (m *morris) report(found *result.Analysis, components []string, effects [][]float64) {
	estimator := estimators.NewElementary(found.Samples, m.confidence)
	var unmoved []string
	for component, name := range components {
		output, moved := &result.Output{}, false
		for factor, factorName := range m.factors.names {
			mu, muStar, sigma := estimator.Estimate(effects[component*len(m.factors.names)+factor])
			if len(m.factors.inputs[factor]) > 1 {
				mu = result.Undefined("the inputs of a group move in different directions, so its effects have no sign")
				sigma = mu
			}
			moved = moved || muStar.Value != 0
			output.Mu.Add(factorName, mu)
			output.MuStar.Add(factorName, muStar)
			output.Sigma.Add(factorName, sigma)
		}
		if !moved {
			unmoved = append(unmoved, name)
		}
		found.Outputs.Add(name, output)
	}
	warnOfUnmoved(found, unmoved)
}
