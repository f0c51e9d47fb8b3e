package analysis

import (
	"context"

	"alea/internal/document"
	"alea/internal/estimators"
	"alea/internal/plan"
	"alea/internal/random"
	"alea/internal/result"
)

const (
	minRankSamples = 20
	// jackknifeGroups is how many groups independent runs are dealt to.
	jackknifeGroups = 32

	reasonNoNeighbours = "a seed has no order, so ranks do not show its effect; a pick-freeze design or method: mckay does"
)

// ranks estimates first-order Sobol' indices from a plain sample.
type ranks struct {
	heldStudy
	sampling sampling
}

func decodeRanks(options *document.Node, problem Problem) Method {
	for _, key := range []string{"order", "groups", "stop", "layout", "interval"} {
		if option := options.Get(key); option.Present() {
			option.KeyErrorf("%s needs a pick-freeze design; a plain sample gives only the first-order index of each input, by ranks", key)
			return nil
		}
	}
	r := &ranks{heldStudy: heldStudy{common: decodeCommon(options, problem, "samples", "sampler", "replicates", "estimator"), method: "sobol"}}
	r.sampling = decodeSamplingOr(plan.Random, options, problem, r.maxRuns, 1)
	if r.sampling.Size < minRankSamples {
		options.Get("samples").Errorf("indices by ranks need at least %d runs, and some hundreds to be of use; there are %d", minRankSamples, r.sampling.Size)
	}
	r.check(options, r.sampling.Size)
	r.notes = append(r.sampling.notes(), heavyTailNote(problem.Inputs, "truncate them")...)
	return r
}

// Cost implements Method.
func (r *ranks) Cost() Cost {
	return Cost{Runs: r.sampling.Size, Detail: "a plain sample, for first-order indices", Notes: r.notes}
}

// Run implements Method.
func (r *ranks) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	return r.hold(ctx, session, r.sampling.A(r.problem.Inputs), r.sampling.Size, minRankSamples, r.estimate)
}

func (r *ranks) estimate(found *result.Analysis, held *heldSample) {
	found.Estimator = rankEstimator
	found.Warnf("a plain sample gives first-order indices only; total indices need a pick-freeze design, which method: sobol makes when it has a model and another estimator")
	if names := r.dependentNames(); names != "" {
		found.Warnings = append(found.Warnings, names+" are not independent, so the index of each includes what it tells of the others, and the sum may pass 1")
	}
	neighbours := estimators.Neighbours{
		Groups: held.grouping(found, r.sampling.Sampler, jackknifeGroups), Sets: r.sets(held), Key: random.NewKey(r.problem.Seed, "ties"),
	}
	moments := r.moments(held)
	held.open(found)
	for output, entry := range found.Outputs {
		entry.Value.Mean, entry.Value.Variance = &moments[output].Mean, &moments[output].Variance
	}
	var seeds []string
	for dimension, x := range held.x {
		name, seed := held.input(dimension).Name, isSeed(held.input(dimension))
		if seed {
			seeds = append(seeds, name)
		}
		for output, index := range neighbours.Indices(x, held.y, r.confidence) {
			if index = held.explained(output, index, reasonNoIndex); seed {
				index = result.Undefined(reasonNoNeighbours)
			}
			found.Outputs[output].Value.First.Add(name, index)
		}
	}
	warnOf(found, seeds, "no index for %s: %s", reasonNoNeighbours)
}

// sets gives each run its replicate, or is nil for independent runs. An export names its samplers.
func (r *ranks) sets(held *heldSample) []int {
	data := r.problem.given
	switch {
	case r.sampling.Kind != plan.Random:
		return held.replicates(r.sampling.Replicates).Of
	case data == nil || data.IDs == nil:
		return nil
	}
	sets := make([]int, len(held.indices))
	for row, index := range held.indices {
		id := data.IDs[data.rows[0][index]]
		name, _, _ := parseStream(id.Stream)
		if sets[row] = -1 - row; name != plan.Random {
			if sampler, known := plan.ParseSampler(name); known {
				sets[row] = id.Index % sampler.Replicates
			}
		}
	}
	return sets
}

func (r *ranks) moments(held *heldSample) []estimators.MomentOutput {
	sums, values := estimators.NewMoments(len(held.y), momentSpec(r.sampling.Sampler, true)), make([]float64, len(held.y))
	for row, index := range held.indices {
		for output, y := range held.y {
			values[output] = y[row]
		}
		sums.Add(index, plainDraw, values)
	}
	return sums.Estimate(r.confidence)
}
