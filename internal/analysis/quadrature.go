package analysis

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"

	"alea/internal/document"
	"alea/internal/plan"
	"alea/internal/result"
	"alea/internal/run"
)

const (
	maxGridPoints = 1_000_000
	// maxGridValues bounds the outputs held in memory, over all the points.
	maxGridValues    = 1 << 25
	defaultGridLevel = 3

	tensorGrid  = "tensor"
	smolyakGrid = "smolyak"
)

// quadrature takes moments and Sobol' indices as weighted sums on a grid.
type quadrature struct {
	common
	result.Quadrature
	// order is that of the indices, and 0 for none.
	order int
	// compares says that the error is estimated from the level below.
	compares bool
	// grids ends with the one asked for, after the level below if it does not hold that.
	grids  []*plan.Grid
	random *plan.RandomGrid
}

func decodeQuadrature(options *document.Node, problem Problem) Method {
	q := &quadrature{common: decodeCommon(options, problem, "rule", "grid", "level", "order", "replicates", "estimate_error")}
	q.Rule = anySpelling(options.Get("rule"), plan.Gauss, plan.Gauss, plan.Trapezoid, plan.ClenshawCurtis, plan.GaussPatterson, plan.Randomised)
	if q.Grid = smolyakGrid; q.Rule == plan.Gauss {
		q.Grid = tensorGrid
	}
	q.Grid = anySpelling(options.Get("grid"), q.Grid, tensorGrid, smolyakGrid)
	q.Level = options.Get("level").Int(defaultGridLevel, 1, plan.MaxGridLevel)
	switch {
	case !requireVarying(options, problem.Inputs, "quadrature"):
		return nil
	case q.Rule == plan.Randomised:
		q.decodeRandom(options)
	case !q.decodeGrids(options):
		return nil
	}
	q.checkSize(options)
	return q
}

func (q *quadrature) decodeRandom(options *document.Node) {
	if q.Grid == tensorGrid {
		options.Get("grid").Errorf("rule randomised makes only smolyak grids")
	}
	for _, key := range []string{"order", "estimate_error"} {
		if options.Get(key).Present() {
			options.Get(key).KeyErrorf("%s does not apply to rule randomised, which gives a mean and a variance with confidence intervals", key)
		}
	}
	q.Replicates = options.Get("replicates").Int(defaultReplicates, 2, maxReplicates)
	q.random = plan.NewRandomGrid(q.problem.Inputs, q.problem.Seed, q.Level, q.Replicates)
}

func (q *quadrature) decodeGrids(options *document.Node) (ok bool) {
	if option := options.Get("replicates"); option.Present() {
		option.KeyErrorf("replicates needs rule: randomised; the points of rule %s are always the same", q.Rule)
	}
	q.compares, q.order = options.Get("estimate_error").Bool(true), options.Get("order").Int(1, 1, 3)
	if len(q.problem.Inputs.DependentBlocks()) > 0 {
		if q.order = 0; options.Get("order").Present() {
			options.Get("order").Errorf("Sobol' indices assume independent inputs; leave order out, or use method: sobol with groups")
		}
	}
	if sets := q.setCount(); sets > maxIndices {
		options.Get("order").Errorf("order %d makes %d indices, more than the limit of %d; lower it", q.order, sets, maxIndices)
	}
	for level := q.Level; ; level-- {
		grid, err := plan.NewGrid(q.problem.Inputs, q.Rule, level, q.Grid == smolyakGrid)
		if err != nil {
			presentOrMethod(options, "rule").Errorf("%v", err)
			return false
		}
		if q.grids = append([]*plan.Grid{grid}, q.grids...); !q.compares || grid.Lowest < q.Level {
			return true
		}
	}
}

func (q *quadrature) checkSize(options *document.Node) {
	size := "this grid has " + countPoints(q.points())
	if len(q.grids) > 1 {
		size = fmt.Sprintf("this grid has %s, and the level below, which estimates its error, %s", countPoints(q.grids[1].Count(q.Level)), countPoints(q.grids[0].Count(q.Level-1)))
	}
	advice := "lower level, screen the inputs, or use method: moments"
	if q.Grid == tensorGrid {
		advice = "use grid: smolyak, " + advice
	}
	switch {
	case q.points() > maxGridPoints:
		presentOrMethod(options, "level").Errorf("%s; the limit is %d in all: %s", size, maxGridPoints, advice)
	case q.points() > float64(q.maxRuns):
		options.Get("max_runs").Errorf("%s; max_runs is %d, and a part of a grid gives no number: %s", size, q.maxRuns, advice)
	case q.random == nil:
		if highest, input := q.grids[len(q.grids)-1].Highest(); highest < q.Level {
			if advice = "lower level"; q.Rule == plan.Gauss {
				advice = "its tails are too heavy for more nodes: lower level, truncate it, or use rule: gauss-patterson"
			}
			presentOrMethod(options, "level").Errorf("rule %s goes up to level %d for input %s, not %d; %s", q.Rule, highest, input, q.Level, advice)
		}
	}
}

func countPoints(count float64) string {
	switch {
	case math.IsInf(count, 1):
		return "more than 1e308 points"
	case count > 1<<53:
		return fmt.Sprintf("%.3g points", count)
	case count == 1:
		return "1 point"
	}
	return strconv.FormatFloat(count, 'f', 0, 64) + " points"
}

func (q *quadrature) points() (count float64) {
	if q.random != nil {
		return q.random.Count(q.Level) * float64(q.Replicates)
	}
	for _, grid := range q.grids {
		count += grid.Count(grid.Level)
	}
	return count
}

// Cost implements Method.
func (q *quadrature) Cost() Cost {
	cost := Cost{Runs: int(q.points()), Detail: fmt.Sprintf("a %s grid of level %d", q.Grid, q.Level), Notes: q.notes()}
	if q.random != nil {
		cost.Detail = fmt.Sprintf("%d replicates of %s", q.Replicates, countPoints(q.random.Count(q.Level)))
	} else if len(q.grids) > 1 {
		cost.Detail = fmt.Sprintf("%s, and %.0f of the level below for the error", countPoints(q.grids[1].Count(q.Level)), q.grids[0].Count(q.Level-1))
	}
	return cost
}

var errTooManyValues = errors.New("too many values")

// Run implements Method.
func (q *quadrature) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	found := &result.Analysis{Method: "quadrature", State: result.Running, Warnings: append([]string{}, q.notes()...)}
	found.Quadrature = new(q.Quadrature)
	reader := new(q.newRowReader())
	session.Expect(int(q.points()))
	outputs, err := q.evaluate(ctx, session, reader)
	found.Runs, found.Failed = reader.Rows*max(1, q.Replicates), reader.Failures.Runs
	switch {
	case errors.Is(err, errTooManyValues):
		// How many runs the first block held depends on timing.
		found.Runs, found.Failed, err = 0, 0, nil
		found.Reason = fmt.Sprintf("%d output components are too many for this grid, whose limits are %d values and %d indices; select some with outputs, or lower level or order",
			reader.Shape.Width(), maxGridValues, maxIndices)
	case reader.dropped() > 0:
		found.Reason = reader.whyUnusable("a grid needs every one of its points, whatever max_failed") + "; mend the runs, or use method: moments"
	case q.random != nil:
		q.estimateRandom(found, reader.Shape.Components(), outputs[0])
	default:
		q.estimate(found, reader.Shape.Components(), outputs)
	}
	return settleState(found, err)
}

// evaluate returns the rows read so far of each grid that was begun.
func (q *quadrature) evaluate(ctx context.Context, session Session, reader *rowReader) (outputs []run.Matrix, err error) {
	var requests []Request
	if q.random != nil {
		requests = []Request{{Streams: q.random.Streams, Points: q.random.Fill, Span: run.Span{End: int(q.random.Count(q.Level))}}}
	}
	for _, grid := range q.grids {
		requests = append(requests, Request{
			Streams: []string{grid.Stream}, Span: run.Span{End: int(grid.Count(grid.Level))},
			Points: func(_, first int, dst run.Matrix) { grid.Fill(first, dst) },
		})
	}
	points, sets := int(q.points()), q.setCount()
	for _, request := range requests {
		var rows run.Matrix
		err = session.Evaluate(ctx, request, func(blocks []run.Block) error {
			return reader.read(blocks, func(_ int, values []float64) error {
				if width := len(values) / len(blocks); width*points > maxGridValues || width*sets > maxIndices {
					return errTooManyValues
				}
				appendRow(&rows, values)
				return nil
			})
		})
		if outputs = append(outputs, rows); err != nil || reader.dropped() > 0 {
			break
		}
	}
	return outputs, err
}
