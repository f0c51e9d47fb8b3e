package analysis

import (
	"context"
	"fmt"
	"math"

	"alea/internal/document"
	"alea/internal/plan"
	"alea/internal/result"
)

const (
	defaultSubsetSamples = 1000
	defaultP0            = 0.1
	leastChains          = 2
	// subsetStirs is the steps that each point takes to search a plateau.
	subsetStirs = 2
)

// subset is subset simulation (Au and Beck 2001).
type subset struct{ splitting }

func decodeSubset(options *document.Node, problem Problem) Method {
	s := subset{decodeSplitting(options, problem, "samples", "p0")}
	s.method, s.basis, s.sizeOption = "subset", "subset simulation", "samples"
	s.size = options.Get("samples").Int(defaultSubsetSamples, 1, maxSamples)
	p0 := options.Get("p0").Between(defaultP0, 0, 1)
	s.survivors = int(math.Round(p0 * float64(s.size)))
	s.stage, s.moves, s.stirs = plan.SubsetStage, 1, subsetStirs
	switch {
	case p0 > 0.5:
		options.Get("p0").Errorf("p0 is the share of a level that seeds the next, and must be at most 0.5, got %g; 0.1 suits most models", p0)
	case s.survivors < leastChains:
		options.Get("samples").Errorf("%d samples a level with p0 %g leave fewer than %d chains; use at least %.0f samples, and %.0f for a useful bound",
			s.size, p0, leastChains, math.Ceil(leastChains/p0), math.Ceil(50/p0))
	}
	s.checkSize(options)
	return s
}

// Cost implements Method.
func (s subset) Cost() Cost {
	return s.cost(fmt.Sprintf("%d, then %d a level", s.size, s.size-s.survivors))
}

// Run implements Method.
func (s subset) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	r := s.start(session)
	found, err := r.run(ctx)
	found.Levels = r.levels
	return found, err
}
