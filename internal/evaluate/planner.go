package evaluate

import (
	"fmt"
	"math"
	"slices"

	"alea/internal/analysis"
	"alea/internal/run"
)

const (
	// commandRows are planned of one stream before the next. The first points
	// sent, which decide whether a model is broken, are then unrelated to each other.
	commandRows = 16
	// formulaNumbers is the size of a task of formulas.
	formulaNumbers = 1 << 14
)

// A planner computes the points of a request a step at a time, as the
// dispatcher has room for them. A step is some rows of one stream.
type planner struct {
	evaluator
	request  analysis.Request
	formulas bool // the model has no command
	rows     int
	limit    int // of the indices to plan

	row, stream int // of the next step
	// permit is closed when the next step may be taken; nil once there is none.
	permit <-chan struct{}
	stored run.Block
}

var permitted = func() <-chan struct{} {
	closed := make(chan struct{})
	close(closed)
	return closed
}()

func newPlanner(e evaluator, request analysis.Request) *planner {
	p := &planner{evaluator: e, request: request, row: request.Span.First, permit: permitted}
	p.rows, p.limit = commandRows, max(request.Ahead, request.Span.End)
	p.formulas = !slices.ContainsFunc(e.runs.outputs, func(output run.Output) bool { return output.Formula == "" })
	if p.formulas {
		p.rows, p.limit = max(1, formulaNumbers/(len(e.runs.inputs)+len(e.runs.outputs))), request.Span.End
	}
	if e.dispatcher == nil {
		p.row, p.permit = request.Span.End, nil
	}
	return p
}

// planned is the end of the requested indices that are planned in every stream.
func (p *planner) planned() int { return min(p.row, p.request.Span.End) }

// advance takes the steps that are permitted, and reports whether it stopped
// short of that to let runs be delivered. It does so at the end of some rows,
// unless they gave a simulator work: keeping slots busy comes first.
func (p *planner) advance() (bool, error) {
	for {
		select {
		case <-p.permit:
		default:
			return false, nil
		}
		span := run.Span{First: p.row, End: max(p.row+1, min(p.row+p.rows, p.request.Span.End))}
		submitted, err := p.step(span)
		if err != nil {
			return false, err
		}
		if p.stream++; p.stream == len(p.request.Streams) {
			p.row, p.stream = span.End, 0
		}
		switch {
		case p.row < p.request.Span.End:
			p.permit = p.dispatcher.Room(p.owner)
		case p.row < p.limit:
			p.permit = p.dispatcher.Idle()
		default:
			p.permit = nil
		}
		if p.stream == 0 && (p.formulas || !submitted || p.row >= p.request.Span.End) {
			return true, nil
		}
	}
}

func (p *planner) step(span run.Span) (submitted bool, err error) {
	first := run.ID{Stream: p.request.Streams[p.stream], Index: span.First}
	points := run.NewMatrix(span.Len(), len(p.runs.inputs))
	p.request.Points(p.stream, span.First, points)
	for at, x := range points.Values {
		if math.IsNaN(x - x) {
			return false, fmt.Errorf("input %s is %v at run %s:%d: the parameters of its law are not valid there",
				p.runs.inputs[at%points.Columns], x, first.Stream, first.Index+at/points.Columns)
		}
	}
	gaps := p.runs.store.Gaps(first.Stream, span)
	for _, stored := range gaps.Gaps(span) {
		for ; stored.Len() > 0; stored.First += p.stored.Len() {
			if err := p.runs.store.Read(first.Stream, stored, &p.stored); err != nil {
				return false, err
			}
			if err := p.compare(points.Slice(stored.First-span.First, span.Len())); err != nil {
				return false, err
			}
		}
	}
	if len(gaps) > 0 {
		p.dispatcher.Submit(p.owner, first, points)
	}
	return len(gaps) > 0, nil
}

// compare requires the stored points to be the planned ones, but for the
// rounding of another processor.
func (p *planner) compare(planned run.Matrix) error {
	const tolerance = 1e-9
	for at, stored := range p.stored.Inputs.Values {
		if stored == planned.Values[at] {
			continue
		}
		// A value near 0 carries the rounding of its law's larger ones.
		row, column := at/planned.Columns, at%planned.Columns
		scale := 0.0
		for i := range planned.Rows {
			scale = max(scale, math.Abs(planned.Row(i)[column]))
		}
		if !(math.Abs(stored-planned.Values[at]) <= tolerance*scale) {
			return fmt.Errorf("run %v is stored with %s = %v, but its point is now %v; nothing was overwritten, and --restart would begin anew",
				p.stored.ID(row), p.runs.inputs[column], stored, planned.Values[at])
		}
	}
	return nil
}
