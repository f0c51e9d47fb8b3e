package main

import (
	"fmt"
	"math"
	"slices"

	"alea/internal/reference"
	"alea/internal/result"
)

const explainRepetitions = 200

func calibrateExplain(r *report) error {
	r.table("Explanations: median error of the worst input (and pooled coverage of 95% intervals, in per cent); targets 0.05 on the product, and 90",
		slices.Concat([]string{"case", "options", "runs"}, reference.ExplainedKinds)...)
	for _, c := range reference.ExplainedCases() {
		methods := []string{"subset, samples: 2000"}
		mostError := math.Inf(1)
		if c.Name == "product" {
			mostError = 0.05
			methods = append(methods, "particles", "importance, samples: 7000", "monte-carlo, samples: 200000")
		}
		for _, method := range methods {
			trials, err := analyses(c.Model, explainRepetitions, c.Options(method)+", explain: true")
			if err != nil {
				return err
			}
			runs := 0
			for _, found := range trials {
				runs += found.Runs
			}
			cells := []string{c.Name, showOptions(method), fmt.Sprint(runs / len(trials))}
			for _, kind := range reference.ExplainedKinds {
				cells = append(cells, explainCell(r, trials, kind, c.Truths[kind], mostError))
			}
			r.row(cells...)
		}
	}
	return nil
}

// explainCell counts a missing value as an endless error. The coverage is that of
// the intervals given, for the truths that can be told from 0 in four decimals.
func explainCell(r *report, trials []*result.Analysis, kind string, truths []float64, mostError float64) string {
	const leastCoverage = 90
	if truths == nil {
		return ""
	}
	var worst, given, covering float64
	for i, truth := range truths {
		errors := slices.Repeat([]float64{math.Inf(1)}, len(trials))
		for t, found := range trials {
			estimates := reference.Explained(found, kind)
			if estimates == nil || !estimates[i].Defined() {
				continue
			}
			errors[t] = math.Abs(estimates[i].Value - truth)
			if estimates[i].HasInterval() && truth > 5e-5 {
				if given++; estimates[i].Low <= truth && truth <= estimates[i].High {
					covering++
				}
			}
		}
		slices.Sort(errors)
		worst = max(worst, errors[len(errors)/2])
	}
	if given == 0 {
		return r.check(worst <= mostError, "%.3f", worst)
	}
	return r.check(worst <= mostError && 100*covering/given >= leastCoverage, "%.3f (%.0f)", worst, 100*covering/given)
}
