package analysis

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"

	"alea/internal/estimators"
	"alea/internal/result"
	"alea/internal/run"
	"alea/internal/surrogate/kriging"
)

const (
	// Below fairKrigingQ2 a fit gets a warning, and below noiseQ2 it is called noise.
	fairKrigingQ2, noiseQ2 = 0.9, 0.2
	// Leave-one-out keeps the parameters, which have seen every run. That flatters a
	// fit with fewer runs than this for each of them, so it is checked by folds too.
	runsPerParameter = 40
	krigingFolds     = 5
	// The models keep their factors, for variances, while these fit in so many bytes.
	factorMemory = 128 << 20
)

// conclude fits every output.
func (r *krigingRun) conclude(ctx context.Context) (*Fitted, error) {
	names, n := r.reader.Shape.Components(), len(r.places)
	models := make([]*kriging.Model, len(names))
	widenings := make([]float64, len(names))
	var outputs result.Map[*result.Output]
	for k, name := range names {
		values := r.column(k)
		data := kriging.NewData(r.places, values, r.trend)
		numbers, err := r.decide(ctx, "fit", values, nil, func() []float64 {
			numbers := r.search.Fit(data).Numbers()
			if n > 3 && n < min(runsPerParameter*(len(r.axes)+2), 400) {
				numbers = append(numbers, r.search.CrossValidate(data, max(krigingFolds, min(100/n, 10)))...)
			}
			return numbers
		})
		if err != nil {
			return nil, err
		}
		parameters, refitErrors := kriging.ParametersOf(numbers, len(r.axes))
		models[k] = data.Condition(parameters)
		output := r.describe(models[k], values, refitErrors)
		if outputs.Add(name, output); output.Widening != nil {
			widenings[k] = output.Widening.Value
		}
		if 4*n*n*(k+1) > factorMemory {
			models[k] = models[k].Light()
		}
	}
	r.found.State, r.found.Trend, r.found.Outputs = result.Finished, r.trend.String(), outputs
	r.warn()
	return &Fitted{
		Layout:  r.reader.Shape,
		Predict: func(points, outputs run.Matrix) { predictKriging(r.axes, models, points, outputs, nil) },
		Spread:  func(points, outputs run.Matrix) { predictKriging(r.axes, models, points, outputs, widenings) },
	}, nil
}

// predictKriging fills the means or, given their widenings, the standard deviations.
func predictKriging(axes []krigingAxis, models []*kriging.Model, points, outputs run.Matrix, widenings []float64) {
	places, wanted := make([][]float64, points.Rows), make([]float64, points.Rows)
	for i := range places {
		places[i] = onAxes(axes, points.Row(i))
	}
	for k, model := range models {
		factor := 1.0
		if widenings != nil {
			factor = widenings[k]
			model.Full().Predict(places, make([]float64, len(places)), wanted)
		} else {
			model.Predict(places, wanted, nil)
		}
		for i, y := range wanted {
			outputs.Row(i)[k] = factor * y
		}
	}
}

func (r *krigingRun) describe(model *kriging.Model, values, refitErrors []float64) *result.Output {
	if model.SD() == 0 {
		return &result.Output{Validation: result.Validation{Q2: new(result.Undefined(reasonConstant))}}
	}
	errors, sds := model.LeaveOneOut()
	output := describeProcess(model, r.axes, values, errors, r.confidence)
	output.ProcessSD, output.NoiseSD = new(result.Value(model.SD())), new(result.Value(model.NoiseSD()))
	if len(refitErrors) > 0 {
		output.RefitQ2 = new(kriging.Predictivity(values, refitErrors, r.confidence))
	}
	// The likelihood sets the variance as if the process were the right one. The runs
	// left out show how far that is so (Bachoc 2013).
	var square float64
	for i := range errors {
		square += errors[i] / sds[i] * errors[i] / sds[i] / float64(len(errors))
	}
	output.Widening = new(result.Value(math.Sqrt(max(square, 1))))
	level := (1 + r.confidence) / 2
	covered := estimators.Binomial{Runs: float64(len(errors))}
	for i := range errors {
		if math.Abs(errors[i]) <= mathext.NormalQuantile(level)*output.Widening.Value*sds[i] {
			covered.Hits++
		}
	}
	output.Covered = new(result.Interval(covered.Hits/covered.Runs, covered.Lower(level), covered.Upper(level), covered.Stderr()))
	return output
}

// describeProcess reports a model, from the values and its leave-one-out errors.
func describeProcess(model *kriging.Model, axes []krigingAxis, values, errors []float64, confidence float64) *result.Output {
	const plotted = 200
	output := &result.Output{KrigingOutput: result.KrigingOutput{Kernel: model.Kernel.String(), Nugget: new(result.Value(model.Nugget))}}
	for i, axis := range axes {
		output.Lengths.Add(axis.name, result.Value(model.Lengths[i]))
	}
	var press float64
	for i, e := range errors {
		if press += e * e; i%((len(errors)+plotted-1)/plotted) == 0 {
			output.AddPair(values[i], values[i]-e)
		}
	}
	output.Q2, output.PRESS = new(kriging.Predictivity(values, errors, confidence)), new(result.Value(press))
	return output
}

func (r *krigingRun) warn() {
	var constant, noise, poor, overconfident, short []string
	for _, entry := range r.found.Outputs {
		o := entry.Value
		if o.Kernel == "" {
			constant = append(constant, entry.Name)
			continue
		}
		q2 := o.Q2.Value
		if o.RefitQ2 != nil {
			q2 = min(q2, o.RefitQ2.Value)
		}
		rated := fmt.Sprintf("%s (Q² %.2f)", entry.Name, math.Floor(100*q2)/100)
		switch {
		case !(q2 >= noiseQ2):
			noise = append(noise, rated)
		case q2 < fairKrigingQ2:
			poor = append(poor, rated)
		}
		if o.Covered.High < r.confidence-0.05 {
			overconfident = append(overconfident, entry.Name)
		}
		if r.target < 1 && o.Q2.Value < r.target {
			short = append(short, entry.Name)
		}
	}
	warnOf(r.found, noise, "the surrogate of %s predicts little better than the mean, so do not use it: the output is noise, or the runs are too few to show its shape")
	warnOf(r.found, poor, "the surrogate of %s is poor, and so is whatever is computed on it; add runs")
	warnOf(r.found, overconfident, "the prediction intervals of %s are too narrow: too few of the runs left out lie within theirs")
	warnOf(r.found, short, "enrich ended before %s reached target_q2; raise it, which repeats no run")
	warnOf(r.found, constant, "every run gives the same value of %s; if it should vary, check that the inputs reach the model")
	warnOf(r.found, r.flat, "the runs do not vary in %s, so the surrogate takes no account of it")
	if repeats := len(r.points) - len(r.distinct); repeats > 0 {
		r.found.Warnf("%d of the %d runs repeat another's inputs and outputs, and count once", repeats, len(r.points))
	}
}
