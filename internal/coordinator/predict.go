package coordinator

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"alea/internal/analysis"
	"alea/internal/cli"
	"alea/internal/document"
	"alea/internal/evaluate"
	"alea/internal/law"
	"alea/internal/report"
	"alea/internal/run"
	"alea/internal/table"
	"alea/proto/controlv1"
)

// Predict recalls the fit by replaying its analysis on the store.
func (v *storeView) Predict(ctx context.Context, request *controlv1.PredictRequest, w io.Writer) (warnings []string, err error) {
	name, inputs := request.GetAnalysis(), v.campaign.Inputs
	fitter, err := v.fitter(name)
	if err != nil {
		return nil, err
	}
	decimal, err := table.ParseDecimal(request.GetDecimal())
	if err != nil {
		return nil, cli.InputError{Err: err}
	}
	data, err := v.campaign.ReadPoints(request.GetPath(), request.GetContent(), table.Options{Sheet: request.GetSheet(), Decimal: decimal})
	if err != nil {
		return nil, cli.InputError{Err: err}
	}
	fitted, found, err := analysis.Recall(ctx, fitter, evaluate.New(v.runs, nil).Session(name))
	switch unfinished := errors.Is(err, evaluate.ErrUnfinished) || errors.Is(err, analysis.ErrNotRecorded); {
	case unfinished && v.live != nil:
		return nil, fmt.Errorf("analysis %s is not fitted yet; ask again once `coordinator status` shows its Q²", name)
	case unfinished:
		return nil, fmt.Errorf("analysis %s is not fitted yet; to go on, run %s again", name, v.campaign.Source.Path)
	case err != nil:
		return nil, err
	case fitted == nil:
		return nil, fmt.Errorf("analysis %s is inconclusive, so there is no surrogate: %s", name, found.Reason)
	}
	if poor := analysis.PoorFits(fitted, found); poor != "" {
		warnings = append(warnings, fmt.Sprintf("surrogate %s is poor for %s, so these predictions may be far from the model", name, poor))
	}
	if outside := describeOutside(data, inputs, fitted); outside != "" {
		warnings = append(warnings, outside)
	}
	return warnings, writePredictions(ctx, w, inputs.Inputs(), data.Runs.Inputs, fitted)
}

func (v *storeView) fitter(name string) (analysis.Fitter, error) {
	var names []string
	problem, exists := fmt.Sprintf("the campaign has no analysis %q", name), false
	for _, a := range v.campaign.Analyses {
		switch fitter, fits := a.Method.(analysis.Fitter); {
		case fits && a.Name == name:
			return fitter, nil
		case fits:
			names = append(names, a.Name)
		case a.Name == name:
			problem, exists = fmt.Sprintf("analysis %s fits no surrogate, since its method is %s", name, a.MethodName), true
		}
	}
	switch {
	case len(names) == 0:
		return nil, cli.Inputf("%s; add an analysis such as fit: {method: chaos} to %s, and run it", problem, v.campaign.Source.Path)
	case exists:
		return nil, cli.Inputf("%s; those that do: %s", problem, strings.Join(names, ", "))
	}
	return nil, cli.Inputf("%s%s", problem, document.Suggest(name, names))
}

// describeOutside counts the points at which the surrogate extrapolates, if there are any.
func describeOutside(data *analysis.Data, inputs *law.Joint, fitted *analysis.Fitted) string {
	count, first := 0, ""
	for row := 0; row < data.Runs.Len() && fitted.Low != nil; row++ {
		point := data.Runs.Inputs.Row(row)
		at := slices.IndexFunc(inputs.Varying(), func(i int) bool {
			_, seed := inputs.Inputs()[i].Law.(law.Seed)
			return !seed && (point[i] < fitted.Low[i] || point[i] > fitted.High[i])
		})
		if at < 0 {
			continue
		}
		if count++; count > 1 {
			continue
		}
		i := inputs.Varying()[at]
		input := inputs.Inputs()[i]
		first = fmt.Sprintf("%s, where %s is %.9g, and the fit saw %.9g to %.9g", data.Place(row), input.Name, point[i], fitted.Low[i], fitted.High[i])
		if len(input.Labels) > 0 {
			first = fmt.Sprintf("%s, where %s is %q, which the fit never saw", data.Place(row), input.Name, input.Labels[int(point[i])])
		}
	}
	if count == 0 {
		return ""
	}
	return fmt.Sprintf("%s: %d of %d points lie outside the fitted range, where Q² says nothing of the error; the first is %s", data.Name, count, data.Runs.Len(), first)
}

func writePredictions(ctx context.Context, w io.Writer, inputs []law.Input, points run.Matrix, fitted *analysis.Fitted) error {
	width := fitted.Layout.Width()
	csv, step := report.NewPredictions(w, inputs, fitted.Layout, fitted.Spread != nil), min(max(1, 1<<16/width), 1024)
	var outputs, spreads run.Matrix
	for first := 0; first < points.Rows; first += step {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		some := points.Slice(first, min(first+step, points.Rows))
		outputs.Resize(some.Rows, width)
		if fitted.Predict(some, outputs); fitted.Spread != nil {
			spreads.Resize(some.Rows, width)
			fitted.Spread(some, spreads)
		}
		if err := csv.Write(some, outputs, spreads); err != nil {
			return err
		}
	}
	return csv.Flush()
}
