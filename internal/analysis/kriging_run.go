package analysis

import (
	"context"
	"fmt"
	"math"
	"slices"

	"alea/internal/result"
	"alea/internal/run"
	"alea/internal/vector"
)

// krigingRun is a kriging under way.
type krigingRun struct {
	*krigingFit
	session Session
	found   *result.Analysis
	reader  rowReader
	// points and outputs are those of the complete runs, and lost the points of the others.
	points, outputs, lost [][]float64

	// These are set by arrange.
	axes []krigingAxis
	// flat names the axes along which the first sample does not vary.
	flat []string
	// distinct lists the runs that do not repeat an earlier one, and places has their coordinates.
	distinct []int
	places   [][]float64
	arranged int
	digest   string
}

func (r *krigingRun) sample(ctx context.Context) error {
	request := Request{Streams: []string{"data"}}
	if r.problem.given == nil {
		request = requestOf(r.sampling.A(r.problem.Inputs))
	}
	request.Span.End = r.sampling.Size
	r.session.Expect(r.sampling.Size + r.enrich)
	return r.evaluate(ctx, request)
}

func (r *krigingRun) evaluate(ctx context.Context, request Request) error {
	err := r.session.Evaluate(ctx, request, func(blocks []run.Block) error {
		block := &blocks[0]
		complete := make([]bool, block.Len())
		err := r.reader.read(blocks, func(index int, values []float64) error {
			complete[index-block.First] = true
			r.points, r.outputs = append(r.points, slices.Clone(block.Inputs.Row(index-block.First))), append(r.outputs, slices.Clone(values))
			return nil
		})
		for i := range complete {
			if !complete[i] {
				r.lost = append(r.lost, slices.Clone(block.Inputs.Row(i)))
			}
		}
		return err
	})
	if err == nil && len(r.points) > 0 {
		r.arrange()
	}
	return err
}

// arrange puts the new runs on the axes, which the first sample scales. A repeated
// run adds nothing, and would predict its twin when that is left out.
func (r *krigingRun) arrange() {
	const rounding = 1e-9
	if r.axes == nil {
		r.axes = krigingAxes(r.problem.Inputs)
		for i := range r.axes {
			if !r.axes[i].standardise(r.points) {
				r.flat = append(r.flat, r.axes[i].name)
			}
		}
	}
	ranges := make([]float64, len(r.outputs[0]))
	for _, row := range r.outputs {
		for k, y := range row {
			ranges[k] = max(ranges[k], math.Abs(y-r.outputs[0][k]))
		}
	}
	for ; r.arranged < len(r.points); r.arranged++ {
		place, repeats := onAxes(r.axes, r.points[r.arranged]), false
		for j := 0; j < len(r.places) && !repeats; j++ {
			repeats = vector.SquaredDistance(place, r.places[j]) <= rounding*rounding
			for k := 0; k < len(ranges) && repeats; k++ {
				repeats = math.Abs(r.outputs[r.arranged][k]-r.outputs[r.distinct[j]][k]) <= rounding*ranges[k]
			}
		}
		if !repeats {
			r.distinct, r.places = append(r.distinct, r.arranged), append(r.places, place)
		}
	}
	r.digest = digestNumbers(slices.Concat(r.points...))
}

// withheld writes the counts, and says why there can be no fit, or nothing.
func (r *krigingRun) withheld(found *result.Analysis) string {
	if reason := r.reader.account(found, 1, r.sampling.Size+r.enrich, r.maxFailed); reason != "" {
		return reason
	}
	if len(r.distinct) < 3 {
		return fmt.Sprintf("only %d of the runs are complete and distinct, and kriging needs 3", len(r.distinct))
	}
	return ""
}

// column gives one output in the distinct runs.
func (r *krigingRun) column(output int) []float64 {
	values := make([]float64, len(r.distinct))
	for i, row := range r.distinct {
		values[i] = r.outputs[row][output]
	}
	return values
}

// decide records a step on an output's values, which the name and the numbers complete.
func (r *krigingRun) decide(ctx context.Context, name string, values, numbers []float64, choose func() []float64) ([]float64, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	var axes []string // with data, the inputs' laws may be edited
	for _, axis := range r.axes {
		axes = append(axes, fmt.Sprint(axis.name, axis.knee > 0))
	}
	key := checkpointKey("kriging1", name, r.digest, axes, digestNumbers(values), numbers, r.trend, r.search.Kernels, r.search.Nugget)
	return r.session.Decisions.Decide(key, choose)
}
