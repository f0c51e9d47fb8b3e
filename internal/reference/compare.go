package reference

import (
	"math"

	"alea/internal/result"
)

// Comparison is an estimate beside its true value.
type Comparison struct {
	// Output is empty for an aggregated index. Kind is mean, variance, first,
	// total, second or third, and Inputs is the key of an index.
	Output, Kind, Inputs string
	result.Estimate
	Truth float64
}

// Covers reports whether the interval holds the true value.
func (c Comparison) Covers() bool { return c.Low <= c.Truth && c.Truth <= c.High }

// Compare pairs each estimate with its true value. The aggregated indices of a
// single output, which repeat its own, are left out.
func Compare(found, truth *result.Analysis) []Comparison {
	var comparisons []Comparison
	compareIndices := func(output string, found, truth result.Indices) {
		for _, kind := range []struct {
			name         string
			found, truth result.Map[result.Estimate]
		}{
			{"first", found.First, truth.First}, {"total", found.Total, truth.Total},
			{"second", found.Second, truth.Second}, {"third", found.Third, truth.Third},
		} {
			for _, index := range kind.found {
				exact, known := kind.truth.Get(index.Name)
				if !known {
					exact.Value = math.NaN()
				}
				comparisons = append(comparisons, Comparison{output, kind.name, index.Name, index.Value, exact.Value})
			}
		}
	}
	for _, output := range found.Outputs {
		exact, _ := truth.Outputs.Get(output.Name)
		comparisons = append(comparisons,
			Comparison{output.Name, "mean", "", *output.Value.Mean, exact.Mean.Value},
			Comparison{output.Name, "variance", "", *output.Value.Variance, exact.Variance.Value})
		compareIndices(output.Name, output.Value.Indices, exact.Indices)
	}
	if len(found.Outputs) > 1 {
		compareIndices("", *found.Aggregated, *truth.Aggregated)
	}
	return comparisons
}

// CompareIndices pairs the first-order and total indices of the first output with their true values.
func (c IndexCase) CompareIndices(found *result.Output) (comparisons []Comparison) {
	truth, _ := c.indices(0)
	for i, index := range found.First {
		comparisons = append(comparisons, Comparison{"y", "first", index.Name, index.Value, truth.First[i].Value.Value})
	}
	for i, index := range found.Total {
		comparisons = append(comparisons, Comparison{"y", "total", index.Name, index.Value, truth.Total[i].Value.Value})
	}
	return comparisons
}
