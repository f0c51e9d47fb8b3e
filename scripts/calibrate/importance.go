package main

import "alea/internal/reference"

// calibrateImportance measures the bound with both searches, and on events that
// are made to mislead them.
func calibrateImportance(r *report) error {
	for _, table := range []struct {
		title, method string
		cases         []reference.ProbabilityCase
	}{
		{"Importance sampling", "importance", reference.ProbabilityCases()},
		{"Importance sampling, 200 samples by cross-entropy", "importance, samples: 200, around: cross-entropy", reference.ProbabilityCases()},
		{"Importance sampling on awkward events", "importance", reference.AwkwardCases()},
	} {
		r.boundTable(table.title)
		for _, c := range table.cases {
			if _, err := r.boundRow(c, table.method, 0); err != nil {
				return err
			}
		}
	}
	return nil
}
