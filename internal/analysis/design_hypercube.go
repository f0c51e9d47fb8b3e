package analysis

import (
	"fmt"
	"slices"

	"alea/internal/document"
	"alea/internal/plan"
	"alea/internal/random"
	"alea/internal/result"
)

// Limits on a hypercube, whose measures cost the square of its size.
const (
	maxHypercubePoints = 2000
	maxHypercubeInputs = 500
	notAnnealed        = "none"
)

func (d *design) planHypercube(options *document.Node) {
	inputs := d.problem.Inputs
	dimensions := len(inputs.Varying())
	d.runs = options.Get("samples").Int(min(10*max(1, dimensions), maxHypercubePoints, max(minSamples, d.maxRuns)), minSamples, maxSamples)
	if d.runs > maxHypercubePoints {
		options.Get("samples").Errorf("the hypercube has %d points, and the limit is %d; for more, use method moments with sampler sobol or lhs", d.runs, maxHypercubePoints)
	}
	if dimensions == 0 || dimensions > maxHypercubeInputs {
		options.Get("kind").Errorf("a hypercube takes from 1 to %d inputs that vary, and there are %d", maxHypercubeInputs, dimensions)
	}
	criterion := options.Get("criterion").OneOf(plan.Maximin, plan.Maximin, plan.Correlation, plan.Discrepancy, notAnnealed)
	swaps := options.Get("swaps").Int(min(max(200*d.runs*dimensions, 20_000), 100_000_000/d.runs), 1, 100_000_000)
	d.about.Criterion, d.detail = criterion, "a Latin hypercube, criterion "+criterion
	d.choose = func(decisions Decisions, about *result.Design) ([]designPart, error) {
		cells, err := decisions.Decide(fmt.Sprintf("hypercube %d %s %d", d.runs, criterion, swaps), func() []float64 {
			key := random.NewKey(d.problem.Seed, "hypercube")
			h := plan.NewHypercube(key.Derive(0), d.runs, dimensions)
			if criterion != notAnnealed {
				h.Anneal(criterion, key.Derive(1), swaps)
			}
			return convertCells[float64](slices.Concat(h...))
		})
		if err != nil {
			return nil, err
		}
		h := plan.Hypercube(slices.Collect(slices.Chunk(convertCells[int](cells), d.runs)))
		q, uniform := h.Qualities(), make([]float64, dimensions)
		about.Distance, about.Correlation, about.Discrepancy = new(result.Value(q.Distance)), new(result.Value(q.Correlation)), new(result.Value(q.Discrepancy))
		return []designPart{{"hypercube-" + digestNumbers(cells), d.runs, func(point []float64, index int) {
			for dimension := range uniform {
				uniform[dimension] = h.At(index, dimension)
			}
			inputs.FromUniform(point, uniform)
		}}}, nil
	}
}

func convertCells[To, From int | float64](cells []From) []To {
	converted := make([]To, len(cells))
	for i, cell := range cells {
		converted[i] = To(cell)
	}
	return converted
}
