package plan

import (
	"math"
	"slices"
	"strconv"

	"alea/internal/random"
	"alea/internal/run"
)

// Morris is a design of independent rows, in each of which every factor moves
// once. It works in the unit cube of the inputs' ranges, and is not safe for
// concurrent use.
type Morris struct {
	// Streams names the runs of a row: its start, then one for each factor.
	Streams []string
	ranges  Ranges
	// factors has the dimensions of each factor.
	factors [][]int
	// levels is the size of the trajectories' grid, and 0 for the radial design.
	levels int
	starts *Sample
	key    random.Key
	// from and to are where each dimension is before and after its move.
	from, to []float64
}

// NewMorris plans trajectories on an even number of levels (Morris 1991), or with
// none the radial design (Campolongo, Saltelli and Cariboni 2011). The factors
// share out the varying inputs, given by their positions in a point.
func NewMorris(seed int, ranges Ranges, factors [][]int, levels int) *Morris {
	varying := ranges.Inputs.Varying()
	m := &Morris{
		ranges: Ranges{ranges.Inputs, slices.Clone(ranges.tails)}, levels: levels,
		starts: Sampler{Kind: Random, Seed: seed}.A(ranges.Inputs), key: random.NewKey(seed, "morris"),
		from: make([]float64, len(varying)), to: make([]float64, len(varying)),
	}
	dimensions := map[int]int{}
	for dimension, input := range varying {
		dimensions[input] = dimension
	}
	for _, inputs := range factors {
		var factor []int
		for _, input := range inputs {
			factor = append(factor, dimensions[input])
		}
		m.factors = append(m.factors, factor)
	}
	if levels == 0 {
		m.nameRadial(factors)
		return m
	}
	// A copula has no value on the faces of the cube, where the grid begins.
	for _, input := range slices.Concat(ranges.Inputs.DependentBlocks()...) {
		if m.ranges.tails[dimensions[input]] == 0 {
			m.ranges.tails[dimensions[input]] = DefaultTail
		}
	}
	name := m.ranges.Stream("trajectory", levels, factors)
	for step := range len(factors) + 1 {
		m.Streams = append(m.Streams, name+".S"+strconv.Itoa(step))
	}
	return m
}

// nameRadial shares the starts with the plain random sample, if no tail is cut.
func (m *Morris) nameRadial(factors [][]int) {
	name := m.ranges.Stream("radial")
	m.Streams = []string{name + ".O"}
	if slices.Max(m.ranges.tails) == 0 {
		m.Streams[0] = m.starts.Stream
	}
	for _, inputs := range factors {
		m.Streams = append(m.Streams, name+"."+matrixName(inputs, len(m.from)))
	}
}

// draw sets the moves of a row. A radial step is random, so that no period of the
// model escapes it, and from 1/4 to 3/4 long, so that a jump or noise is never
// divided by nearly nothing. Both ends of a move have the same law.
func (m *Morris) draw(row int) {
	key := m.key.Derive(row).Derive(0)
	if m.levels == 0 {
		m.starts.uniforms(m.from, row)
	}
	for dimension := range m.from {
		if m.levels == 0 {
			_, m.to[dimension] = math.Modf(m.from[dimension] + 0.25 + key.Uniform(dimension)/2)
			continue
		}
		level, last := key.Below(dimension, m.levels), float64(m.levels-1)
		m.from[dimension], m.to[dimension] = float64(level)/last, float64((level+m.levels/2)%m.levels)/last
	}
}

// turn is how many factors move before this one, along a trajectory.
func (m *Morris) turn(row, factor int) int {
	return m.key.Derive(row).Derive(1).Permute(factor, len(m.factors))
}

// Points fills dst with a stream's points from index first on.
func (m *Morris) Points(stream, first int, dst run.Matrix) {
	for i := range dst.Rows {
		m.draw(first + i)
		for factor, dimensions := range m.factors {
			if m.levels == 0 && factor == stream-1 || m.levels > 0 && m.turn(first+i, factor) < stream {
				for _, dimension := range dimensions {
					m.from[dimension] = m.to[dimension]
				}
			}
		}
		for dimension, tail := range m.ranges.tails {
			m.from[dimension] = tail + m.from[dimension]*(1-2*tail)
		}
		m.ranges.Inputs.FromUniform(dst.Row(i), m.from)
	}
}

// A Move is one factor's step within a row.
type Move struct {
	// Before and After are positions among the row's runs.
	Before, After int
	// Step is signed for a lone input. For a group it is the mean length.
	Step float64
}

// Moves lists each factor's move in a row.
func (m *Morris) Moves(row int) []Move {
	m.draw(row)
	moves := make([]Move, len(m.factors))
	for factor, dimensions := range m.factors {
		move := Move{After: factor + 1}
		if m.levels > 0 {
			move.Before = m.turn(row, factor)
			move.After = move.Before + 1
		}
		for _, dimension := range dimensions {
			step := m.ranges.along(dimension, m.to[dimension]) - m.ranges.along(dimension, m.from[dimension])
			if len(dimensions) > 1 {
				step = math.Abs(step) / float64(len(dimensions))
			}
			move.Step += step
		}
		moves[factor] = move
	}
	return moves
}
