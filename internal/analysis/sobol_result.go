package analysis

import (
	"cmp"
	"fmt"
	"slices"

	"alea/internal/estimators"
	"alea/internal/result"
)

// conditions returns the result without its estimates, and why they must be
// withheld, if they must.
func (r *sobolRun) conditions(planned int) (found *result.Analysis, withheld string) {
	found = &result.Analysis{
		Method: "sobol", State: result.Finished, Warnings: append([]string{}, r.notes...),
		Confidence: r.confidence, Sampler: r.sampling.Kind, Estimator: r.estimator.Name, Interval: r.scheme.Kind,
	}
	if r.assist != nil {
		found.Assist = chaosAssist
	}
	return found, r.reader.account(found, r.design.Runs, planned, r.maxFailed)
}

// estimate returns what the rows read so far show, out of those planned, and
// whether the stopping test is settled. That ignores max_failed, so that raising
// it never calls for another run.
func (r *sobolRun) estimate(planned int, help assistance) (found *result.Analysis, settled bool) {
	found, withheld := r.conditions(planned)
	if r.reader.complete() < minSamples {
		if r.reader.Rows == planned {
			found.Reason = withheld
		}
		return found, true
	}
	outputs, aggregated := cmp.Or(help.sums, r.sums).Estimate(r.estimator, r.confidence)
	help.widen(outputs, &aggregated)
	settled = !slices.ContainsFunc(outputs, func(output estimators.SobolOutput) bool {
		return !output.Constant && (!r.narrow(output.Indices) || !r.narrow(aggregated))
	})
	if found.Reason = withheld; withheld == "" {
		r.report(found, outputs, aggregated)
		help.report(found)
	}
	return found, settled
}

func (s *sobol) narrow(indices estimators.Indices) bool {
	return !slices.ContainsFunc(slices.Concat(indices.Pure, indices.Total), func(index result.Estimate) bool {
		return !index.HasInterval() || index.High-index.Low >= s.stopWidth
	})
}

func (s *sobol) capWarning() string {
	limit := "samples"
	if s.sampling.Size < s.sampling.asked {
		limit = "max_runs"
	}
	return fmt.Sprintf("some intervals are still wider than the stop width %g at %d samples, the most that %s allows; raise it to go on",
		s.stopWidth, s.sampling.Size, limit)
}

func (r *sobolRun) report(found *result.Analysis, outputs []estimators.SobolOutput, aggregated estimators.Indices) {
	setNames := r.factors.setNames(r.design.Sets)
	var constants []string
	for i, name := range r.reader.Shape.Components() {
		output := outputs[i]
		if output.Constant {
			constants = append(constants, name)
		}
		found.Outputs.Add(name, &result.Output{
			Mean: new(output.Mean), Variance: new(output.Variance),
			Indices: r.name(output.Indices, setNames, output.Constant),
		})
	}
	found.Aggregated = new(r.name(aggregated, setNames, len(constants) == len(outputs)))
	warnOfConstants(found, constants)
}

// name keys indices by their factors, and explains those that are missing.
func (s *sobol) name(indices estimators.Indices, setNames []string, constant bool) result.Indices {
	explain := func(index result.Estimate) result.Estimate {
		switch {
		case constant:
			index.Reason = reasonConstant
		case !index.Defined():
			index.Reason = reasonNoIndex
		case !index.HasInterval():
			index.Reason = reasonNoWidth
		}
		return index
	}
	var named result.Indices
	bySize := []*result.Map[result.Estimate]{&named.First, &named.Second, &named.Third}
	for set, index := range indices.Pure {
		bySize[len(s.design.Sets[set])-1].Add(setNames[set], explain(index))
	}
	for factor, index := range indices.Total {
		named.Total.Add(setNames[factor], explain(index))
	}
	return named
}
