package law

import (
	"math"
	"slices"
)

// Joint is the law of a point. A point has a value for every input, in the
// order of the campaign file; a constant takes no dimension. A Joint never
// changes, and is safe for concurrent use.
type Joint struct {
	inputs    []Input
	varying   []int
	dimension []int     // of each varying input
	fixed     []float64 // a point with the constants' values
	free      []int     // the varying inputs that are in no block
	copulas   []*Copula
	blocks    []*block
}

// Independent returns the joint law of inputs that no copula ties.
func Independent(inputs ...Input) *Joint { return NewJoint(inputs) }

// NewJoint returns the joint law of inputs. Each copula ties varying inputs that
// are neither hierarchical nor in another copula.
func NewJoint(inputs []Input, copulas ...*Copula) *Joint {
	j := &Joint{
		inputs:    slices.Clone(inputs),
		dimension: make([]int, len(inputs)),
		fixed:     make([]float64, len(inputs)),
		copulas: slices.SortedFunc(slices.Values(copulas), func(a, b *Copula) int {
			return a.spec.Inputs[0] - b.spec.Inputs[0]
		}),
	}
	for i, input := range inputs {
		j.fixed[i] = input.Value
		if input.Law != nil {
			j.dimension[i] = len(j.varying)
			j.varying = append(j.varying, i)
		}
	}
	j.findBlocks()
	return j
}

// Inputs lists every input.
func (j *Joint) Inputs() []Input { return j.inputs }

// Names lists the name of every input.
func (j *Joint) Names() []string {
	names := make([]string, len(j.inputs))
	for i, input := range j.inputs {
		names[i] = input.Name
	}
	return names
}

// Varying gives, for each dimension, the position of its input in a point.
func (j *Joint) Varying() []int { return j.varying }

// DependentBlocks lists the sets of inputs, by position in a point, that depend
// on each other. Each is independent of all other inputs, and its values come
// from its own dimensions alone.
func (j *Joint) DependentBlocks() [][]int {
	var sets [][]int
	for _, b := range j.blocks {
		sets = append(sets, slices.Clone(b.inputs))
	}
	return sets
}

// Coupled reports whether a copula ties an input to others.
func (j *Joint) Coupled(input int) bool {
	return slices.ContainsFunc(j.copulas, func(c *Copula) bool { return slices.Contains(c.spec.Inputs, input) })
}

// FromUniform fills point from independent uniform numbers in (0, 1), one a
// dimension, by the inverse of Rosenblatt's (1952) map. A hierarchical input is
// NaN where its parameters are invalid.
func (j *Joint) FromUniform(point, uniform []float64) {
	level := func(input int) Probability { return Below(uniform[j.dimension[input]]) }
	copy(point, j.fixed)
	for _, i := range j.free {
		point[i] = j.inputs[i].Law.Quantile(level(i))
	}
	for _, b := range j.blocks {
		b.fill(point, level)
	}
}

// FromStandard is FromUniform for independent standard normal numbers. It is
// accurate in both tails to about ±37, and finite everywhere.
func (j *Joint) FromStandard(point, u []float64) {
	copy(point, j.fixed)
	for _, i := range j.free {
		if law, direct := j.inputs[i].Law.(normalBased); direct {
			point[i] = finite(law.fromStandard(u[j.dimension[i]]))
		} else {
			point[i] = valueAt(j.inputs[i].Law, Phi(u[j.dimension[i]]))
		}
	}
	for _, b := range j.blocks {
		b.fill(point, func(input int) Probability { return Phi(u[j.dimension[input]]) })
	}
}

// ToStandard is the inverse of FromStandard: it fills u from point. A discrete
// value maps to the median of the numbers that give it.
func (j *Joint) ToStandard(u, point []float64) {
	set := func(input int, level Probability) { u[j.dimension[input]] = PhiInverse(level.inside()) }
	for _, i := range j.free {
		if law, direct := j.inputs[i].Law.(normalBased); direct {
			u[j.dimension[i]] = finite(law.toStandard(point[i]))
		} else {
			set(i, rank(j.inputs[i].Law, point[i]))
		}
	}
	for _, b := range j.blocks {
		b.read(point, set)
	}
}

// normalBased is a law that needs no detour through a probability.
type normalBased interface {
	fromStandard(u float64) float64
	toStandard(x float64) float64
}

// valueAt is a quantile that is never infinite.
func valueAt(law Marginal, level Probability) float64 { return finite(law.Quantile(level.inside())) }

func finite(x float64) float64 { return min(max(x, -math.MaxFloat64), math.MaxFloat64) }

// Rank returns where a varying input's value lies in its marginal law, from 0
// to 1. Its mean over that law is 1/2, also for a discrete one. For a
// hierarchical input it costs thousands of CDFs.
func (j *Joint) Rank(input int, value float64) float64 { return rank(j.inputs[input].Law, value).P }

// Median fills point with each input's median. A hierarchical input takes the
// one that it has given the values before it, so that the point can occur.
func (j *Joint) Median(point []float64) {
	copy(point, j.fixed)
	for _, i := range j.varying {
		if point[i] = j.lawAt(i, point).Quantile(half); math.IsNaN(point[i]) {
			point[i] = j.inputs[i].Law.Quantile(half)
		}
	}
}

// lawAt returns an input's law, given the values of its parents in point.
func (j *Joint) lawAt(input int, point []float64) Marginal {
	h, linked := j.inputs[input].Law.(*hierarchical)
	if !linked {
		return j.inputs[input].Law
	}
	law, err := h.spec.given(point)
	if err != nil {
		return undefined{}
	}
	return law
}
