package law

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"
)

// hierarchical is the marginal law of an input whose parameters depend on other
// inputs: the mixture of its laws given a fixed sample of those. It serves to
// describe the input. Points are drawn from the exact conditional law.
type hierarchical struct {
	spec    *Spec
	block   *block
	order   float64 // see momentOrder
	mixture func() mixture
}

func newHierarchical(spec *Spec, b *block) *hierarchical {
	h := &hierarchical{spec: spec, block: b, order: math.Inf(1)}
	h.mixture = sync.OnceValue(h.mix)
	if len(spec.Bounds) == 0 && spec.Form.Family != choiceFamily ||
		slices.ContainsFunc(spec.Bounds, func(t Term) bool { return t.Formula != nil || math.IsInf(t.Value, 0) }) {
		for _, parent := range spec.parents() {
			h.order = min(h.order, momentOrder(b.joint.inputs[parent].Law))
		}
	}
	return h
}

func (h *hierarchical) Quantile(p Probability) float64 { return h.mixture().Quantile(p) }
func (h *hierarchical) CDF(x float64) Probability      { return h.mixture().CDF(x) }
func (h *hierarchical) LogDensity(x float64) float64   { return h.mixture().LogDensity(x) }

func (h *hierarchical) mix() mixture {
	sample, parents := h.block.sample(), h.spec.parents()
	point := slices.Clone(h.block.joint.fixed)
	var m mixture
	for row, weight := range sample.weights {
		for _, parent := range parents {
			point[parent] = sample.values[parent][row]
		}
		if law, err := h.spec.given(point); err == nil {
			m.add(law, weight)
		}
	}
	return m
}

// sourceSample is a quadrature rule for the law of a block's sources.
type sourceSample struct {
	values  map[int][]float64 // by input
	weights []float64
}

// drawSources uses a Korobov lattice, widened in standard space so that it
// reaches the tails and the integrand vanishes smoothly at its edges (Sloan and
// Joe 1994). Sources past the lattice's dimensions form a Latin hypercube.
func (b *block) drawSources() sourceSample {
	// The multiplier has the best worst case of the criterion P2 in 2 to 8 dimensions.
	const multiplier, manySources = 1515, 256
	size, dimensions, width := 4093, 8, 1.0
	if len(b.sources) <= dimensions {
		width += 1.5 / float64(len(b.sources))
	} else if len(b.sources) > manySources {
		size, dimensions = 509, 1
	}
	sample := sourceSample{map[int][]float64{}, slices.Repeat([]float64{1}, size)}
	random, stride := rand.New(rand.NewPCG(0, 0)), 1
	for k, input := range b.sources {
		column := make([]float64, size)
		for row := range column {
			u := PhiInverse(Uniform{0, float64(size)}.CDF(float64((row*stride+size/2)%size) + 0.5))
			column[row] = width * u
			sample.weights[row] *= math.Exp((1 - width*width) * u * u / 2)
		}
		if k >= dimensions {
			random.Shuffle(size, func(a, b int) { column[a], column[b] = column[b], column[a] })
		}
		sample.values[input], stride = column, stride*multiplier%size
	}
	point := slices.Clone(b.joint.fixed)
	for row := range size {
		b.fillOnly(b.sources, point, func(input int) Probability { return Phi(sample.values[input][row]) })
		for _, input := range b.sources {
			sample.values[input][row] = point[input]
		}
	}
	return sample
}
