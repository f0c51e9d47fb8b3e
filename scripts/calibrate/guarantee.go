package main

import (
	"fmt"
	"math"
	"slices"

	"alea/internal/reference"
	"alea/internal/result"
)

const (
	guaranteeRepetitions = 2000
	// leastHeld is how often a 95% bound must hold, in per cent.
	leastHeld = 93
)

// boundFigures sum up the repetitions of a sampled probability. Shares are in
// per cent of all of them, so one that is inconclusive counts as a miss.
type boundFigures struct {
	upperHeld, lowerHeld, covered, inconclusive float64
	// medianBound, mean and rmsError are relative to the truth.
	medianBound, mean, rmsError float64
	runs                        float64
}

// measureBound repeats a method, as in "subset, samples: 500", on a case.
func measureBound(c reference.ProbabilityCase, method string, seeds int) (boundFigures, error) {
	trials, err := analyses(c.Model, seeds, c.Options(method))
	if err != nil {
		return boundFigures{}, err
	}
	var f boundFigures
	var bounds []float64
	count := func(share *float64, met bool) {
		if met {
			*share += 100 / float64(len(trials))
		}
	}
	for _, found := range trials {
		f.runs += float64(found.Runs) / float64(len(trials))
		if count(&f.inconclusive, found.State != result.Finished); found.State != result.Finished {
			continue
		}
		count(&f.upperHeld, c.Probability <= found.Bound.Value)
		count(&f.lowerHeld, c.Probability >= found.LowerBound.Value)
		count(&f.covered, found.Probability.Low <= c.Probability && c.Probability <= found.Probability.High)
		bounds = append(bounds, found.Bound.Value/c.Probability)
		ratio := found.Probability.Value / c.Probability
		f.mean += ratio
		f.rmsError += (ratio - 1) * (ratio - 1)
	}
	if finished := float64(len(bounds)); finished > 0 {
		slices.Sort(bounds)
		f.medianBound, f.mean, f.rmsError = bounds[len(bounds)/2], f.mean/finished, math.Sqrt(f.rmsError/finished)
	}
	return f, nil
}

// boundTable opens a table for boundRow.
func (r *report) boundTable(title string) {
	r.table(fmt.Sprintf("%s: 95%% bounds over %d seeds, target %d%%", title, guaranteeRepetitions, leastHeld),
		"case", "truth", "runs", "bound holds", "lower bound holds", "interval covers", "median bound / truth", "mean / truth", "relative rms error")
}

// boundRow measures a method on a case. The median bound may be at most widest
// times the truth, unless widest is 0.
func (r *report) boundRow(c reference.ProbabilityCase, method string, widest float64) (boundFigures, error) {
	f, err := measureBound(c, method, guaranteeRepetitions)
	if err != nil {
		return f, fmt.Errorf("%s: %w", c.Name, err)
	}
	name := c.Name
	if f.inconclusive > 0 {
		name += fmt.Sprintf(" (%.2f%% inconclusive)", f.inconclusive)
	}
	r.row(name, fmt.Sprintf("%.2e", c.Probability), fmt.Sprintf("%.0f", f.runs),
		r.check(f.upperHeld >= leastHeld, "%.1f", f.upperHeld), r.check(f.lowerHeld >= leastHeld, "%.1f", f.lowerHeld),
		fmt.Sprintf("%.1f", f.covered), r.check(widest == 0 || f.medianBound <= widest, "%.2f", f.medianBound),
		fmt.Sprintf("%.2f", f.mean), fmt.Sprintf("%.2f", f.rmsError))
	return f, nil
}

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
