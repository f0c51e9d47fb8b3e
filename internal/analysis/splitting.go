package analysis

import (
	"cmp"
	"fmt"
	"math"

	"alea/internal/document"
	"alea/internal/limitstate"
	"alea/internal/plan"
	"alea/internal/random"
)

// maxCoordinates bounds the memory of a level, to a gigabyte.
const maxCoordinates = 1 << 27

// splitting is what subset simulation and moving particles have in common. Each
// keeps the points of a population that are nearest to the event, and fills it
// again by Markov chains that stay as near, until the event is common in it.
type splitting struct {
	guarantee
	explain explain
	// scout asks for a search for failure regions that the levels lost.
	scout bool
	// method names the streams, basis is for the statement, and sizeOption sets size.
	method, basis, sizeOption string
	// size is the number of points in a population; survivors are to pass each level.
	size, survivors int
	stage           func(survivors []int, size int, key random.Key) []plan.Chain
	// moves is the runs that a new point costs; stirs, those that search a plateau.
	moves, stirs int
}

func decodeSplitting(options *document.Node, problem Problem, own ...string) splitting {
	return splitting{
		guarantee: decodeGuarantee(options, problem, append(own, "explain", "scout")...),
		explain:   decodeExplain(options.Get("explain"), problem),
		scout:     options.Get("scout").Bool(true),
	}
}

func (s splitting) checkSize(options *document.Node) {
	if most := maxCoordinates / (len(s.problem.Inputs.Varying()) + 2); s.size > most {
		options.Get(s.sizeOption).Errorf("%s must be at most %d with these inputs, since a level is held in memory; got %d", s.sizeOption, most, s.size)
	}
	if s.maxRuns < s.size {
		options.Get("max_runs").Errorf("max_runs must be at least %d, for the first level; got %d", s.size, s.maxRuns)
	}
}

// runsFor is about how many runs it takes to divide a probability by factor.
func (s splitting) runsFor(factor float64) int {
	stages := math.Ceil(math.Log(factor)/math.Log(float64(s.size)/float64(s.survivors)) - 1e-9)
	return int(max(stages, 0)) * (s.size - s.survivors) * s.moves
}

// cost is that of a probability just under the risk, since the true one is not known yet.
func (s splitting) cost(detail string) Cost {
	const usualRisk, fewSurvivors = 1e-4, 30
	probability := cmp.Or(s.risk, usualRisk)
	cost := Cost{
		Runs:   s.size + s.runsFor(float64(s.survivors)/float64(s.size)/probability),
		Detail: fmt.Sprintf("%s, if the probability is %s; a smaller one takes more", detail, showProbability(probability)),
	}
	if s.scout && probability*float64(s.size) < enoughFirstHits {
		cost.Runs += limitstate.HuntScouts
	}
	if cost.Runs > s.maxRuns {
		cost.Notes = append(cost.Notes, fmt.Sprintf("a probability of %s takes about %d runs, so max_runs may end the analysis without a number",
			showProbability(probability), cost.Runs))
		cost.Runs, cost.AtMost = s.maxRuns, true
	}
	if s.survivors < fewSurvivors {
		cost.Notes = append(cost.Notes, fmt.Sprintf("only %d points pass each level, so the bound will be wide and a failure region is easily lost; raise %s",
			s.survivors, s.sizeOption))
	}
	return cost
}
