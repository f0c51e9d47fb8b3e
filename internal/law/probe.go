package law

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Fault is a hierarchical law that is invalid for some values of its parents.
type Fault struct {
	Input int
	// Err is a *ParameterError.
	Err error
	// Parents are the inputs that the law reads, with values that make it invalid.
	Parents []Parameter
}

// Probe looks for a fault in each hierarchical law. It tries a fixed set of
// points: ordinary draws, and draws with up to three inputs pushed to six
// standard deviations, past which lies one point in a billion.
func (j *Joint) Probe() []Fault {
	const budget, fewest, most = 1 << 20, 64, 4096
	linked := 0
	for _, b := range j.blocks {
		linked += len(b.inputs)
	}
	var faults []Fault
	for _, b := range j.blocks {
		if slices.ContainsFunc(b.inputs, func(i int) bool { return j.inputs[i].Hierarchical() }) {
			faults = append(faults, b.probe(min(max(budget/linked, fewest), most))...)
		}
	}
	return faults
}

func (b *block) probe(tries int) []Fault {
	j, random := b.joint, rand.New(rand.NewPCG(0, 0))
	point, u := slices.Clone(j.fixed), make([]float64, len(j.inputs))
	var faults []Fault
	found := map[int]bool{}
	for try := range tries {
		for _, i := range b.sources {
			u[i] = random.NormFloat64()
		}
		b.push(u, try%4, random)
		b.fill(point, func(input int) Probability { return Phi(u[input]) })
		for _, i := range b.inputs {
			if math.IsNaN(point[i]) && !found[i] {
				if fault, own := j.faultAt(i, point); own {
					faults, found[i] = append(faults, fault), true
				}
			}
		}
	}
	return faults
}

// push moves some sources, in a random direction, to the probed radius.
func (b *block) push(u []float64, count int, random *rand.Rand) {
	const radius = 6
	var chosen []int
	length := 0.0
	for range count {
		if i := b.sources[random.IntN(len(b.sources))]; !slices.Contains(chosen, i) {
			chosen, length = append(chosen, i), math.Hypot(length, u[i])
		}
	}
	for _, i := range chosen {
		u[i] *= radius / length
	}
}

// faultAt explains why an input is NaN in point, unless a parent is the cause.
func (j *Joint) faultAt(input int, point []float64) (fault Fault, own bool) {
	spec := j.inputs[input].spec
	for _, parent := range spec.parents() {
		if math.IsNaN(point[parent]) {
			return fault, false
		}
		fault.Parents = append(fault.Parents, Parameter{j.inputs[parent].Name, point[parent]})
	}
	fault.Input = input
	_, fault.Err = spec.given(point)
	return fault, fault.Err != nil
}
