package analysis

import (
	"fmt"
	"slices"
	"strings"

	"alea/internal/document"
	"alea/internal/estimators"
	"alea/internal/plan"
	"alea/internal/random"
)

// Limits on a Sobol' analysis, far above real use.
const (
	maxRowRuns = 20_000
	maxSets    = 100_000
	// maxIndices bounds the sets times the outputs, known only from the first runs.
	maxIndices = 2_000_000
)

// fewSobolRows is the sample under which 95% intervals may cover less than 90% of the time.
const fewSobolRows = 32

// rankEstimator needs no design: any plain sample will do.
const rankEstimator = "rank"

// sobol estimates Sobol' indices by the pick-freeze method.
type sobol struct {
	common
	sampling  sampling
	factors   factors
	design    *plan.PickFreeze
	estimator estimators.Estimator
	scheme    estimators.Scheme
	// stopWidth ends the sampling once every index has a narrower interval.
	stopWidth float64
	// assist is nil without that option.
	assist *assist
	notes  []string
}

func decodeSobol(options *document.Node, problem Problem) Method {
	if strings.EqualFold(options.Get("estimator").Text(""), rankEstimator) {
		return decodeRanks(options, problem)
	}
	s := &sobol{common: decodeCommon(options, problem,
		"samples", "sampler", "replicates", "estimator", "interval", "order", "groups", "stop", "layout", "assist")}
	s.factors = decodeFactors(options.Get("groups"), problem.Inputs)
	s.estimator = decodeEstimator(options.Get("estimator"))
	if stop := options.Get("stop").Keys("width"); stop.IsMapping() {
		s.stopWidth = stop.Require("width").Positive(0)
	}
	order := options.Get("order").Int(1, 1, 3)
	sound := s.checkFactors(options, order)
	switch {
	case problem.given == nil && options.Get("layout").Present():
		options.Get("layout").KeyErrorf("layout says how a table of given runs is ordered; name that table, as in data: runs.csv")
	case problem.given == nil && sound:
		s.sampling = decodeSampling(options, problem, s.maxRuns, s.outline(order).Runs)
	case sound && !s.findDesign(options, order):
		return decodeRanks(options, problem)
	}
	if s.sampling.Kind == "" {
		return s
	}
	s.scheme = decodeScheme(options.Get("interval"), s.sampling.Sampler)
	if varying := len(problem.Inputs.Varying()); s.sampling.Kind == plan.Sobol && 2*varying > random.SobolDimensions {
		options.Get("sampler").Errorf("Sobol' points serve at most %d inputs, and there are %d; use sampler: lhs or random",
			random.SobolDimensions/2, varying)
	}
	if !options.Failed() {
		s.design = plan.NewPickFreeze(s.sampling.Sampler, problem.Inputs, s.factors.inputs, order)
		s.assist = s.decodeAssist(options)
	}
	s.notes = append(s.sampling.notes(), heavyTailNote(problem.Inputs, "truncate them")...)
	if s.sampling.Size < fewSobolRows {
		s.notes = append(s.notes, fmt.Sprintf("with fewer than %d samples, the intervals are often too narrow", fewSobolRows))
	}
	return s
}

// outline is the design without its sampler, whose size depends on the runs of a row.
func (s *sobol) outline(order int) *plan.PickFreeze {
	return plan.NewPickFreeze(plan.Sampler{Kind: plan.Random}, s.problem.Inputs, s.factors.inputs, order)
}

// findDesign takes the rows from the given runs. It returns false if they are no
// design and the options ask for none, so that ranks may serve.
func (s *sobol) findDesign(options *document.Node, order int) bool {
	data, layout := s.problem.given, options.Get("layout")
	search := designSearch{data, s.problem.Inputs, s.outline(order)}
	switch sampler, found := search.find(layout); {
	case found:
		s.sampling = givenSampling(sampler, s.problem, data.size(options, minSamples))
	case layout.Present():
		layout.Errorf("%s is not a design in this layout: %s", data.Name, search.whyNot(layout.OneOf(layouts[0], layouts...), s.outline(1)))
	case slices.ContainsFunc([]string{"estimator", "order", "groups", "assist"}, func(key string) bool { return options.Get(key).Present() }):
		data.option.Errorf("%s holds no design for these indices; give layout: openturns, salib or dakota to learn where it differs from one, or estimator: %s for a plain sample",
			data.Name, rankEstimator)
	default:
		return false
	}
	return true
}

// checkFactors reports whether the factors can have indices up to that order.
func (s *sobol) checkFactors(options *document.Node, order int) bool {
	count, split := len(s.factors.names), strings.Join(s.factors.splitBlock(s.problem.Inputs), ", ")
	sets, rowRuns := plan.PickFreezeSize(count, order)
	switch {
	case count == 0:
		options.Get("method").Errorf("Sobol' indices need an input that varies, and every input is constant")
	case split != "":
		options.Get("groups").Errorf("Sobol' indices need independent inputs, but %s depend on each other; put them in one group, as in groups: {together: [%s]}",
			split, split)
	case rowRuns > maxRowRuns || sets > maxSets:
		options.Get("order").Errorf("order %d on %d inputs makes %d indices from %d runs a row, and the limits are %d and %d; lower the order, or use groups",
			order, count, sets, rowRuns, maxSets, maxRowRuns)
	default:
		return true
	}
	return false
}

func decodeEstimator(option *document.Node) estimators.Estimator {
	var names []string
	for _, estimator := range estimators.Estimators {
		names = append(names, estimator.Name)
	}
	// The last name is only listed: decodeSobol has dealt with it.
	return estimators.Estimators[max(0, slices.Index(names, option.OneOf(names[0], append(names, rankEstimator)...)))]
}

func decodeScheme(option *document.Node, sampler plan.Sampler) estimators.Scheme {
	kind := estimators.Replicates
	if sampler.Kind == plan.Random {
		kind = estimators.Delta
	}
	kind = option.OneOf(kind, estimators.Replicates, estimators.Delta, estimators.Bootstrap)
	if kind != estimators.Replicates && sampler.Kind != plan.Random {
		option.Errorf("interval %s needs independent rows, which sampler %s does not give; use interval: replicates, or sampler: random",
			kind, sampler.Kind)
	}
	return estimators.Scheme{Kind: kind, Replicates: sampler.Replicates, Key: random.NewKey(sampler.Seed, "bootstrap")}
}

// Cost implements Method.
func (s *sobol) Cost() Cost {
	cost := Cost{
		Runs: s.sampling.Size * s.design.Runs, AtMost: s.sampling.stops,
		Detail: fmt.Sprintf("%d rows of %d runs", s.sampling.Size, s.design.Runs), Notes: slices.Clone(s.notes),
	}
	if s.assist == nil && s.design.Factors > 1 {
		cost.Notes = append(cost.Notes, "for a smooth model, assist: chaos gives the same precision from far fewer samples")
	}
	return cost
}
