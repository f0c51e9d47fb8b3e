package plan

import (
	"fmt"
	"math"
	"slices"

	"alea/internal/law"
	"alea/internal/random"
	"alea/internal/run"
	"alea/internal/vector"
)

// Randomised is the rule of a RandomGrid.
const Randomised = "randomised"

// RandomGrid is independent replicates of a sparse grid whose rule of level l is the
// first 2^l points of a scrambled van der Corput sequence (Dick, Leobacher and
// Pillichshammer 2007). Each replicate's weighted sum is unbiased.
type RandomGrid struct {
	// Streams has one for each replicate.
	Streams []string

	inputs *law.Joint
	seed   int
	points *GridNumbering
}

// NewRandomGrid counts the points, and takes no memory for them.
func NewRandomGrid(inputs *law.Joint, seed, level, replicates int) *RandomGrid {
	fresh := []float64{1}
	for l := range level {
		fresh = append(fresh, math.Ldexp(1, l))
	}
	g := &RandomGrid{inputs: inputs, seed: seed, points: newGridNumbering(slices.Repeat([][]float64{fresh}, len(inputs.Varying())), level, true)}
	for replicate := range replicates {
		g.Streams = append(g.Streams, fmt.Sprintf("smolyak.%s.%d", Randomised, replicate))
	}
	return g
}

// Count is the number of a replicate's points up to a level.
func (g *RandomGrid) Count(level int) float64 { return g.points.Count(level) }

// Fill writes a replicate's points from index first on.
func (g *RandomGrid) Fill(replicate, first int, dst run.Matrix) {
	key, sequence := random.NewKey(g.seed, g.Streams[replicate]), random.NewSobol(0, 1)
	items, uniform := make([]int, len(g.inputs.Varying())), make([]float64, len(g.inputs.Varying()))
	for i := range dst.Rows {
		g.points.Items(items, first+i)
		for axis, item := range items {
			sequence.Scrambled(uniform[axis:axis+1], item, key.Derive(axis))
		}
		g.inputs.FromUniform(dst.Row(i), uniform)
	}
}

// Weights returns the weight of each point in the grid of a level. A node added at
// level k weighs 2^-k, and each level m above k takes 2^-m away. So a point of level
// k weighs 2^-k times the terms of (1 - z/2 - z²/4 - ...)^axes up to degree level - k.
func (g *RandomGrid) Weights(level int) []float64 {
	series := make([]float64, level+1)
	series[0] = 1
	for range g.inputs.Varying() {
		for m := level; m > 0; m-- {
			for j := 1; j <= m; j++ {
				series[m] -= math.Ldexp(series[m-j], -j)
			}
		}
	}
	var weights []float64
	for k := range level + 1 {
		sum := vector.Sum(series[:level-k+1])
		for len(weights) < int(g.Count(k)) {
			weights = append(weights, math.Ldexp(sum, -k))
		}
	}
	return weights
}
