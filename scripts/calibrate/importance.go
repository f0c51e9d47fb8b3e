package main

import "alea/internal/reference"

// calibrateImportance measures the bound with both searches.
func calibrateImportance(r *report) error {
	for _, table := range []struct {
		title, method string
	}{
		{"Importance sampling", "importance"},
		{"Importance sampling, 200 samples by cross-entropy", "importance, samples: 200, around: cross-entropy"},
	} {
		r.boundTable(table.title)
		for _, c := range reference.ProbabilityCases() {
			if _, err := r.boundRow(c, table.method, 0); err != nil {
				return err
			}
		}
	}
	return nil
}
