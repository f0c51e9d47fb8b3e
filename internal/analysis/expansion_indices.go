package analysis

import (
	"fmt"
	"math"
	"slices"

	"alea/internal/document"
	"alea/internal/law"
	"alea/internal/result"
	"alea/internal/surrogate"
)

const reasonTied = "Sobol' indices need independent inputs; put those that depend on each other in one group, as in groups: {together: [a, b]}"

// expansionIndices reads moments and Sobol' indices off expansions whose variables
// are the varying inputs, in their order.
type expansionIndices struct {
	factors factors
	// tied marks the factors that depend on an input of another factor.
	tied []bool
	// partition is nil after an error in the options.
	partition *surrogate.Partition
}

// decodeExpansionIndices reads the options groups and order.
func decodeExpansionIndices(options *document.Node, inputs *law.Joint) expansionIndices {
	x := expansionIndices{factors: decodeFactors(options.Get("groups"), inputs)}
	x.tied = x.factors.tied(inputs)
	count, order := len(x.factors.names), options.Get("order").Int(1, 1, math.MaxInt)
	switch {
	case count == 0:
		options.Get("method").Errorf("an expansion needs an input that varies, and every input is constant")
	case surrogate.PartitionSize(count, order) > maxSets:
		options.Get("order").Errorf("order %d on %d inputs makes more than %d indices; lower the order, or use groups", order, count, maxSets)
	default:
		x.partition = surrogate.NewPartition(x.factors.ofVariables(inputs), order)
	}
	return x
}

// tiedNote says which indices make no sense, if any.
func (x expansionIndices) tiedNote() []string {
	var names []string
	for factor, name := range x.factors.names {
		if x.tied[factor] {
			names = append(names, name)
		}
	}
	if names == nil {
		return nil
	}
	return []string{fmt.Sprintf("no indices for %s: %s", listSome(names), reasonTied)}
}

// write adds an output of each name to found, with its expansion's mean, variance,
// sd and indices, and then the aggregated indices. None has an interval.
func (x expansionIndices) write(found *result.Analysis, names []string, expansions []surrogate.Expansion) {
	var sum surrogate.Variances
	var constants []string
	for i, expansion := range expansions {
		variances := x.partition.Variances(expansion)
		sum.Add(variances)
		output := &result.Output{
			Mean: new(result.Value(expansion.Mean())), Variance: new(result.Value(expansion.Variance())),
			SD: new(result.Value(variances.Unit * math.Sqrt(variances.Whole))),
		}
		output.Indices, output.Higher = x.name(plainIndices(variances))
		found.Outputs.Add(names[i], output)
		if !expansion.Varies() {
			constants = append(constants, names[i])
		}
	}
	found.Aggregated = new(result.Indices)
	*found.Aggregated, found.AggregatedHigher = x.name(plainIndices(sum))
	warnOfConstants(found, constants)
}

func plainIndices(variances surrogate.Variances) []result.Estimate {
	var estimates []result.Estimate
	for _, index := range variances.Indices() {
		estimate := result.Value(index)
		if variances.Whole == 0 {
			estimate.Reason = reasonConstant
		}
		estimates = append(estimates, estimate)
	}
	return estimates
}

// name keys indices that come in the order of surrogate.Variances.Indices. It
// withholds those of a tied factor.
func (x expansionIndices) name(indices []result.Estimate) (named result.Indices, higher result.Map[result.Estimate]) {
	unlessTied := func(index result.Estimate, factors ...int) result.Estimate {
		if slices.ContainsFunc(factors, func(factor int) bool { return x.tied[factor] }) {
			return result.Undefined(reasonTied)
		}
		return index
	}
	bySize := []*result.Map[result.Estimate]{&named.First, &named.Second, &named.Third, &higher}
	for set, key := range x.factors.setNames(x.partition.Sets) {
		bySize[min(len(x.partition.Sets[set]), len(bySize))-1].Add(key, unlessTied(indices[set], x.partition.Sets[set]...))
	}
	for factor, name := range x.factors.names {
		named.Total.Add(name, unlessTied(indices[len(x.partition.Sets)+factor], factor))
	}
	return named, higher
}
