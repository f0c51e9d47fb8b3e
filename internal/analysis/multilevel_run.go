package analysis

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"alea/internal/estimators"
	"alea/internal/plan"
	"alea/internal/result"
	"alea/internal/run"
)

// A term is the mean of the first level, or of a later one less the one below.
type term struct {
	request Request
	reader  rowReader
	// corrections and values have an entry for each output component: the term's
	// own, and that of its finer level alone.
	corrections, values []estimators.LevelSum
}

// Run implements Method. The budget is shared out twice, half of it first, since
// a pilot alone often underrates a heavy-tailed correction.
func (m *multilevel) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	terms := make([]*term, len(m.levels))
	for l := range terms {
		terms[l] = m.newTerm(l)
	}
	sizes := m.pilots()
	for share := 0.5; ; share *= 2 {
		err := extendTerms(ctx, session, terms, sizes)
		// A pilot may pass max_failed by chance, so only a hopeless one ends the analysis.
		if err != nil || share > 1 || m.report(terms, sizes, 3*m.maxFailed, true).Reason != "" {
			return m.report(terms, sizes, m.maxFailed, err == nil), err
		}
		sizes = m.allot(terms, sizes, share)
	}
}

func (m *multilevel) newTerm(l int) *term {
	sample, levels := plan.Level(m.problem.Seed, m.problem.Inputs, l), m.termLevels(l)
	t := &term{reader: m.newRowReader()}
	for _, level := range levels {
		t.request.Streams = append(t.request.Streams, sample.Stream+level.suffix)
	}
	t.request.Points = func(stream, first int, dst run.Matrix) {
		sample.Fill(first, dst)
		for i := range dst.Rows {
			for input, value := range levels[stream].constants {
				dst.Row(i)[input] = value
			}
		}
	}
	return t
}

// extendTerms samples all the terms at once, so that no level waits for another.
func extendTerms(ctx context.Context, session Session, terms []*term, sizes []int) error {
	errs := make([]error, len(terms))
	var running sync.WaitGroup
	for l, t := range terms {
		t.request.Span = run.Span{First: t.reader.Rows, End: sizes[l]}
		running.Go(func() {
			errs[l] = session.Evaluate(ctx, t.request, func(blocks []run.Block) error { return t.reader.read(blocks, t.add) })
		})
	}
	running.Wait()
	return cmp.Or(errs...)
}

func (t *term) add(_ int, values []float64) error {
	runs := len(t.request.Streams)
	if t.values == nil {
		t.corrections, t.values = make([]estimators.LevelSum, len(values)/runs), make([]estimators.LevelSum, len(values)/runs)
	}
	for c := range t.values {
		correction := values[c*runs]
		if t.values[c].Add(correction); runs > 1 {
			correction -= values[c*runs+1]
		}
		t.corrections[c].Add(correction)
	}
	return nil
}

// allot sizes the terms for a share of the budget. Each output counts in
// proportion to its own variance, whatever its unit.
func (m *multilevel) allot(terms []*term, have []int, share float64) []int {
	variances := make([]float64, len(terms))
	for c := range terms[0].values {
		scale := 0.0
		for _, t := range terms {
			scale += t.corrections[c].Variance()
		}
		for l, t := range terms {
			if scale > 0 {
				variances[l] += t.corrections[c].Variance() / scale
			}
		}
	}
	for budget := share * m.budget; ; budget *= 0.95 {
		sizes := estimators.Allot(variances, m.termCosts(), have, budget)
		if runs := 2*sumOf(sizes) - sizes[0]; float64(runs) <= share*float64(m.maxRuns) || slices.Equal(sizes, have) {
			return sizes
		}
	}
}

func sumOf(counts []int) (sum int) {
	for _, count := range counts {
		sum += count
	}
	return sum
}

func (m *multilevel) report(terms []*term, sizes []int, maxFailed float64, complete bool) *result.Analysis {
	found := &result.Analysis{Method: "multilevel", State: result.Running, Warnings: append([]string{}, m.notes...), Confidence: m.confidence, Sampler: plan.Random}
	var reason string
	for l, t := range terms {
		var part result.Analysis
		withheld := t.reader.account(&part, len(t.request.Streams), sizes[l], maxFailed)
		if withheld == "" && reason == "" && !slices.Equal(t.reader.Shape, terms[0].reader.Shape) {
			withheld = "its vector outputs differ in length from those of level 1"
		}
		if withheld != "" && reason == "" {
			reason = fmt.Sprintf("on level %d, %s", l+1, withheld)
		}
		for _, warning := range part.Warnings {
			found.Warnf("on level %d, %s", l+1, warning)
		}
		found.Runs, found.Failed = found.Runs+part.Runs, found.Failed+part.Failed
		found.Spent += float64(t.reader.Rows) * m.termCosts()[l]
		found.Allotment = append(found.Allotment, result.Allotment{Cost: m.levels[l].cost, Samples: part.Samples})
	}
	switch {
	case complete && reason != "":
		found.State, found.Reason = result.Inconclusive, reason
	case complete:
		found.State = result.Finished
	}
	if reason == "" {
		m.reportOutputs(found, terms)
	}
	return found
}

func (m *multilevel) reportOutputs(found *result.Analysis, terms []*term) {
	var slower []string
	finest := terms[len(terms)-1]
	for c, name := range terms[0].reader.Shape.Components() {
		output := new(result.Output)
		var corrections []estimators.LevelSum
		for _, t := range terms {
			corrections = append(corrections, t.corrections[c])
			output.Corrections = append(output.Corrections, result.Correction{
				Mean: estimators.SumOfLevels(t.corrections[c:c+1], m.confidence), SD: result.Value(math.Sqrt(t.corrections[c].Variance())),
			})
		}
		output.Mean = new(estimators.SumOfLevels(corrections, m.confidence))
		if stderr := output.Mean.Stderr; stderr > 0 {
			plain := finest.values[c].Variance() * m.levels[len(m.levels)-1].cost / found.Spent
			if output.SpeedUp = new(result.Value(plain / (stderr * stderr))); output.SpeedUp.Value < 1 {
				slower = append(slower, name)
			}
		}
		found.Outputs.Add(name, output)
	}
	warnOf(found, slower, "for %s the levels do not follow each other closely enough, or differ too little in cost: method moments on the last level alone would be more precise")
	if slices.ContainsFunc(found.Allotment, func(a result.Allotment) bool { return a.Samples < fewCorrections }) {
		found.Warnf("a level has fewer than %d samples, so the interval may be too narrow if its correction is now and then large; raise budget, and max_runs if it is set", fewCorrections)
	}
}
