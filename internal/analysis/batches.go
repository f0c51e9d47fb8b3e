package analysis

import (
	"context"
	"errors"
	"math"
	"slices"

	"alea/internal/law"
	"alea/internal/limitstate"
	"alea/internal/random"
	"alea/internal/run"
)

var errOutOfRuns = errors.New("max_runs is reached")

// batches evaluates the points that a search chooses. Each batch is recorded as a
// decision under all that led to it, and is a stream named for its points, so
// that two searches share the runs that they have in common.
type batches struct {
	session Session
	reader  *eventReader
	// limit is the most runs that the reader may have counted.
	limit int
	// reserve is the runs that are expected after the search.
	reserve int

	space placer
	// name begins the names of the streams, and tells the spaces apart.
	name    string
	history string
}

// begin opens a search in a space. The options are all that it depends on.
func (b *batches) begin(name string, space law.Space, options ...any) {
	if _, normal := space.Axis.(law.Normal); !normal {
		name += "t"
	}
	b.name, b.space = name, newPlacer(b.reader.inputs, space.From)
	b.history = checkpointKey(name, b.history, options)
}

// margins is a limitstate.Margins, once it has its context.
func (b *batches) margins(ctx context.Context) func([][]float64) ([]float64, error) {
	return func(points [][]float64) ([]float64, error) {
		b.history = checkpointKey(b.name, b.history, len(points))
		if len(points) > b.limit-b.reader.Runs {
			return nil, errOutOfRuns
		}
		recorded, err := b.session.Decisions.Decide(b.history, func() []float64 { return slices.Concat(points...) })
		if err != nil {
			return nil, err
		}
		for i, point := range points {
			copy(point, recorded[i*len(point):])
		}
		b.session.Expect(b.reader.Runs + len(points) + min(b.reserve, b.limit-b.reader.Runs-len(points)))
		margins, err := b.space.margins(ctx, b.session, b.reader, b.name+"."+digestNumbers(recorded), points)
		if err != nil {
			return nil, err
		}
		for i, point := range points {
			if !b.space.isValid(point) {
				margins[i] = math.NaN()
			}
		}
		b.history += digestNumbers(margins)
		return margins, nil
	}
}

// A placer maps coordinates to points. A search goes far out, where the parameters
// of a hierarchical law may be invalid. The medians are run in such a point's
// place, and it must be taken as failed.
type placer struct {
	inputs       *law.Joint
	from         func(point, u []float64)
	hierarchical bool
}

func newPlacer(inputs *law.Joint, from func(point, u []float64)) placer {
	return placer{inputs, from, slices.ContainsFunc(inputs.Inputs(), law.Input.Hierarchical)}
}

func (p placer) place(point, u []float64) (valid bool) {
	p.from(point, u)
	if p.hierarchical && slices.ContainsFunc(point, math.IsNaN) {
		p.inputs.Median(point)
		return false
	}
	return true
}

func (p placer) isValid(u []float64) bool {
	return !p.hierarchical || p.place(make([]float64, len(p.inputs.Inputs())), u)
}

// margins runs a stream of coordinates. The caller must discard the margin of an invalid point.
func (p placer) margins(ctx context.Context, evaluator Evaluator, reader *eventReader, stream string, points [][]float64) (margins []float64, err error) {
	request := requestEach(stream, len(points), func(point []float64, index int) { p.place(point, points[index]) })
	err = evaluator.Evaluate(ctx, request, func(blocks []run.Block) error {
		margins = reader.margins(margins, &blocks[0])
		return nil
	})
	return margins, err
}

func standardSpace(inputs *law.Joint) law.Space {
	return law.Space{Axis: law.Normal{SD: 1}, From: inputs.FromStandard, To: inputs.ToStandard}
}

// adapter opens a search for the event's regions. The options are all that it depends on.
func (g guarantee) adapter(ctx context.Context, b *batches, name string, options ...any) *limitstate.Adapter {
	inputs := g.problem.Inputs
	b.begin(name, standardSpace(inputs), options...)
	adapter := &limitstate.Adapter{Margins: b.margins(ctx), Dimension: len(inputs.Varying()), Key: random.NewKey(g.problem.Seed, name)}
	for dimension, input := range inputs.Varying() {
		if isSeed(inputs.Inputs()[input]) {
			adapter.Seeds = append(adapter.Seeds, dimension)
		}
	}
	return adapter
}
