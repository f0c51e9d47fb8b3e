package analysis

import (
	"fmt"

	"alea/internal/document"
	"alea/internal/estimators"
	"alea/internal/plan"
)

// fewMomentRows is the sample under which an interval cannot be vouched for.
const fewMomentRows = 30

// moments estimates the mean, the variance and the standard deviation of the outputs.
type moments struct {
	common
	// sampling counts runs, and not the pairs or the cycles that a reduction makes of them.
	sampling  sampling
	reduction reduction
	// The sampling ends once every mean has an interval narrower than stopWidth, or a
	// relative standard error under stopCov.
	stopWidth, stopCov float64
	notes              []string
}

func decodeMoments(options *document.Node, problem Problem) Method {
	m := &moments{common: decodeCommon(options, problem, "samples", "sampler", "replicates", "reduction", "stop")}
	m.reduction = decodeReduction(options.Get("reduction"), problem)
	m.notes = heavyTailNote(problem.Inputs, "truncate them or use method: quantile")
	kind := plan.Sobol
	if m.reduction.kind != "" {
		kind = plan.Random
	}
	m.sampling = decodeSamplingOr(kind, options, problem, m.maxRuns, 1)
	if stop := options.Get("stop").Keys("width", "cov"); stop.IsMapping() && m.sampling.stops {
		m.stopWidth, m.stopCov = stop.Get("width").Positive(0), stop.Get("cov").Between(0, 0, 1)
		if len(stop.Entries()) == 0 || !stop.Failed() && m.stopWidth == 0 && m.stopCov == 0 {
			stop.Errorf("stop needs the width of the mean's interval, as in {width: 0.01}, or its relative standard error, as in {cov: 0.01}")
		}
	}
	if m.reduction.kind == reduceStratified && m.sampling.Kind != plan.Random {
		options.Get("sampler").Errorf("sampler %s stratifies every input already; leave out either sampler or reduction", m.sampling.Kind)
	}
	if least := m.reduction.leastRuns(); m.sampling.Size < least && !options.Failed() {
		options.Get("samples").Errorf("this reduction needs at least %d runs, and samples and max_runs allow %d", least, m.sampling.Size)
	}
	return m
}

// rows is the sampling of the independent units: runs, pairs or cycles.
func (m *moments) rows() sampling {
	rows := m.sampling
	rows.Size = (rows.Size - m.reduction.pilotRuns()) / m.reduction.rowRuns()
	rows.asked = (rows.asked - m.reduction.pilotRuns()) / m.reduction.rowRuns()
	return rows
}

// Cost implements Method.
func (m *moments) Cost() Cost {
	rows, r := m.rows(), m.reduction
	cost := Cost{Runs: r.pilotRuns() + rows.Size*r.rowRuns(), AtMost: rows.stops, Detail: "a plain sample", Notes: rows.notes()}
	switch {
	case r.kind == reduceAntithetic:
		cost.Detail = fmt.Sprintf("%d mirrored pairs", rows.Size)
	case r.neyman:
		cost.Detail = fmt.Sprintf("%d strata, after a pilot of %d runs", r.count(), r.pilotRuns())
	case r.kind == reduceStratified:
		cost.Detail = fmt.Sprintf("%d in each of %d strata", rows.Size, r.count())
	case r.kind == reduceImportance:
		cost.Detail = "drawn from other laws"
	}
	if !rows.stops && rows.Size < rows.asked {
		cost.Notes = m.sampling.notes() // in runs, as samples is
	}
	cost.Notes = append(cost.Notes, m.notes...)
	if cost.Runs < fewMomentRows {
		cost.Notes = append(cost.Notes, fmt.Sprintf("%d runs are too few points to show a skewed output, so the intervals may be too narrow", cost.Runs))
	}
	return cost
}

var plainDraw = estimators.Draw{Mass: 1, Weight: 1}

func momentSpec(sampler plan.Sampler, plain bool) estimators.MomentSpec {
	spec := estimators.MomentSpec{Plain: plain}
	if sampler.Kind != plan.Random {
		spec.Replicates = sampler.Replicates
	}
	return spec
}
