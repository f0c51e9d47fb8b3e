package simulator

import (
	"context"
	"errors"
	"fmt"

	"alea/internal/run"
	"alea/proto/workerv1"
)

// Set has a Simulator for a model and for each of its variants, by their names.
type Set map[string]*Simulator

// NewSet is New for a model that may have variants.
func NewSet(model *workerv1.Model, cache string) (Set, error) {
	set := Set{}
	for name, variant := range model.All() {
		simulator, err := New(variant, cache)
		if err != nil {
			return nil, errors.Join(err, set.Close())
		}
		set[name] = simulator
	}
	return set, nil
}

// Run is Simulator.Run on the model that the stream calls for.
func (s Set) Run(ctx context.Context, first run.ID, points run.Matrix) (Outcome, error) {
	simulator := s[run.VariantOf(first.Stream)]
	if simulator == nil {
		return failed(fmt.Errorf("the model of stream %s is no longer in the campaign file", first.Stream)), nil
	}
	return simulator.Run(ctx, first, points)
}

// Close releases every simulator.
func (s Set) Close() error {
	var err error
	for _, simulator := range s {
		err = errors.Join(err, simulator.Close())
	}
	return err
}

// Burst is that of the model, if there is no other.
func (s Set) Burst() int {
	if len(s) > 1 {
		return 1
	}
	return s[""].Burst()
}
