package analysis

import (
	"context"
	"errors"

	"alea/internal/result"
)

// ErrNotRecorded says that a fit would have to be made anew.
var ErrNotRecorded = errors.New("its fit is not recorded yet")

// Recall returns a Fitter's function from the runs and the decisions that a session
// holds. The function is nil for an inconclusive result.
func Recall(ctx context.Context, fitter Fitter, session Session) (*Fitted, *result.Analysis, error) {
	session.Decisions = onlyRecorded{session.Decisions}
	return fitWithin(Replaying(ctx), fitter, session)
}

// onlyRecorded refuses to make a decision. Its session must be one that writes nothing.
type onlyRecorded struct{ Decisions }

func (d onlyRecorded) Decide(key string, _ func() []float64) ([]float64, error) {
	missing := false
	numbers, err := d.Decisions.Decide(key, func() []float64 { missing = true; return nil })
	if missing {
		return nil, ErrNotRecorded
	}
	return numbers, err
}

// PoorFits names the components that a finished fit predicts poorly, each with its Q².
func PoorFits(fitted *Fitted, fit *result.Analysis) string {
	return listSome(poorAmong(qualities(fit, fitted.Layout.Components())))
}
