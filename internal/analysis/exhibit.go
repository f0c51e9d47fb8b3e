package analysis

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"alea/internal/estimators"
	"alea/internal/plan"
	"alea/internal/result"
	"alea/internal/run"
)

// What an Exhibit may cost, whatever the size of the analysis.
const (
	exhibitPoints  = 2000
	exhibitOutputs = 16
	// exhibitReplay is the most runs that are analysed again.
	exhibitReplay = 1 << 17
	// A prediction may cost far more than reading a run, so fewer are made again.
	exhibitPredictions = 1 << 14
)

// ShortVector is the most components that are exhibited one by one.
const ShortVector = 3

// An Exhibit is what the plots of an analysis need beyond its result. A part that
// does not apply to the method is empty.
type Exhibit struct {
	// Points are those of some successful runs, and Outputs what they gave.
	Points  [][]float64
	Outputs result.Map[[]float64]
	// Among counts the runs that they were picked from, and Drawn says that those
	// follow the inputs' laws.
	Among int
	Drawn bool
	// Convergence has the result at smaller sizes of the sample.
	Convergence []*result.Analysis
	Event       *EventExhibit
}

// Exhibit reads a bounded part of the runs behind a result. The context and the
// session must be those of a replay. With an error, it returns what it has so far.
func (a Analysis) Exhibit(ctx context.Context, session Session, found *result.Analysis) (*Exhibit, error) {
	session.Checkpoints = noCheckpoints{}
	x := &exhibitor{Exhibit: new(Exhibit), session: session, found: found, runs: found.Runs, replay: exhibitReplay}
	err := x.gather(ctx, a.Method)
	x.perturb()
	return x.Exhibit, err
}

func (x *exhibitor) gather(ctx context.Context, method Method) (err error) {
	switch m := method.(type) {
	case onData:
		x.session = m.given.session(x.session)
		err = x.gather(ctx, m.Method)
	case onSurrogate:
		err = x.predicted(ctx, m)
	case *sobol:
		err = errors.Join(x.sample(ctx, m), x.converge(ctx, m))
	case *ranks, *quantile, *design, *mcKay:
		err = x.sample(ctx, m)
	case *moments:
		if x.found.Reduction == "" {
			err = x.sample(ctx, m)
		}
	case *monteCarlo:
		x.begin(m.guarantee)
		err = errors.Join(x.sample(ctx, m), x.counted(ctx, m))
	case subset:
		err = x.split(ctx, m, m.splitting)
	case particles:
		err = x.split(ctx, m, m.splitting)
	case *importance:
		err = x.weighted(ctx, m)
	}
	return err
}

// predicted puts the fit in the place of the store.
func (x *exhibitor) predicted(ctx context.Context, m onSurrogate) error {
	// A guided importance sample would need its guide's runs too.
	if _, weighted := m.Method.(*importance); weighted || x.found.State != result.Finished || x.found.Surrogate == nil {
		return nil
	}
	fitted, _, err := m.fit.Fit(ctx, x.session)
	if fitted == nil || err != nil {
		return err
	}
	x.session, x.runs, x.replay = standIn{fitted: fitted, inputs: m.problem.Inputs}.session(), x.found.Surrogate.Evaluations, exhibitPredictions
	return x.gather(ctx, m.Method)
}

// An exhibitor fills an Exhibit.
type exhibitor struct {
	*Exhibit
	session Session
	found   *result.Analysis
	// runs counts those of the analysis, or its predictions, and replay is how many may be analysed again.
	runs, replay int
	// guarantee and failing are for a sampled probability.
	guarantee guarantee
	failing   estimators.FailingSample
}

var errSeenEnough = errors.New("the exhibit has seen enough")

// firstRequest is an Evaluator that notes what a method asks for first, and stops it.
type firstRequest struct{ Request }

func (f *firstRequest) Evaluate(_ context.Context, request Request, _ func([]run.Block) error) error {
	f.Request = request
	return errSeenEnough
}

// sample picks runs from all along the method's first stream.
func (x *exhibitor) sample(ctx context.Context, method Method) error {
	var first firstRequest
	session := x.session
	session.Evaluator = &first
	if _, err := method.Run(ctx, session); len(first.Streams) == 0 {
		return err
	}
	request := first.Request
	x.Among = min(max(request.Span.End, request.Ahead), x.runs/len(request.Streams))
	_, onTable := x.session.Evaluator.(*given)
	if x.Drawn = strings.HasSuffix(request.Streams[0], ".A"); !onTable {
		request.Streams = request.Streams[:1]
	}
	if x.Event != nil {
		x.Outputs.Add(x.Event.Output, nil)
	}
	if x.chooseOutputs(); len(x.Outputs) == 0 {
		return nil
	}
	for _, request.Span = range spread(x.Among) {
		if err := x.session.Evaluate(ctx, request, x.keep); err != nil {
			return err
		}
	}
	return nil
}

// chooseOutputs leaves out the long vectors, which are plotted from the result.
func (x *exhibitor) chooseOutputs() {
	vector := func(component string) string { return strings.Split(component, "[")[0] }
	lengths := map[string]int{}
	for _, output := range x.found.Outputs {
		lengths[vector(output.Name)]++
	}
	for _, output := range x.found.Outputs {
		if lengths[vector(output.Name)] <= ShortVector && len(x.Outputs) < exhibitOutputs {
			x.Outputs.Add(output.Name, nil)
		}
	}
}

// spread returns short spans, one in each of many equal parts of so many rows. Their
// places follow the golden ratio, since a fixed stride would resonate with Sobol' points.
func spread(rows int) (spans []run.Span) {
	const length, parts = 4, exhibitPoints / 4
	if rows <= exhibitPoints {
		return []run.Span{{End: rows}}
	}
	for part := range parts {
		first, end := part*rows/parts, (part+1)*rows/parts
		_, place := math.Modf(float64(part) * math.Phi)
		first += int(place * float64(end-first-length+1))
		spans = append(spans, run.Span{First: first, End: first + length})
	}
	return spans
}

func (x *exhibitor) keep(blocks []run.Block) error {
	block, columns := &blocks[0], make([]int, len(x.Outputs))
	components := block.Layout.Components()
	for j, output := range x.Outputs {
		columns[j] = slices.Index(components, output.Name)
	}
	for i := range block.Len() {
		if block.Failure(i) != nil {
			continue
		}
		x.Points = append(x.Points, slices.Clone(block.Inputs.Row(i)))
		for j, column := range columns {
			value := math.NaN()
			if column >= 0 {
				value = block.Outputs.Row(i)[column]
			}
			x.Outputs[j].Value = append(x.Outputs[j].Value, value)
		}
	}
	return nil
}

// converge estimates the indices at sizes that double, in one pass over the first rows.
func (x *exhibitor) converge(ctx context.Context, s *sobol) error {
	const mostIndices, firstRows, fewOutputs = 20_000, 32, 32
	// A part of a Hammersley set covers only a part of the first input's range.
	if len(x.found.Outputs) == 0 || len(x.found.Outputs)*len(s.design.Sets) > mostIndices || s.sampling.Kind == plan.Hammersley {
		return nil
	}
	plain := *s
	plain.assist = nil // it would fit its expansions at every size
	r := plain.start(x.session)
	request := Request{Streams: s.design.Streams, Points: s.design.Points()}
	rowCost := s.design.Runs * max(1, len(x.found.Outputs)/fewOutputs)
	for end := s.sampling.evenSize(firstRows); end < x.Among && end*rowCost <= x.replay; end *= 2 {
		request.Span = run.Span{First: r.reader.Rows, End: end}
		if err := x.session.Evaluate(ctx, request, r.consume); err != nil {
			return err
		}
		found, _ := r.estimate(s.sampling.Size, assistance{})
		x.Convergence = append(x.Convergence, found)
	}
	return nil
}
