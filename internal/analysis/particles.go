package analysis

import (
	"context"
	"fmt"

	"alea/internal/document"
	"alea/internal/plan"
	"alea/internal/random"
	"alea/internal/result"
)

const (
	defaultParticles = 100
	leastParticles   = 10
	defaultMoves     = 10
	maxMoves         = 10_000
	// One particle in particleBatch moves at a time. Against moving them one by one,
	// a fifth adds 12% to the variance and saves 10% of the runs.
	particleBatch = 5
)

// particles is the moving particles method (Guyader, Hengartner and Matzner-Løber
// 2011; Walter 2015). The K particles that are farthest from the event move
// together, for a factor of 1 - K/N.
type particles struct{ splitting }

func decodeParticles(options *document.Node, problem Problem) Method {
	p := particles{decodeSplitting(options, problem, "particles", "moves")}
	p.method, p.basis, p.sizeOption = "particles", "moving particles", "particles"
	p.size = options.Get("particles").Int(defaultParticles, leastParticles, maxSamples)
	moves := options.Get("moves").Int(defaultMoves, 1, maxMoves)
	p.survivors, p.moves, p.stirs = p.size-p.size/particleBatch, moves, moves
	p.stage = func(survivors []int, size int, key random.Key) []plan.Chain {
		return plan.ParticleStage(survivors, size, moves, key)
	}
	p.checkSize(options)
	return p
}

// Cost implements Method.
func (p particles) Cost() Cost {
	return p.cost(fmt.Sprintf("%d, then batches of %d particles making %d moves", p.size, p.size-p.survivors, p.moves))
}

// Run implements Method.
func (p particles) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	r := p.start(session)
	found, err := r.run(ctx)
	found.Moved = r.chains
	if found.Interval == genealogyInterval {
		ideal := result.Value(min(r.estimate.IdealUpper(p.confidence, p.size)+r.failed.Upper(p.confidence), 1))
		found.NormalBound = &ideal
	}
	return found, err
}
