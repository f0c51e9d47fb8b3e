package analysis

import (
	"context"
	"math"
	"slices"

	"alea/internal/plan"
	"alea/internal/result"
	"alea/internal/run"
	"alea/internal/surrogate/kriging"
	"alea/internal/vector"
)

// enrichment adds runs where they most lower the prediction variance, on average
// over the inputs' law and the outputs.
func (r *krigingRun) enrichment(ctx context.Context) error {
	// Outputs beyond these few, the worst fitted, do not steer a batch.
	const steering = 6
	last := make([][]float64, len(r.outputs[0]))
	for round := 0; r.found.Enriched < r.enrich && r.withheld(new(result.Analysis)) == ""; round++ {
		type rated struct {
			model *kriging.Model
			q2    float64
		}
		var worst []rated
		for output := range last {
			values := r.column(output)
			data := kriging.NewData(r.places, values, r.trend)
			numbers, err := r.decide(ctx, "parameters", values, last[output], func() []float64 {
				if last[output] == nil {
					return r.search.Fit(data).Numbers()
				}
				from, _ := kriging.ParametersOf(last[output], len(r.axes))
				return r.search.Refit(data, from).Numbers()
			})
			if err != nil {
				return err
			}
			parameters, _ := kriging.ParametersOf(numbers, len(r.axes))
			model := data.Condition(parameters)
			errors, _ := model.LeaveOneOut()
			if last[output] = numbers; model.SD() > 0 {
				q2 := kriging.Predictivity(values, errors, r.confidence).Value
				at := max(0, slices.IndexFunc(append(worst, rated{q2: math.Inf(1)}), func(other rated) bool { return other.q2 > q2 }))
				worst = slices.Insert(worst, at, rated{model, q2})
				worst = worst[:min(len(worst), steering)]
			}
		}
		if len(worst) == 0 {
			return nil
		}
		if r.found.Learning = append(r.found.Learning, result.Lesson{Runs: r.reader.Rows, Q2: new(result.Value(worst[0].q2))}); worst[0].q2 >= r.target {
			return nil
		}
		models := make([]*kriging.Model, len(worst))
		for i := range worst {
			models[i] = worst[i].model
		}
		if err := r.addBatch(ctx, round, models, slices.Concat(last...)); err != nil {
			return err
		}
	}
	return nil
}

// addBatch runs the best of a round's own candidates.
func (r *krigingRun) addBatch(ctx context.Context, round int, models []*kriging.Model, parameters []float64) error {
	inputs := r.problem.Inputs
	candidates := run.NewMatrix(max(512, 4*r.batch), len(inputs.Inputs()))
	plan.Sampler{Kind: plan.Sobol, Seed: r.problem.Seed, Replicates: 1}.A(inputs).Fill(round*candidates.Rows, candidates)
	chosen, err := r.decide(ctx, "batch", slices.Concat(r.outputs...), append(parameters, float64(round), float64(r.batch)), func() []float64 {
		rows, places := r.promising(candidates)
		var outlooks []*kriging.Outlook
		for _, model := range models {
			outlooks = append(outlooks, model.Outlook(places))
		}
		var chosen []float64
		for _, i := range kriging.Choose(r.batch, outlooks...) {
			chosen = append(chosen, float64(rows[i]))
		}
		return chosen
	})
	if err != nil {
		return err
	}
	// The stream has the whole batch, so that a larger enrich goes on from a smaller.
	count := min(len(chosen), r.enrich-r.found.Enriched)
	r.found.Enriched += count
	stream := "kriging1." + digestNumbers(append([]float64{float64(round * candidates.Rows)}, chosen...))
	return r.evaluate(ctx, requestEach(stream, count, func(point []float64, index int) {
		copy(point, candidates.Row(int(chosen[index])))
	}))
}

// promising leaves out the candidates whose nearest run failed, where the variance
// would stay high however often they were tried.
func (r *krigingRun) promising(candidates run.Matrix) (rows []int, places [][]float64) {
	var lost [][]float64
	for _, point := range r.lost {
		lost = append(lost, onAxes(r.axes, point))
	}
	for row := range candidates.Rows {
		place := onAxes(r.axes, candidates.Row(row))
		if nearest(place, lost) >= nearest(place, r.places) || candidates.Rows-row <= r.batch-len(rows) {
			rows, places = append(rows, row), append(places, place)
		}
	}
	return rows, places
}

// nearest is the squared distance from a place to the closest of the others.
func nearest(place []float64, others [][]float64) float64 {
	least := math.Inf(1)
	for _, other := range others {
		least = min(least, vector.SquaredDistance(place, other))
	}
	return least
}
