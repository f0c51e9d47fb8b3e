package analysis

import (
	"context"
	"fmt"
	"math"
	"slices"

	"alea/internal/document"
	"alea/internal/law"
	"alea/internal/plan"
	"alea/internal/result"
	"alea/internal/run"
)

// onSurrogate is a method that runs on another analysis's fit.
type onSurrogate struct {
	Method
	methodName string
	problem    Problem
	fit        *sharedFit
	// event is nil for a method that has none.
	event *event
	// selectors are the outputs that the result rests on.
	selectors []selector
}

// decodeOnSurrogate reads the option surrogate, and makes its outputs those of the problem.
func decodeOnSurrogate(name string, options *document.Node, problem *Problem) Method {
	option := options.Get("surrogate")
	if name == "multilevel" {
		option.KeyErrorf("method multilevel compares several models, and a surrogate stands for one; use method: moments on it")
		return nil
	}
	fit := problem.catalogue.surrogate(option, "a surrogate")
	if fit == nil {
		return nil
	}
	for _, item := range options.Get("outputs").List() {
		fit.require(item, parseSelector(item.Text(""), nil))
	}
	fit.require(options.Get("event"), eventOutput(options))
	problem.Outputs = fit.outputs
	m := onSurrogate{Method: methods[name].decode(options, *problem), methodName: name, problem: *problem, fit: fit}
	m.selectors = decodeSelectors(options.Get("outputs"), fit.outputs)
	if options.Get("event").Present() {
		m.event = new(decodeEvent(options, *problem))
		m.selectors = []selector{m.event.output}
	}
	return keepFitter(m, m.Method)
}

// Cost implements Method.
func (m onSurrogate) Cost() Cost {
	cost, about := m.Method.Cost(), "about"
	if cost.AtMost {
		about = "at most"
	}
	return Cost{Detail: fmt.Sprintf("%s %d evaluations of surrogate %s", about, cost.Runs, m.fit.name), Notes: cost.Notes}
}

// Run implements Method.
func (m onSurrogate) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	return m.supply(ctx, session, m.Method.Run)
}

func (m onSurrogate) supply(ctx context.Context, session Session, do runner) (*result.Analysis, error) {
	fitted, fit, err := m.fit.Fit(ctx, session)
	if err != nil || fitted == nil {
		return m.withoutFit(fit, err), err
	}
	session.Expect(0)
	model := standIn{fitted: fitted, inputs: m.problem.Inputs}
	free := model.session()
	if _, fits := m.Method.(Fitter); fits {
		free.Decisions = session.Decisions
	}
	if sampler, guided := m.Method.(*importance); guided && sampler.guide != nil {
		// The guide's runs are the model's, so it is fitted before the model is replaced.
		if _, _, err := sampler.guide.Fit(ctx, session); err != nil {
			return m.withoutFit(fit, err), err
		}
	}
	found, err := do(ctx, free)
	m.mark(found, fitted, fit)
	if err == nil {
		err = m.testVerdict(ctx, found, model, fit)
	}
	return found, err
}

// withoutFit is the result while the fit is under way, or once it has come to nothing.
func (m onSurrogate) withoutFit(fit *result.Analysis, err error) *result.Analysis {
	found := &result.Analysis{Method: m.methodName, State: result.Running, Warnings: []string{}}
	m.credit(found, fit)
	if err != nil {
		return found
	}
	found.State, found.Reason = result.Inconclusive, fmt.Sprintf("surrogate %s is inconclusive: %s", m.fit.name, fit.Reason)
	if m.event != nil {
		found.Event, found.Probability = m.event.String(), new(result.Undefined(found.Reason))
		if found.Bound = found.Probability; m.methodName == "form" {
			found.Bound, found.Beta = nil, found.Probability
		}
	}
	return found
}

// A standIn is the Evaluator of a fitted surrogate.
type standIn struct {
	fitted *Fitted
	inputs *law.Joint
	// adjust, unless nil, changes the predictions at some points.
	adjust func(points, outputs run.Matrix)
}

// session keeps nothing: no run is at stake, and the fit may be another next time.
func (s standIn) session() Session {
	return Session{Evaluator: s, Checkpoints: noCheckpoints{}, Decisions: noDecisions{}, Expect: func(int) {}}
}

// Evaluate implements Evaluator.
func (s standIn) Evaluate(ctx context.Context, request Request, consume func([]run.Block) error) error {
	const blockNumbers, blockRows = 1 << 16, 1024
	inputs := len(s.inputs.Inputs())
	blocks := make([]run.Block, len(request.Streams))
	step := min(max(1, blockNumbers/(len(blocks)*(inputs+s.fitted.Layout.Width()))), blockRows)
	for first := request.Span.First; first < request.Span.End; first += step {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		for i, stream := range request.Streams {
			blocks[i].Stream, blocks[i].First = stream, first
			blocks[i].Inputs.Resize(min(step, request.Span.End-first), inputs)
			request.Points(i, first, blocks[i].Inputs)
			s.fill(&blocks[i])
		}
		if err := consume(blocks); err != nil {
			return err
		}
	}
	return nil
}

// fill predicts at the block's points. As a run would, one fails where a
// hierarchical law has no value.
func (s standIn) fill(block *run.Block) {
	block.Layout, block.Failures = s.fitted.Layout, nil
	block.Outputs.Resize(block.Len(), block.Layout.Width())
	points := block.Inputs
	if slices.ContainsFunc(points.Values, math.IsNaN) {
		points.Values = slices.Clone(points.Values)
		for i := range points.Rows {
			if slices.ContainsFunc(points.Row(i), math.IsNaN) {
				block.Fail(i, &run.Failure{Reason: "an input has no value"})
				s.inputs.Median(points.Row(i))
			}
		}
	}
	s.fitted.Predict(points, block.Outputs)
	if s.adjust != nil {
		s.adjust(points, block.Outputs)
	}
}

// probe predicts at the first points of the plain random sample.
func (s standIn) probe(seed, count int) *run.Block {
	block := &run.Block{Inputs: run.NewMatrix(count, len(s.inputs.Inputs()))}
	plan.Sampler{Kind: plan.Random, Seed: seed}.A(s.inputs).Fill(0, block.Inputs)
	s.fill(block)
	return block
}

// signature tells one fit from another, and not one processor's rounding from another's.
func (s standIn) signature(seed int) string {
	return fmt.Sprintf("%.5g", s.probe(seed, 8).Outputs.Values)
}
