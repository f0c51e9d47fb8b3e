package main

import (
	"fmt"
	"math"
	"slices"

	"alea/internal/reference"
	"alea/internal/result"
)

// An indexStudy is one analysis of a case, over many seeds.
type indexStudy struct {
	found []*result.Analysis
	// indices has the first-order and total ones of each seed, and moments the others.
	indices, moments []series
}

func studyIndices(c reference.IndexCase, seeds int, options string) (s indexStudy, err error) {
	if s.found, err = analyses(c.Model, seeds, options); err != nil {
		return s, err
	}
	truth := c.Truth()
	for _, found := range s.found {
		all := reference.Compare(found, truth)
		s.moments, s.indices = append(s.moments, all[:2]), append(s.indices, all[2:])
	}
	return s, nil
}

// covering leaves out the indices that come out exact, which could only flatter it.
func (s indexStudy) covering() float64 {
	return coverage(slices.DeleteFunc(slices.Concat(s.indices...), func(c reference.Comparison) bool { return c.Value == c.Truth }))
}

// coverageError is the standard error of the coverage, from its spread over the seeds.
func (s indexStudy) coverageError() float64 {
	var squares float64
	mean, seeds := coverage(slices.Concat(s.indices...)), float64(len(s.indices))
	for _, seed := range s.indices {
		squares += (coverage(seed) - mean) * (coverage(seed) - mean)
	}
	return math.Sqrt(squares / (seeds - 1) / seeds)
}

func (s indexStudy) coverageCell(r *report) string {
	return r.check(s.covering()+2*s.coverageError() >= 93, "%.1f ± %.1f", s.covering(), s.coverageError())
}

// momentCell is the coverage of the mean for 0, and of the variance for 1.
func (s indexStudy) momentCell(r *report, moment int) string {
	var estimates series
	for _, seed := range s.moments {
		estimates = append(estimates, seed[moment])
	}
	covered := coverage(estimates)
	return r.check(covered+2*math.Sqrt(93*7/float64(len(estimates))) >= 93, "%.0f", covered)
}

func (s indexStudy) median(of func(seed int) float64) float64 {
	values := make([]float64, len(s.found))
	for seed := range values {
		values[seed] = of(seed)
	}
	slices.Sort(values)
	return (values[len(values)/2] + values[(len(values)-1)/2]) / 2
}

func (s indexStudy) largestError(seed int) (largest float64) {
	for _, c := range s.indices[seed] {
		largest = max(largest, math.Abs(c.Value-c.Truth))
	}
	return largest
}

func calibrateChaos(r *report) error {
	r.table("`chaos`: medians over the seeds, and coverage of the 95% intervals in per cent, ± its standard error (target 93)",
		"case", "options", "seeds", "largest index error", "1 − Q²", "indices covered", "mean covered", "variance covered")
	for _, test := range []struct {
		reference.IndexCase
		options string
		seeds   int
		target  float64
	}{
		{reference.Ishigami(), "samples: 100", 100, 2e-4},
		{reference.Ishigami(), "samples: 40", 100, 1},
		{reference.Ishigami(), "samples: 400, fit: regression", 50, 1},
		{reference.Ishigami(), "samples: 1024, fit: projection", 50, 1},
		{reference.Ishigami(), "degree: 8, fit: projection", 50, 1},
		{reference.Beam(), "samples: 50", 50, 1},
		{reference.GFunction(), "samples: 200", 100, 1},
		{reference.Jump(), "samples: 200", 50, 1},
	} {
		s, err := studyIndices(test.IndexCase, test.seeds, "method: chaos, "+test.options)
		if err != nil {
			return err
		}
		largest := s.median(s.largestError)
		r.row(test.Name, showOptions(test.options), fmt.Sprint(test.seeds), r.check(largest <= test.target, "%.2g", largest),
			fmt.Sprintf("%.2g", s.median(func(seed int) float64 { return 1 - s.found[seed].Outputs[0].Value.Q2.Value })),
			s.coverageCell(r), s.momentCell(r, 0), s.momentCell(r, 1))
	}
	return nil
}

func calibrateAssist(r *report) error {
	r.table("`assist: chaos`: rms error of the indices (target: at most 1.1 times that without; 0.002 on Ishigami), and coverage of the 95% intervals in per cent, ± its standard error (target 93)",
		"case", "options", "seeds", "without", "with", "replicates assisted", "covered without", "covered with")
	for _, test := range []struct {
		reference.IndexCase
		options string
		seeds   int
		target  float64
	}{
		{reference.Ishigami(), "samples: 64", 100, 0.002},
		{reference.Ishigami(), "samples: 64, sampler: random", 40, 0.002},
		{reference.Beam(), "samples: 32", 60, 1},
		{reference.GFunction(), "samples: 64", 30, 1},
		{reference.Jump(), "samples: 64", 100, 1},
		{reference.Jump(), "samples: 512", 20, 1},
		{reference.HalfStep(), "samples: 128", 60, 1},
	} {
		plain, err := studyIndices(test.IndexCase, test.seeds, "method: sobol, "+test.options)
		if err != nil {
			return err
		}
		assisted, err := studyIndices(test.IndexCase, test.seeds, "method: sobol, assist: chaos, "+test.options)
		if err != nil {
			return err
		}
		var kept float64
		for _, found := range assisted.found {
			counts := found.Outputs[0].Value.Assisted
			kept += 100 * float64(counts.Kept) / float64(counts.Replicates*test.seeds)
		}
		before, after := rmsError(slices.Concat(plain.indices...)), rmsError(slices.Concat(assisted.indices...))
		r.row(test.Name, showOptions(test.options), fmt.Sprint(test.seeds), fmt.Sprintf("%.2g", before),
			r.check(after <= min(1.1*before, test.target), "%.2g (%.2f times)", after, after/before), fmt.Sprintf("%.0f%%", kept),
			fmt.Sprintf("%.1f", plain.covering()), assisted.coverageCell(r))
	}
	return nil
}
