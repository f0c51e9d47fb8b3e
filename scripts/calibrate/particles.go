package main

import "alea/internal/reference"

func calibrateParticles(r *report) error {
	r.boundTable("Moving particles, 100 particles and 10 moves")
	for _, c := range reference.ProbabilityCases() {
		if _, err := r.boundRow(c, "particles", 0); err != nil {
			return err
		}
	}
	r.boundTable("Moving particles that mix badly, with 2 moves")
	for _, c := range []reference.ProbabilityCase{reference.FourBranches(), reference.FarTail()} {
		if _, err := r.boundRow(c, "particles, moves: 2", 0); err != nil {
			return err
		}
	}
	return nil
}
