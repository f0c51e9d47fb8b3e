package analysis

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"alea/internal/document"
	"alea/internal/law"
)

// The sizes of a level's pilot sample. Unless it is given, the pilots take a
// quarter of the budget, within these limits.
const (
	minPilot = 8
	maxPilot = 100
	// fewCorrections is the least sample of a level whose interval is to be trusted.
	fewCorrections = 30
)

// multilevel estimates the mean of a costly model as that of a cheap one, plus
// the means of the corrections from each level to the next (Giles 2008).
type multilevel struct {
	common
	levels []modelLevel
	budget float64
	pilot  int
	notes  []string
}

// A modelLevel is one model, or one setting of a model.
type modelLevel struct {
	cost float64
	// constants replace those of the campaign, by their position in a point.
	constants map[int]float64
	// suffix ends the names of its streams, and says what sets it apart.
	suffix string
}

func decodeMultilevel(options *document.Node, problem Problem) Method {
	m := &multilevel{common: decodeCommon(options, problem, "levels", "budget", "pilot")}
	m.budget = options.Require("budget").Positive(1)
	list := options.Require("levels")
	for i, entry := range list.List() {
		level := decodeModelLevel(entry, problem, fmt.Sprintf("%s/%d", options.Key(), i))
		switch {
		case i == 0 || list.Failed():
		case level.cost <= m.levels[i-1].cost:
			entry.Get("cost").Errorf("levels go from the cheapest to the costliest, and %g follows %g", level.cost, m.levels[i-1].cost)
		case level.suffix == m.levels[i-1].suffix:
			entry.Errorf("this level runs the same model as the one before it; give one of them a model or constants of its own")
		}
		m.levels = append(m.levels, level)
	}
	if len(m.levels) < 2 {
		list.Errorf("multilevel needs at least two levels; for one model, use method: moments")
	}
	requireVarying(options, problem.Inputs, "a mean")
	m.notes = heavyTailNote(problem.Inputs, "truncate them")
	if !options.Failed() {
		m.decodePilot(options)
	}
	return m
}

func decodeModelLevel(entry *document.Node, problem Problem, key string) modelLevel {
	entry.Keys("cost", "model", "constants")
	level := modelLevel{cost: entry.Require("cost").Positive(1), constants: map[int]float64{}}
	inputs := problem.Inputs.Inputs()
	for _, constant := range entry.Get("constants").Entries() {
		at := slices.IndexFunc(inputs, func(input law.Input) bool { return input.Name == constant.Key() })
		switch {
		case at < 0:
			constant.KeyErrorf("unknown input %q%s", constant.Key(), document.Suggest(constant.Key(), problem.Inputs.Names()))
		case slices.Contains(problem.Inputs.Varying(), at) || len(inputs[at].Labels) > 0:
			constant.KeyErrorf("a level can set only a constant that is a number, and %s is not one", constant.Key())
		case problem.Readers[constant.Key()] != "":
			constant.KeyErrorf("input %s is a formula of %s, and would not follow it from level to level; put that formula in the template or in an output",
				problem.Readers[constant.Key()], constant.Key())
		case constant.Number(0) != inputs[at].Value:
			level.constants[at] = constant.Number(0)
		}
	}
	if len(level.constants) > 0 {
		level.suffix = fmt.Sprintf(".set-%.6x", sha256.Sum256(fmt.Append(nil, level.constants)))
	}
	if model := entry.Get("model"); model.Present() {
		level.suffix += "." + problem.ReadVariant(model, key)
	}
	return level
}

func (m *multilevel) decodePilot(options *document.Node) {
	var round float64 // the cost of one sample of every term
	for _, cost := range m.termCosts() {
		round += cost
	}
	roundRuns := 2*len(m.levels) - 1
	affordable := min(m.budget/round, float64(m.maxRuns/roundRuns))
	m.pilot = options.Get("pilot").Int(int(min(max(affordable/4, min(affordable/2, fewCorrections), minPilot), maxPilot)), minPilot, maxSamples)
	switch {
	case float64(m.pilot)*round > m.budget:
		options.Get("budget").Errorf("budget must be at least %g, in the unit of the costs, for a pilot of %d samples on every level; got %g",
			float64(m.pilot)*round, m.pilot, m.budget)
	case m.pilot*roundRuns > m.maxRuns:
		options.Get("max_runs").Errorf("max_runs must be at least %d, for a pilot of %d samples on every level; got %d", m.pilot*roundRuns, m.pilot, m.maxRuns)
	}
}

// pilots gives the cheap terms more than the least, out of what the budget has
// left: a small pilot may see nothing of an output that is mostly 0.
func (m *multilevel) pilots() []int {
	sizes, left, runs := make([]int, len(m.levels)), m.spare(), m.maxRuns-m.pilot*(2*len(m.levels)-1)
	for l, cost := range m.termCosts() {
		more := int(max(0, min(left/2/cost, float64(min(maxPilot-m.pilot, runs/4)))))
		sizes[l], left, runs = m.pilot+more, left-float64(more)*cost, runs-2*more
	}
	return sizes
}

// spare is what the least pilots leave of the budget.
func (m *multilevel) spare() float64 {
	left := m.budget
	for _, cost := range m.termCosts() {
		left -= float64(m.pilot) * cost
	}
	return left
}

// termCosts gives the cost of one sample of each term. A correction runs two levels.
func (m *multilevel) termCosts() []float64 {
	costs := []float64{m.levels[0].cost}
	for l := 1; l < len(m.levels); l++ {
		costs = append(costs, m.levels[l].cost+m.levels[l-1].cost)
	}
	return costs
}

// termLevels lists the levels that a term runs: its own, then any below it.
func (m *multilevel) termLevels(term int) []modelLevel {
	levels := slices.Clone(m.levels[max(term-1, 0) : term+1])
	slices.Reverse(levels)
	return levels
}

// Cost implements Method.
func (m *multilevel) Cost() Cost {
	// The most runs come of spending what the pilots leave on the term with the cheapest runs.
	runs := float64(m.pilot*(2*len(m.levels)-1)) + m.spare()/m.levels[0].cost
	return Cost{
		Runs: int(min(runs, float64(min(m.maxRuns, maxSamples)))), AtMost: true, Notes: m.notes,
		Detail: fmt.Sprintf("a budget of %g, the cost of %.4g runs of the last level, shared out after a pilot of at least %d samples a level",
			m.budget, m.budget/m.levels[len(m.levels)-1].cost, m.pilot),
	}
}
