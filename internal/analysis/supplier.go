package analysis

import (
	"context"

	"alea/internal/result"
)

// A runner is a method's Run.
type runner func(context.Context, Session) (*result.Analysis, error)

// A supplier is a method whose runs come from something other than the model.
type supplier interface {
	Method
	// supply calls do on that source, and marks its result.
	supply(ctx context.Context, session Session, do runner) (*result.Analysis, error)
}

// keepFitter makes a supplier a Fitter, if the method within it is one.
func keepFitter(outer supplier, inner Method) Method {
	if fitter, fits := inner.(Fitter); fits {
		return suppliedFitter{outer, fitter}
	}
	return outer
}

type suppliedFitter struct {
	supplier
	inner Fitter
}

// Fit implements Fitter.
func (s suppliedFitter) Fit(ctx context.Context, session Session) (fitted *Fitted, found *result.Analysis, err error) {
	found, err = s.supply(ctx, session, func(ctx context.Context, session Session) (found *result.Analysis, err error) {
		fitted, found, err = fitWithin(ctx, s.inner, session)
		return found, err
	})
	return fitted, found, err
}
