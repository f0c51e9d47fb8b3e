package law

// Input is one input of the model.
type Input struct {
	Name string
	// Law is nil for a constant.
	Law Marginal
	// Value is a constant's value.
	Value float64
	// Labels, if any, make the input text: its value is an index in them.
	Labels []string
	// Whole marks a whole number by nature, such as a seed.
	Whole bool
}

// Joint is the law of a point. A point has a value for every input, in the
// order of the campaign file; a constant takes no dimension.
type Joint struct {
	inputs  []Input
	varying []int
}

// Independent returns the joint law of independent inputs.
func Independent(inputs ...Input) *Joint {
	joint := &Joint{inputs: inputs}
	for i, input := range inputs {
		if input.Law != nil {
			joint.varying = append(joint.varying, i)
		}
	}
	return joint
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
func (j *Joint) DependentBlocks() [][]int { return nil }

// FromUniform fills point from independent uniform numbers in (0, 1), one a dimension.
func (j *Joint) FromUniform(point, uniform []float64) {
	for i := range j.inputs {
		point[i] = j.inputs[i].Value
	}
	for dimension, i := range j.varying {
		p := uniform[dimension]
		point[i] = j.inputs[i].Law.Quantile(Probability{p, 1 - p})
	}
}

// Rank returns where a varying input's value lies in its marginal law, from 0
// to 1. Its mean over that law is 1/2, also for a discrete one.
func (j *Joint) Rank(input int, value float64) float64 { return j.inputs[input].Law.CDF(value).P }
