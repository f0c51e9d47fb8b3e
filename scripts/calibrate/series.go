package main

import (
	"math"

	"alea/internal/reference"
)

const (
	coverageSeeds  = 2000
	coverageTarget = 0.93
)

// series is one estimate over all the repetitions.
type series []reference.Comparison

// overSeeds returns the series of each estimate that a trial makes.
func overSeeds(trial func(seed int) ([]reference.Comparison, error)) ([]series, error) {
	trials, err := repeat(coverageSeeds, trial)
	if err != nil {
		return nil, err
	}
	all := make([]series, len(trials[0]))
	for _, comparisons := range trials {
		for i, comparison := range comparisons {
			all[i] = append(all[i], comparison)
		}
	}
	return all, nil
}

func average(s series, of func(reference.Comparison) float64) float64 {
	var sum float64
	for _, c := range s {
		sum += of(c)
	}
	return sum / float64(len(s))
}

func rmsError(s series) float64 {
	return math.Sqrt(average(s, func(c reference.Comparison) float64 { return (c.Value - c.Truth) * (c.Value - c.Truth) }))
}

// coverage is in per cent. A missing interval counts as a miss.
func coverage(s series) float64 {
	return average(s, func(c reference.Comparison) float64 {
		if c.Covers() {
			return 100
		}
		return 0
	})
}

// heldShare is how often the intervals hold the truth.
func heldShare(s series) float64 {
	held := 0
	for _, c := range s {
		if c.Covers() {
			held++
		}
	}
	return float64(held) / float64(len(s))
}

// widthRatio is the intervals' mean width, over that which a normal error of the true size would need.
func widthRatio(s series) float64 {
	return average(s, func(c reference.Comparison) float64 { return c.High - c.Low }) / (2 * 1.96 * rmsError(s))
}
