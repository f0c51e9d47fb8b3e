package law

import (
	"slices"
	"sync"
)

// A block is a set of inputs tied together by copulas and hierarchical laws.
type block struct {
	joint   *Joint
	inputs  []int // in rising order
	copulas []*Copula
	// sources are the inputs whose draws affect another input.
	sources []int
	sample  func() sourceSample
}

// findBlocks sorts the varying inputs into blocks and free ones.
func (j *Joint) findBlocks() {
	leader := make([]int, len(j.inputs)) // a union-find forest
	for i := range leader {
		leader[i] = i
	}
	find := func(i int) int {
		for ; leader[i] != i; i = leader[i] {
			leader[i] = leader[leader[i]]
		}
		return i
	}
	source := make([]bool, len(j.inputs))
	tie := func(input int, sources []int) {
		for _, other := range sources {
			leader[find(other)], source[other] = find(input), true
		}
	}
	for _, copula := range j.copulas {
		tie(copula.spec.Inputs[0], copula.spec.Inputs)
	}
	for i, input := range j.inputs {
		if input.Hierarchical() {
			tie(i, input.spec.parents())
		}
	}

	blocks := map[int]*block{}
	for _, i := range j.varying {
		if !source[i] && !j.inputs[i].Hierarchical() {
			j.free = append(j.free, i)
			continue
		}
		if blocks[find(i)] == nil {
			b := &block{joint: j}
			b.sample = sync.OnceValue(b.drawSources)
			blocks[find(i)], j.blocks = b, append(j.blocks, b)
		}
		blocks[find(i)].add(i, source[i])
	}
	for _, copula := range j.copulas {
		b := blocks[find(copula.spec.Inputs[0])]
		b.copulas = append(b.copulas, copula)
	}
}

func (b *block) add(input int, source bool) {
	b.inputs = append(b.inputs, input)
	if source {
		b.sources = append(b.sources, input)
	}
	if in := &b.joint.inputs[input]; in.Hierarchical() {
		in.Law = newHierarchical(in.spec, b)
	}
}

// fill sets the block's values in point, from an independent level for each input.
func (b *block) fill(point []float64, level func(input int) Probability) {
	b.fillOnly(b.inputs, point, level)
}

// fillOnly is fill for some of the inputs, among them all the sources.
func (b *block) fillOnly(inputs []int, point []float64, level func(input int) Probability) {
	levels := make([]Probability, len(inputs))
	for k, i := range inputs {
		levels[k] = level(i).inside()
	}
	for _, copula := range b.copulas {
		copula.apply(copula.couple, inputs, levels)
	}
	for k, i := range inputs {
		point[i] = valueAt(b.joint.lawAt(i, point), levels[k])
	}
}

// read is the inverse of fill.
func (b *block) read(point []float64, set func(input int, level Probability)) {
	levels := make([]Probability, len(b.inputs))
	for k, i := range b.inputs {
		levels[k] = rank(b.joint.lawAt(i, point), point[i]).inside()
	}
	for _, copula := range b.copulas {
		copula.apply(copula.decouple, b.inputs, levels)
	}
	for k, i := range b.inputs {
		set(i, levels[k])
	}
}

// apply runs one of the copula's maps on its own levels, among those of inputs.
func (c *Copula) apply(transform func([]Probability), inputs []int, levels []Probability) {
	if len(inputs) == len(c.spec.Inputs) {
		transform(levels)
		return
	}
	own, places := make([]Probability, len(c.spec.Inputs)), make([]int, len(c.spec.Inputs))
	for k, i := range c.spec.Inputs {
		places[k], _ = slices.BinarySearch(inputs, i)
		own[k] = levels[places[k]]
	}
	transform(own)
	for k, place := range places {
		levels[place] = own[k]
	}
}
