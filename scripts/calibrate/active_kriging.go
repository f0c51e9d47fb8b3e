package main

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"alea/internal/reference"
	"alea/internal/result"
)

// calibrateActiveKriging measures the bound. An analysis takes a good part of a second,
// so each case has few seeds, and the last row pools them.
func calibrateActiveKriging(r *report) error {
	type study struct {
		reference.ProbabilityCase
		options string
		seeds   int
	}
	studies := []study{{reference.Product(), ", max_runs: 50", 200}, {reference.FourBranches(), ", max_runs: 100", 100}, {reference.Plane(), "", 10}}
	for _, c := range []reference.ProbabilityCase{reference.Parabola(), reference.Saddle(), reference.Decoy(), reference.Bar(), reference.FarTail(), reference.Grades()} {
		studies = append(studies, study{c, "", 50})
	}
	hard := []reference.ProbabilityCase{reference.Corner(), reference.UnequalRegions(), reference.Rounded(), reference.CrashingBranch(), reference.DeceptiveCases()[0]}
	for _, c := range slices.Concat(hard, reference.LearningCases()) {
		studies = append(studies, study{c, "", 12})
	}
	r.table(fmt.Sprintf("Active kriging: 95%% bounds, target %d%% of those given, within the sampling error", leastHeld),
		"case", "truth", "seeds", "runs", "concluded", "bound holds", "least that meets the target", "interval covers", "within 10%", "median bound / truth")
	var all learningTally
	for _, s := range studies {
		trials, err := analyses(s.Model, s.seeds, s.Options("active-kriging"+s.options))
		if err != nil {
			return fmt.Errorf("%s: %w", s.Name, err)
		}
		var own learningTally
		for _, found := range trials {
			own.add(found, s.Probability)
			all.add(found, s.Probability)
		}
		own.write(r, s.Name+s.options, fmt.Sprintf("%.1e", s.Probability))
	}
	all.write(r, "all", "")
	return nil
}

type learningTally struct {
	seeds, runs, held, covered, within int
	// bounds are those given, over the truth.
	bounds []float64
}

func (t *learningTally) add(found *result.Analysis, truth float64) {
	if t.seeds, t.runs = t.seeds+1, t.runs+found.Runs; found.State != result.Finished {
		return
	}
	t.bounds = append(t.bounds, found.Bound.Value/truth)
	for count, met := range map[*int]bool{
		&t.held:    truth <= found.Bound.Value,
		&t.covered: found.Probability.Low <= truth && truth <= found.Probability.High,
		&t.within:  math.Abs(found.Probability.Value/truth-1) <= 0.1,
	} {
		if met {
			*count++
		}
	}
}

func (t *learningTally) write(r *report, name, truth string) {
	// A bound that holds just as often as the target falls below least one time in twenty.
	least, median := 0, ""
	if given := len(t.bounds); given > 0 {
		for (distuv.Binomial{N: float64(given), P: leastHeld / 100.0}).CDF(float64(least)) < 0.05 {
			least++
		}
		median = fmt.Sprintf("%.2f", slices.Sorted(slices.Values(t.bounds))[given/2])
	}
	r.row(name, truth, fmt.Sprint(t.seeds), fmt.Sprint(t.runs/t.seeds), fmt.Sprint(len(t.bounds)),
		r.check(t.held >= least, "%d", t.held), fmt.Sprint(least), fmt.Sprint(t.covered), fmt.Sprint(t.within), median)
}
