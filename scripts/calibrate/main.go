// Command calibrate repeats analyses on models whose answers are known, to check
// that their stated confidence is true. It prints Markdown tables, and exits
// with status 1 if a target is missed. Seeds are fixed, so the tables are too.
//
// Usage: go run ./scripts/calibrate [METHOD...]
package main

import (
	"fmt"
	"maps"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"alea/internal/reference"
	"alea/internal/result"
)

var calibrations = map[string]func(*report) error{
	"sobol":          calibrateSobol,
	"monte-carlo":    calibrateMonteCarlo,
	"importance":     calibrateImportance,
	"subset":         calibrateSubset,
	"particles":      calibrateParticles,
	"quantile":       calibrateQuantile,
	"morris":         calibrateMorris,
	"bifurcation":    calibrateBifurcation,
	"chaos":          calibrateChaos,
	"assist":         calibrateAssist,
	"active-kriging": calibrateActiveKriging,
	"surrogate":      calibrateSurrogate,
	"multilevel":     calibrateMultilevel,
	"moments":        calibrateMoments,
	"correlation":    calibrateCorrelation,
	"first-order":    calibrateFirstOrder,
	"quadrature":     calibrateQuadrature,
	"taylor":         calibrateTaylor,
	"explain":        calibrateExplain,
	"hard-events":    calibrateHardEvents,
}

func main() {
	known := slices.Sorted(maps.Keys(calibrations))
	names := os.Args[1:]
	if len(names) == 0 {
		names = known
	}
	for _, name := range names {
		if calibrations[name] == nil {
			fmt.Fprintf(os.Stderr, "unknown method %q; known: %s\n", name, strings.Join(known, ", "))
			os.Exit(2)
		}
	}
	debug.SetGCPercent(800) // the heap is small, and trials make much garbage
	r := &report{out: os.Stdout}
	for _, name := range names {
		if err := calibrations[name](r); err != nil {
			fmt.Fprintf(os.Stderr, "%s: %v\n", name, err)
			os.Exit(1)
		}
	}
	if r.missed > 0 {
		fmt.Fprintf(os.Stderr, "targets missed: %d\n", r.missed)
		os.Exit(1)
	}
}

// repeat returns the outcomes of a trial for the seeds from 1 to count.
func repeat[T any](count int, trial func(seed int) (T, error)) ([]T, error) {
	outcomes := make([]T, count)
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range outcomes {
		group.Go(func() (err error) {
			outcomes[i], err = trial(i + 1)
			return err
		})
	}
	return outcomes, group.Wait()
}

// analyses repeats an analysis of a model for the seeds from 1 to count.
func analyses(model reference.Model, count int, options string) ([]*result.Analysis, error) {
	return repeat(count, func(seed int) (*result.Analysis, error) {
		return model.Analyse(seed, options, reference.Checkpoints(nil))
	})
}

// firstOutput runs a method, and returns what it found for the first output.
func firstOutput(model reference.Model, seed int, options string) (*result.Output, error) {
	found, err := model.Analyse(seed, options, reference.Checkpoints(nil))
	if err != nil {
		return nil, err
	}
	if found.State != result.Finished {
		return nil, fmt.Errorf("%s, seed %d: %s", options, seed, found.Reason)
	}
	return found.Outputs[0].Value, nil
}
