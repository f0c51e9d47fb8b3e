package analysis

import (
	"context"
	"fmt"
	"math"
	"slices"

	"alea/internal/document"
	"alea/internal/result"
	"alea/internal/surrogate/kriging"
)

const (
	// A kriging of n runs holds two triangles of 4n² bytes each.
	maxKrigingRuns = 5000
	// maxKrigingAxes and maxTrendTerms bound the matrices beside them.
	maxKrigingAxes, maxTrendTerms = 200, 1000
	defaultKrigingBatch           = 4
	maxKrigingBatch               = 200
	automatic                     = "auto"
)

// usualKernels are those that the likelihood chooses among.
var usualKernels = []kriging.Kernel{kriging.Matern52, kriging.Gaussian, kriging.Matern32}

// krigingFit fits a Gaussian process to each output.
type krigingFit struct {
	common
	sampling sampling
	trend    kriging.Trend
	search   kriging.Search
	// enrich is the most runs to add, so many a batch, until every Q² reaches target.
	enrich, batch int
	target        float64
}

func decodeKriging(options *document.Node, problem Problem) Method {
	m := &krigingFit{
		common: decodeCommon(options, problem, "samples", "sampler", "replicates", "trend", "kernel", "nugget", "enrich", "batch", "target_q2"),
		trend:  kriging.Trend(max(0, slices.Index(kriging.TrendNames, options.Get("trend").OneOf("constant", kriging.TrendNames...)))),
		search: kriging.Search{Kernels: usualKernels, Shortest: 0.02, Longest: 1000},
		enrich: options.Get("enrich").Int(0, 0, maxSamples),
		batch:  options.Get("batch").Int(defaultKrigingBatch, 1, maxKrigingBatch),
		target: options.Get("target_q2").Between(math.Inf(1), 0, 1),
	}
	kernel := options.Get("kernel").OneOf(automatic, append([]string{automatic}, kriging.KernelNames...)...)
	if at := slices.Index(kriging.KernelNames, kernel); at >= 0 {
		m.search.Kernels = []kriging.Kernel{kriging.Kernel(at)}
	}
	if nugget := options.Get("nugget"); nugget.Present() && (!nugget.IsScalar() || nugget.Text("") != automatic) {
		m.search.Nugget = max(nugget.Share(0), kriging.LeastNugget)
	}
	m.decodeSize(options)
	for _, key := range []string{"batch", "target_q2"} {
		if options.Get(key).Present() && !options.Get("enrich").Present() {
			options.Get(key).KeyErrorf("%s is about the runs that enrich adds; say how many, as in enrich: 40", key)
		}
	}
	return m
}

func (m *krigingFit) decodeSize(options *document.Node) {
	axes := len(krigingAxes(m.problem.Inputs))
	terms, size := m.trend.Terms(axes), options.Get("samples")
	switch {
	case axes == 0:
		options.Get("method").Errorf("kriging needs an input that varies and is not a seed")
	case axes > maxKrigingAxes:
		options.Get("method").Errorf("kriging takes at most %d inputs that vary, each text of a choice counting as one, and there are %d; screen them with method: morris", maxKrigingAxes, axes)
	case terms > maxTrendTerms:
		options.Get("trend").Errorf("a %s trend in %d inputs has %d terms, and memory allows %d; use trend: linear", m.trend, axes, terms, maxTrendTerms)
	}
	least := terms + 2
	if given := m.problem.given; given != nil {
		if m.sampling.Size = given.anyPoints(options, least); !size.Present() {
			size = given.option
		}
		if m.enrich > 0 {
			options.Get("enrich").KeyErrorf("enrich needs new runs, and data gives all the runs; leave one of them out")
		}
	} else {
		m.sampling = decodeSampling(options, m.problem, m.maxRuns, 1)
		if !size.Present() {
			m.sampling.asked = min(m.sampling.evenSize(max(64, 10*axes, 2*terms)), maxKrigingRuns/2)
			m.sampling.Size = min(m.sampling.asked, m.maxRuns)
		}
		if m.sampling.Size < m.sampling.asked {
			size = options.Get("max_runs")
		}
		if m.sampling.Size < least {
			size.Errorf("kriging with a %s trend needs at least %d runs, to have some to spare for its error; got %d", m.trend, least, m.sampling.Size)
		}
	}
	if m.enrich = max(0, min(m.enrich, m.maxRuns-m.sampling.Size)); m.sampling.Size <= maxKrigingRuns {
		size = options.Get("enrich")
	}
	if runs := m.sampling.Size + m.enrich; runs > maxKrigingRuns {
		size.Errorf("a kriging of %d runs needs %.3g GB of memory for each output, and the limit is %d runs; use fewer samples, or method: chaos",
			runs, 8e-9*float64(runs)*float64(runs), maxKrigingRuns)
	}
}

// Cost implements Method.
func (m *krigingFit) Cost() Cost {
	cost := Cost{Runs: m.sampling.Size + m.enrich, AtMost: m.enrich > 0 && m.target < 1, Detail: fmt.Sprintf("a sample of %d runs", m.sampling.Size)}
	if m.enrich > 0 {
		cost.Detail += fmt.Sprintf(", then %d where the surrogate is least sure, %d at a time", m.enrich, m.batch)
	}
	cost.Notes = cutNote(m.sampling.Size, m.sampling.asked)
	if axes := len(krigingAxes(m.problem.Inputs)); cost.Runs < 5*axes {
		cost.Notes = append(cost.Notes, fmt.Sprintf("%d runs are few for a kriging in %d inputs; ten for each input is usual", cost.Runs, axes))
	}
	return cost
}

// Run implements Method.
func (m *krigingFit) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	_, found, err := m.Fit(ctx, session)
	return found, err
}

// Fit implements Fitter.
func (m *krigingFit) Fit(ctx context.Context, session Session) (*Fitted, *result.Analysis, error) {
	found := &result.Analysis{Method: "kriging", State: result.Running, Warnings: []string{}, Confidence: m.confidence, Sampler: m.sampling.Kind}
	found.Warnings = append(found.Warnings, cutNote(m.sampling.Size, m.sampling.asked)...)
	r := &krigingRun{krigingFit: m, session: session, found: found, reader: m.newRowReader()}
	err := r.sample(ctx)
	if err == nil && m.enrich > 0 && r.withheld(new(result.Analysis)) == "" {
		err = r.enrichment(ctx)
	}
	reason := r.withheld(found)
	switch {
	case err != nil:
		return nil, found, err
	case reason != "":
		found.State, found.Reason = result.Inconclusive, reason
		return nil, found, nil
	}
	fitted, err := r.conclude(ctx)
	return fitted, found, err
}
