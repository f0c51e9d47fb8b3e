package analysis

import (
	"fmt"
	"strconv"

	"alea/internal/document"
	"alea/internal/orthogonal"
	"alea/internal/plan"
	"alea/internal/surrogate"
)

const (
	// minChaosRuns leaves a fit something to learn from when a run is held out.
	minChaosRuns = 5
	minTestRuns  = 2
	// maxChosenTerms bounds an expansion whose size the fit chooses, and
	// maxDenseTerms a regression, whose time grows as the cube.
	maxChosenTerms = 600
	maxDenseTerms  = 5000
	// maxBasisTerms bounds a basis however few the runs.
	maxBasisTerms = 1_000_000
)

// chaos fits a polynomial chaos expansion, and reads moments and indices off it.
type chaos struct {
	common
	indices expansionIndices
	spaces  []*surrogate.Variables
	search  surrogate.Search
	// grid is set for a projection by quadrature, and sampling otherwise.
	grid     *plan.Grid
	gridKind string
	sampling sampling
	// runs are fitted. The test runs come on top.
	runs, test int
	notes      []string
}

func decodeChaos(options *document.Node, problem Problem) Method {
	c := &chaos{common: decodeCommon(options, problem, "samples", "sampler", "replicates", "fit", "degree", "norm", "grid", "test", "order", "groups")}
	c.indices = decodeExpansionIndices(options, problem.Inputs)
	c.search = surrogate.Search{
		Method:   options.Get("fit").OneOf(surrogate.LARS, surrogate.LARS, surrogate.LeastSquares, surrogate.Projection),
		Degree:   options.Get("degree").Int(0, 1, orthogonal.MaxDegree),
		Norm:     options.Get("norm").Positive(1),
		MaxTerms: maxChosenTerms, Group: 1,
	}
	if c.search.Norm > 1 {
		options.Get("norm").Errorf("norm must be above 0 and at most 1, got %g", c.search.Norm)
	}
	if c.test = options.Get("test").Int(0, 0, maxGridPoints); 0 < c.test && c.test < minTestRuns {
		options.Get("test").Errorf("test must be 0, or at least %d runs", minTestRuns)
	}
	var err error
	if c.spaces, err = surrogate.NewVariables(problem.Inputs, max(c.search.Degree, surrogate.MaxAdaptiveDegree)); err != nil {
		options.Get("method").Errorf("%v; use method: sobol or moments", err)
	}
	if options.Failed() {
		return nil
	}
	if !c.decodeGrid(options) {
		c.decodeSample(options)
	}
	if !options.Failed() {
		c.checkBasis(options)
	}
	c.notes = append(c.notes, c.indices.tiedNote()...)
	c.notes = append(c.notes, heavyTailNote(problem.Inputs, "truncate them")...)
	for _, input := range problem.Inputs.Inputs() {
		if isSeed(input) {
			c.notes = append(c.notes, fmt.Sprintf("no polynomial follows the seed %s: its effect lowers q2, and is missing from the variance and the indices", input.Name))
		}
	}
	return c
}

func (c *chaos) decodeSample(options *document.Node) {
	if given := c.problem.given; given != nil {
		if c.search.Method == surrogate.Projection {
			c.runs = given.sample(options, c.problem.Inputs, minChaosRuns+c.test) - c.test
		} else {
			c.runs = given.anyPoints(options, minChaosRuns+c.test) - c.test
			given.warnOfCopies(c.problem.Inputs, c.runs+c.test)
		}
		c.sampling = givenSampling(plan.Sampler{Kind: plan.Random}, c.problem, c.runs+c.test)
		return
	}
	if c.maxRuns < minChaosRuns+c.test {
		options.Get("max_runs").Errorf("max_runs must be at least %d, got %d", minChaosRuns+c.test, c.maxRuns)
	}
	options.Get("samples").Int(minChaosRuns, minChaosRuns, maxSamples)
	c.sampling = decodeSampling(options, c.problem, c.maxRuns-c.test, 1)
	c.runs, c.notes = c.sampling.Size, append(c.notes, cutNote(c.sampling.Size, c.sampling.asked)...)
}

// basisSize is that of the basis that the fit cannot do without.
func (c *chaos) basisSize() (size int) {
	for _, space := range c.spaces {
		size = max(size, surrogate.Truncate(space.Families, max(c.search.Degree, 1), c.search.Norm).Size())
	}
	return size
}

// leastRuns is what the fit needs: with no more runs than terms, a regression passes
// through them all and shows nothing of its error.
func (c *chaos) leastRuns() int {
	if c.grid != nil {
		return c.runs
	}
	if c.search.Method == surrogate.LeastSquares {
		return max(c.basisSize()+2, minChaosRuns)
	}
	return minChaosRuns
}

func (c *chaos) checkBasis(options *document.Node) {
	size, dense := c.basisSize(), c.search.Method == surrogate.LeastSquares
	count := strconv.Itoa(size)
	if size == surrogate.MaxSize {
		count = "more than " + count
	}
	basis := fmt.Sprintf("degree %d on %d inputs makes %s terms", max(c.search.Degree, 1), len(c.problem.Inputs.Varying()), count)
	advice, at := "lower degree or norm, or leave degree out", options.Get("degree")
	if c.search.Degree <= 1 {
		advice, at = "lower samples, or screen the inputs", presentOrMethod(options, "samples")
	}
	switch {
	case size > maxBasisTerms || c.grid == nil && size*c.runs > surrogate.MaxTermValues:
		at.Errorf("%s, too many for memory: at %d runs the limit is %d; %s", basis, c.runs, min(maxBasisTerms, surrogate.MaxTermValues/c.runs), advice)
	case dense && c.runs < c.leastRuns():
		presentOrMethod(options, "samples").Errorf("%s, so a regression needs at least %d runs, and about %d to be good; there are %d: add runs, lower degree, or use fit: lars",
			basis, c.leastRuns(), 2*size, c.runs)
	case dense && size > maxDenseTerms:
		at.Errorf("%s, and a regression takes at most %d; use fit: lars, or %s", basis, maxDenseTerms, advice)
	case dense && c.runs < 2*size:
		c.notes = append(c.notes, fmt.Sprintf("%s, and a regression on fewer than %d runs is often poor; fit: lars needs fewer", basis, 2*size))
	}
}

// Cost implements Method.
func (c *chaos) Cost() Cost {
	detail := fmt.Sprintf("%s, with the degree chosen by leave-one-out", c.search.Method)
	if c.search.Degree > 0 {
		detail = fmt.Sprintf("%s on %d terms", c.search.Method, c.basisSize())
	}
	if c.grid != nil {
		detail += fmt.Sprintf(", by a %s grid of %s", c.gridKind, countPoints(float64(c.runs)))
	}
	if c.test > 0 {
		detail += fmt.Sprintf(", and %d runs to test it", c.test)
	}
	return Cost{Runs: c.runs + c.test, Detail: detail, Notes: c.notes}
}
