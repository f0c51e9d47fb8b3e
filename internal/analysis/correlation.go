package analysis

import (
	"context"
	"fmt"

	"alea/internal/document"
	"alea/internal/estimators"
	"alea/internal/result"
)

const (
	maxCorrelatedInputs = 500
	// lowR2 is the share of the variance under which a fit does not rank the inputs.
	lowR2 = 0.7
	// The result keeps so much of the sample for plots.
	scatterPoints, scatterColumns = 200, 50
)

// correlation regresses the outputs on the inputs, by value and by rank.
type correlation struct {
	heldStudy
	sampling sampling
}

func decodeCorrelation(options *document.Node, problem Problem) Method {
	c := &correlation{heldStudy: heldStudy{common: decodeCommon(options, problem, "samples", "sampler", "replicates"), method: "correlation"}}
	c.sampling = decodeSampling(options, problem, c.maxRuns, 1)
	switch varying := len(problem.Inputs.Varying()); {
	case varying > maxCorrelatedInputs:
		options.Get("method").Errorf("correlation takes at most %d inputs, and there are %d; screen them first, with morris or bifurcation", maxCorrelatedInputs, varying)
	case c.sampling.Size < c.least():
		options.Get("samples").Errorf("a regression on %d inputs needs at least %d runs, and there are %d", varying, c.least(), c.sampling.Size)
	}
	c.check(options, c.sampling.Size)
	c.notes = append(c.sampling.notes(), heavyTailNote(problem.Inputs, "truncate them or go by spearman, srrc and prcc")...)
	if runs, varying := c.sampling.Size, len(problem.Inputs.Varying()); runs < 3*varying {
		c.notes = append(c.notes, fmt.Sprintf("%d runs are too few points for %d inputs: even noise would fit with an R² of %.2f",
			runs, varying, float64(varying)/float64(runs-1)))
	}
	return c
}

// least leaves a fit some freedom.
func (c *correlation) least() int { return len(c.problem.Inputs.Varying()) + 4 }

// Cost implements Method.
func (c *correlation) Cost() Cost {
	return Cost{Runs: c.sampling.Size, Detail: "a plain sample", Notes: c.notes}
}

// Run implements Method.
func (c *correlation) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	return c.hold(ctx, session, c.sampling.A(c.problem.Inputs), c.sampling.Size, c.least(), c.estimate)
}

func (c *correlation) estimate(found *result.Analysis, held *heldSample) {
	const costlyFit = 1e7
	count := jackknifeGroups
	if len(held.indices)*len(held.x)*len(held.x) > costlyFit {
		count /= 2
	}
	groups := held.grouping(found, c.sampling.Sampler, count)
	// Ranks come first: a shift would merge values that span many decades.
	byRank := estimators.FitLinear(held.x, held.y, true, groups, c.confidence)
	scatters := scatterOf(held.y)
	for dimension, values := range scatterOf(held.x) {
		found.ScatterInputs.Add(held.input(dimension).Name, values)
	}
	held.open(found)
	for _, x := range held.x {
		estimators.Normalise(x)
	}
	for output, byValue := range estimators.FitLinear(held.x, held.y, false, groups, c.confidence) {
		o := found.Outputs[output].Value
		o.Pearson, o.SRC, o.PCC, o.R2 = held.nameFit(output, byValue)
		o.Spearman, o.SRRC, o.PRCC, o.RankR2 = held.nameFit(output, byRank[output])
		if output < len(scatters) {
			o.Scatter = scatters[output]
		}
	}
	c.warn(found)
}

// scatterOf takes a few rows of the first columns, from all along the sample.
func scatterOf(columns [][]float64) (some [][]float64) {
	for _, column := range columns[:min(len(columns), scatterColumns)] {
		some = append(some, spreadOut(column, scatterPoints))
	}
	return some
}

const reasonCollinear = "some inputs are linear functions of others in this sample, so no regression tells them apart"

func (s *heldSample) nameFit(output int, fit estimators.LinearFit) (plain, standardised, partial result.Map[result.Estimate], r2 *result.Estimate) {
	for dimension := range s.x {
		name, reason := s.input(dimension).Name, "the other inputs leave nothing of the output to explain"
		switch {
		case !fit.Correlation[dimension].Defined():
			reason = "the input does not vary in this sample"
		case !fit.R2.Defined():
			reason = reasonCollinear
		}
		plain.Add(name, s.explained(output, fit.Correlation[dimension], reason))
		standardised.Add(name, s.explained(output, fit.Standardised[dimension], reason))
		partial.Add(name, s.explained(output, fit.Partial[dimension], reason))
	}
	return plain, standardised, partial, new(s.explained(output, fit.R2, reasonCollinear))
}

// warn names the assumptions that fail.
func (c *correlation) warn(found *result.Analysis) {
	var curved, tangled, bent, collinear, unordered []string
	for _, entry := range found.Outputs {
		switch linear, monotone := entry.Value.R2, entry.Value.RankR2; {
		case linear.Reason == reasonCollinear || monotone.Reason == reasonCollinear:
			collinear = append(collinear, entry.Name)
		case linear.Value < lowR2 && monotone.Value < lowR2:
			tangled = append(tangled, entry.Name)
		case linear.Value < lowR2:
			curved = append(curved, entry.Name)
		case monotone.Value < lowR2:
			bent = append(bent, entry.Name)
		}
	}
	for _, input := range c.problem.Inputs.Inputs() {
		if input.Law != nil && len(input.Labels) > 2 {
			unordered = append(unordered, input.Name)
		}
	}
	low := fmt.Sprintf("R² is below %g for %%s", lowR2)
	warnOf(found, tangled, low+", on values and on ranks: the model is neither linear nor monotone, so an input with small coefficients may still matter; use method: sobol")
	warnOf(found, curved, low+": the model is not linear, so go by spearman, srrc and prcc")
	warnOf(found, bent, low+" on ranks: go by pearson, src and pcc")
	warnOf(found, collinear, "a regression is missing for %s: "+reasonCollinear)
	warnOf(found, unordered, "the words of %s count as 0, 1, 2, ... in the order of the file, so their coefficients mean something only if that order does")
	if names := c.dependentNames(); names != "" {
		found.Warnings = append(found.Warnings, names+" are not independent: pearson and spearman include what each tells of the others, and the squares of src are no shares of the variance")
	}
}
