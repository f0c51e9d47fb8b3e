package analysis

import (
	"cmp"
	"errors"
	"fmt"

	"alea/internal/document"
	"alea/internal/law"
	"alea/internal/plan"
	"alea/internal/surrogate"
)

const (
	sampleGrid = "sample"
	// defaultGridTest is how many runs test a projection on a grid, from which none can be left out.
	defaultGridTest = 50
)

// decodeGrid reports whether the fit is a projection on a grid. Unless the options
// name one, that is the smaller of the two kinds, if it suits the inputs and fits in samples.
func (c *chaos) decodeGrid(options *document.Node) bool {
	option, samples := options.Get("grid"), options.Get("samples")
	kind := option.OneOf("", tensorGrid, smolyakGrid, sampleGrid)
	switch {
	case c.search.Method != surrogate.Projection && option.Present():
		option.KeyErrorf("grid needs fit: projection")
	case c.problem.given != nil && cmp.Or(kind, sampleGrid) != sampleGrid:
		option.Errorf("data gives all the runs, so there is no %s grid", kind)
	case kind != "" && kind != sampleGrid && samples.Present():
		samples.KeyErrorf("the size of a %s grid follows from degree; leave samples out", kind)
	}
	if c.search.Method != surrogate.Projection || c.problem.given != nil || kind == sampleGrid ||
		kind == "" && (options.Get("sampler").Present() || samples.Present() && c.search.Degree == 0) {
		return false
	}
	degree, test := cmp.Or(c.search.Degree, defaultGridLevel), options.Get("test").Int(defaultGridTest, 0, maxGridPoints)
	grid, kind, err := smallestGrid(c.problem.Inputs, degree, kind)
	if samples.Present() && (err != nil || grid.Count(degree)+float64(test) > float64(min(samples.Int(0, 1, maxSamples), c.maxRuns))) {
		c.notes = append(c.notes, "no grid of this degree fits in samples, so the projection takes means over the sample, which converge slowly; fit: lars does far better on the same runs")
		return false
	}
	if err != nil {
		presentOrMethod(options, "degree").Errorf("%v", err)
		return true
	}
	points := grid.Count(degree)
	if limit := min(maxGridPoints, c.maxRuns-test); points > float64(limit) {
		presentOrMethod(options, "degree").Errorf("a projection of degree %d needs a grid of %s and %d runs to test it, and the limit is %d in all; lower degree, or use fit: lars",
			degree, countPoints(points), test, limit+test)
		return true
	}
	c.grid, c.gridKind, c.search.Degree, c.runs, c.test, c.spaces = grid, kind, degree, int(points), test, c.spaces[:1]
	return true
}

// smallestGrid returns a Gauss grid, of that kind if one is named, that is exact for
// the products of two terms up to a degree.
func smallestGrid(inputs *law.Joint, degree int, kind string) (smallest *plan.Grid, name string, err error) {
	for _, each := range []string{tensorGrid, smolyakGrid} {
		if kind != "" && kind != each {
			continue
		}
		grid, err := plan.NewGrid(inputs, plan.Gauss, degree, each == smolyakGrid)
		if err != nil {
			return nil, "", errors.New("a projection needs a Gauss rule for every input, which a seed, a tied choice and the heaviest tails lack; use fit: lars")
		}
		if highest, input := grid.Highest(); highest < degree {
			return nil, "", fmt.Errorf("the tails of input %s are too heavy for a projection above degree %d; lower degree, truncate it, or use fit: lars", input, highest)
		}
		if smallest == nil || grid.Count(degree) < smallest.Count(degree) {
			smallest, name = grid, each
		}
	}
	return smallest, name, nil
}
