package main

import "alea/internal/reference"

func calibrateMonteCarlo(r *report) error {
	r.boundTable("Monte Carlo, 10,000 samples")
	for _, c := range reference.ProbabilityCases() {
		if _, err := r.boundRow(c, "monte-carlo", 0); err != nil {
			return err
		}
	}
	r.boundTable("Monte Carlo, `stop: {cov: 0.2}`")
	for _, c := range reference.ProbabilityCases() {
		const rarest = 5e-4 // below it a repetition takes too long
		if c.Probability < rarest {
			continue
		}
		if _, err := r.boundRow(c, "monte-carlo, stop: {cov: 0.2}", 0); err != nil {
			return err
		}
	}
	return nil
}
