package analysis

import (
	"context"
	"errors"
	"fmt"

	"alea/internal/law"
	"alea/internal/plan"
	"alea/internal/result"
	"alea/internal/run"
	"alea/internal/surrogate"
)

// chaosRuns are complete runs, with their selected outputs.
type chaosRuns struct{ points, outputs run.Matrix }

// Run implements Method.
func (c *chaos) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	_, found, err := c.Fit(ctx, session)
	return found, err
}

// Fit implements Fitter.
func (c *chaos) Fit(ctx context.Context, session Session) (*Fitted, *result.Analysis, error) {
	found := &result.Analysis{
		Method: "chaos", State: result.Running, Warnings: append([]string{}, c.notes...),
		Confidence: c.confidence, Sampler: c.sampling.Kind, Estimator: c.search.Method, Interval: "bootstrap",
	}
	if c.grid != nil {
		found.Confidence, found.Sampler, found.Interval = 0, c.gridKind, "test-error"
	}
	reader := new(c.newRowReader())
	session.Expect(c.runs + c.test)
	fitted, test, err := c.evaluate(ctx, session, reader)
	if errors.Is(err, errTooManyValues) {
		found.State = result.Inconclusive
		found.Reason = fmt.Sprintf("%d output components pass the limits of %d values and %d indices or terms; select some with outputs, or lower samples or order",
			reader.Shape.Width(), maxGridValues, maxIndices)
		return nil, found, nil
	}
	withheld := reader.account(found, 1, c.runs+c.test, c.maxFailed)
	found.Samples = fitted.points.Rows
	switch {
	case err != nil:
		return nil, found, err
	case c.grid != nil && found.Samples < c.runs:
		withheld = reader.whyUnusable("a grid needs every one of its points, whatever max_failed") + "; mend the runs, or use fit: lars"
	case withheld == "" && found.Samples < c.leastRuns():
		withheld = fmt.Sprintf("only %d runs are complete, and this fit needs %d; mend the runs, or raise samples", found.Samples, c.leastRuns())
	}
	if withheld != "" {
		found.State, found.Reason = result.Inconclusive, withheld
		return nil, found, nil
	}
	if c.problem.given != nil {
		found.Warnings = append(found.Warnings, c.tableWarnings(fitted)...)
	}
	report := c.newReport(reader.Shape.Components(), fitted, test)
	if err := c.fitOutputs(ctx, session.Decisions, fitted, report.add); err != nil {
		return nil, found, err
	}
	report.finish(found)
	return &Fitted{Layout: reader.Shape, Predict: c.predictor(report.choices)}, found, nil
}

// evaluate gathers the runs. Those of a table that test the fit are spread evenly
// through it, as it may be sorted.
func (c *chaos) evaluate(ctx context.Context, session Session, reader *rowReader) (fitted, test *chaosRuns, err error) {
	fitted, test = new(chaosRuns), new(chaosRuns)
	all, each := c.runs+c.test, len(c.indices.partition.Sets)
	if c.search.Method != surrogate.LARS {
		each = max(each, c.basisSize())
	}
	gather := func(stream string, fill func(int, run.Matrix), count int, into func(index int) *chaosRuns) error {
		request := Request{Streams: []string{stream}, Points: func(_, first int, dst run.Matrix) { fill(first, dst) }, Span: run.Span{End: count}}
		return session.Evaluate(ctx, request, func(blocks []run.Block) error {
			return reader.read(blocks, func(index int, values []float64) error {
				if len(values)*all > maxGridValues || len(values)*each > maxIndices {
					return errTooManyValues
				}
				appendRow(&into(index).points, blocks[0].Inputs.Row(index-blocks[0].First))
				appendRow(&into(index).outputs, values)
				return nil
			})
		})
	}
	switch {
	case c.problem.given != nil:
		return fitted, test, gather("data", nil, all, func(index int) *chaosRuns {
			if (index*c.test+all/2)%all+c.test >= all {
				return test
			}
			return fitted
		})
	case c.grid != nil:
		err = gather(c.grid.Stream, c.grid.Fill, c.runs, func(int) *chaosRuns { return fitted })
	default:
		sample := c.sampling.A(c.problem.Inputs)
		err = gather(sample.Stream, sample.Fill, c.runs, func(int) *chaosRuns { return fitted })
	}
	if err == nil && c.test > 0 {
		sample := plan.Sampler{Kind: plan.Random, Seed: c.problem.Seed}.B(c.problem.Inputs)
		err = gather(sample.Stream, sample.Fill, c.test, func(int) *chaosRuns { return test })
	}
	return fitted, test, err
}

// fitOutputs hands add the fit of each output in turn.
func (c *chaos) fitOutputs(ctx context.Context, decisions Decisions, runs *chaosRuns, add func(surrogate.ChaosFit)) error {
	if c.grid != nil {
		for output, expansion := range surrogate.Project(c.grid, c.problem.Inputs, c.spaces[0].Families, c.search, runs.outputs) {
			fit := surrogate.ChaosFit{Choice: surrogate.Choice{Expansion: expansion, Degree: c.search.Degree}}
			if fit.SD = surrogate.Standardise(columnOf(runs.outputs, output)).SD; fit.SD == 0 {
				clear(fit.Coefficients[1:])
			}
			add(fit)
		}
		return nil
	}
	var values []run.Matrix
	for _, space := range c.spaces {
		values = append(values, space.At(runs.points))
	}
	fitter, points := surrogate.NewChaos(c.search, c.spaces, values), digestOf(runs.points.Values)
	for output := range runs.outputs.Columns {
		observed := columnOf(runs.outputs, output)
		y, key := surrogate.Standardise(observed), checkpointKey("chaos2", c.search, describeInputs(c.problem.Inputs), points, digestOf(observed))
		choice, err := recordChoice(ctx, decisions, key, func() surrogate.Choice {
			choice := fitter.Choose(y)
			// A whole basis is one of a few, so leave-one-out tells its error.
			if choice.Risk = 0; c.search.Method == surrogate.LARS && y.SD > 0 {
				choice.Risk, choice.Picking = fitter.CrossValidate(y, choice.Expansion)
			}
			return choice
		})
		if err != nil {
			return err
		}
		add(fitter.Assess(y, choice))
	}
	return nil
}

// recordChoice makes a search once. It is costly, and rounding may change its terms.
func recordChoice(ctx context.Context, decisions Decisions, key string, search func() surrogate.Choice) (surrogate.Choice, error) {
	if ctx.Err() != nil {
		return surrogate.Choice{}, context.Cause(ctx)
	}
	numbers, err := decisions.Decide(key, func() []float64 { return search().Numbers() })
	if err != nil {
		return surrogate.Choice{}, err
	}
	return surrogate.ReadChoice(numbers), nil
}

// describeInputs goes into the key of a fit, since the laws may change while only a
// table has been used.
func describeInputs(inputs *law.Joint) []string {
	descriptions := inputs.Dependence()
	for _, input := range inputs.Inputs() {
		descriptions = append(descriptions, input.Description)
	}
	return descriptions
}

func (c *chaos) predictor(choices []surrogate.Choice) func(points, outputs run.Matrix) {
	return func(points, outputs run.Matrix) {
		values := make([]run.Matrix, len(c.spaces))
		for output, choice := range choices {
			space := c.spaces[choice.Space]
			if values[choice.Space].Rows == 0 {
				values[choice.Space] = space.At(points)
			}
			for i, value := range space.Predict(choice.Expansion, values[choice.Space]) {
				outputs.Row(i)[output] = value
			}
		}
	}
}
