package analysis

import (
	"context"

	"alea/internal/result"
	"alea/internal/run"
)

// Fitter is a method that fits a function which can stand in for the model.
type Fitter interface {
	Method
	// Fit is Run that also gives the function, unless the result is not finished.
	// It is called again by whatever uses the function, so a costly fit is recorded.
	Fit(ctx context.Context, session Session) (*Fitted, *result.Analysis, error)
}

// Fitted is a surrogate of the model. It is safe for concurrent use.
type Fitted struct {
	// Layout lists the outputs that it gives. The result has the Q² of each component.
	Layout run.Layout
	// Predict fills a row of outputs for each point, which has a value for every input.
	Predict func(points, outputs run.Matrix)
	// Spread, unless nil, likewise gives the standard deviation of each prediction.
	Spread func(points, outputs run.Matrix)
}
