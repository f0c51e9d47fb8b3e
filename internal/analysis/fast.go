package analysis

import (
	"context"
	"fmt"
	"slices"

	"alea/internal/document"
	"alea/internal/estimators"
	"alea/internal/plan"
	"alea/internal/result"
)

const (
	defaultFASTSamples = 4096
	defaultHarmonics   = 4
	maxHarmonics       = 64
	// maxCurveLength bounds the transform, whose cost is quadratic.
	maxCurveLength = 1 << 15
)

// fast estimates first-order and total indices from the spectra of the outputs along curves.
type fast struct {
	heldStudy
	curves                plan.Curves
	replicates, harmonics int
}

func decodeFAST(options *document.Node, problem Problem) Method {
	f := &fast{heldStudy: heldStudy{common: decodeCommon(options, problem, "samples", "replicates", "harmonics"), method: "fast"}}
	f.harmonics = options.Get("harmonics").Int(defaultHarmonics, 2, maxHarmonics)
	varying, shortest := max(len(problem.Inputs.Varying()), 1), plan.ShortestCurve(f.harmonics)
	asked := options.Get("samples").Int(defaultFASTSamples, minSamples, maxSamples)
	size := min(asked, f.maxRuns/varying)
	f.notes = append(cutNote(size, asked), heavyTailNote(problem.Inputs, "truncate them")...)
	f.replicates = options.Get("replicates").Int(min(max(size/shortest, 2), defaultReplicates), 2, maxReplicates)
	switch length := size / f.replicates; {
	case length < shortest:
		options.Get("samples").Errorf("%d curves with %d harmonics need at least %d runs for each input, and samples and max_runs allow %d",
			f.replicates, f.harmonics, f.replicates*shortest, size)
	case length > maxCurveLength:
		options.Get("samples").Errorf("a curve has at most %d runs, and these would have %d; lower samples, or raise replicates", maxCurveLength, length)
	default:
		f.curves = plan.NewCurves(length, f.harmonics)
	}
	f.refuseDependence(options)
	if at := slices.IndexFunc(problem.Inputs.Inputs(), isSeed); at >= 0 {
		options.Get("method").Errorf("%s is a seed, whose effect has no frequency: fast would give it to the other inputs; use method: sobol or mckay", problem.Inputs.Names()[at])
	}
	f.check(options, f.Cost().Runs)
	return f
}

// Cost implements Method.
func (f *fast) Cost() Cost {
	return Cost{
		Runs:   f.replicates * f.replicateRuns(),
		Detail: fmt.Sprintf("%d curves of %d runs for each input", f.replicates, f.curves.Length),
		Notes:  f.notes,
	}
}

func (f *fast) replicateRuns() int { return len(f.problem.Inputs.Varying()) * f.curves.Length }

// Run implements Method.
func (f *fast) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	return f.hold(ctx, session, f.curves.Sample(f.problem.Seed, f.problem.Inputs), f.Cost().Runs, f.replicateRuns(), f.estimate)
}

func (f *fast) estimate(found *result.Analysis, held *heldSample) {
	found.Interval = estimators.Replicates
	held.open(found)
	if held.dropped() > 0 {
		found.Warnf("a spectrum needs whole curves, so each dropped run is bridged from its neighbours, and the intervals are widened by twice their share")
	}
	// What is bridged may hold any part of the variance.
	bridged := 2 * float64(held.dropped()) / float64(held.Rows)
	fourier := estimators.NewFourier(f.curves.Length, f.curves.Frequency, f.harmonics)
	for output, y := range held.y {
		first, total := fourier.Indices(estimators.Bridge(y, held.indices, held.Rows), len(held.x), f.confidence)
		for dimension := range held.x {
			name, o := held.input(dimension).Name, found.Outputs[output].Value
			o.First.Add(name, held.explained(output, estimators.Widen(first[dimension], bridged, bridged), reasonNoIndex))
			o.Total.Add(name, held.explained(output, estimators.Widen(total[dimension], bridged, bridged), reasonNoIndex))
		}
	}
}
