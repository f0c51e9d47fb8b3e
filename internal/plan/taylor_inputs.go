package plan

import (
	"fmt"
	"math"
	"slices"

	"alea/internal/law"
	"alea/internal/orthogonal"
	"alea/internal/random"
	"alea/internal/vector"
)

// InputMoments is what a Taylor expansion needs of the inputs' law, by dimension.
type InputMoments struct {
	Mean, SD []float64
	// Room is how far an input may go from its mean, either way, within its range.
	Room []float64
	// Blocks are independent of each other, and hold every dimension.
	Blocks []MomentBlock
}

// MomentBlock is the law of some inputs, each less its mean and over its sd.
type MomentBlock struct {
	Dimensions  []int
	Correlation [][]float64
	// Nodes, which has a list for each of Dimensions, and Weights are a rule for the
	// moments up to the fourth. For a lone input it is exact.
	Nodes   [][]float64
	Weights []float64
}

// NewInputMoments takes the moments that an expansion of an order needs. The error
// names an input that lacks them.
func NewInputMoments(inputs *law.Joint, order int) (*InputMoments, error) {
	varying, blocks := inputs.Varying(), inputs.DependentBlocks()
	m := &InputMoments{Mean: make([]float64, len(varying)), SD: make([]float64, len(varying)), Room: make([]float64, len(varying))}
	dependent := slices.Concat(blocks...)
	for dimension, position := range varying {
		input := inputs.Inputs()[position]
		family, err := orthogonal.UpTo(input.Law, order)
		switch {
		case err != nil && !math.IsNaN(inputs.Summary(position).SD):
			continue // a hierarchical input's moments come from its block
		case err != nil || family.Degree() == 0:
			return nil, fmt.Errorf("input %s has no variance; truncate it", input.Name)
		case family.Degree() < order:
			return nil, fmt.Errorf("input %s has no fourth moment, which the variance needs at order 2; truncate it, or use order: 1", input.Name)
		}
		low, high := law.Support(input.Law)
		m.Mean[dimension], m.SD[dimension], m.Room[dimension] = family.Mean, family.SD, min(family.Mean-low, high-family.Mean)
		if !slices.Contains(dependent, position) {
			m.Blocks = append(m.Blocks, loneBlock(dimension, family))
		}
	}
	for _, positions := range blocks {
		m.Blocks = append(m.Blocks, m.dependentBlock(inputs, positions))
	}
	return m, nil
}

// loneBlock has the rule with a node at 0 that matches four moments. Without them,
// any rule of variance 1 serves the first order.
func loneBlock(dimension int, family *orthogonal.Family) MomentBlock {
	skewness, kurtosis := family.Shape()
	if math.IsNaN(kurtosis) {
		skewness, kurtosis = 0, 1
	}
	half := math.Sqrt(kurtosis - 0.75*skewness*skewness)
	low, high := skewness/2-half, skewness/2+half
	below, above := -1/(2*half*low), 1/(2*half*high)
	return MomentBlock{[]int{dimension}, [][]float64{{1}}, [][]float64{{low, 0, high}}, []float64{below, 1 - below - above, above}}
}

// dependentBlock maps a rule in standard space to the inputs at some positions.
func (m *InputMoments) dependentBlock(inputs *law.Joint, positions []int) MomentBlock {
	var b MomentBlock
	for _, position := range positions {
		b.Dimensions = append(b.Dimensions, slices.Index(inputs.Varying(), position))
	}
	b.Nodes, b.Weights = standardRule(len(positions))
	point, u := make([]float64, len(inputs.Inputs())), make([]float64, len(m.Mean))
	for row := range b.Weights {
		for k, dimension := range b.Dimensions {
			u[dimension] = b.Nodes[k][row]
		}
		inputs.FromStandard(point, u)
		for k, position := range positions {
			// Far out, the parameters of a hierarchical law may be invalid.
			if b.Nodes[k][row] = point[position]; math.IsNaN(point[position]) {
				b.Nodes[k][row], b.Weights[row] = b.Nodes[k][len(b.Weights)/2], 0
			}
		}
	}
	var weighted [][]float64
	for k, nodes := range b.Nodes {
		low, high := slices.Min(nodes), slices.Max(nodes)
		mean, sd := standardise(nodes, b.Weights)
		if dimension := b.Dimensions[k]; inputs.Inputs()[positions[k]].Hierarchical() {
			m.Mean[dimension], m.SD[dimension], m.Room[dimension] = mean, sd, min(mean-low, high-mean)
		}
		weighted = append(weighted, slices.Clone(nodes))
		for row, weight := range b.Weights {
			weighted[k][row] *= weight
		}
	}
	b.Correlation = make([][]float64, len(positions))
	for k := range b.Nodes {
		for _, other := range b.Nodes {
			b.Correlation[k] = append(b.Correlation[k], vector.Dot(weighted[k], other))
		}
	}
	return b
}

// standardise gives values a mean of 0 and an sd of 1, and returns those that they had.
func standardise(values, weights []float64) (mean, sd float64) {
	shift := values[slices.Index(weights, slices.Max(weights))]
	for i, value := range values {
		mean += weights[i] * (value - shift)
	}
	for i := range values {
		values[i] = values[i] - shift - mean
		sd = math.Hypot(sd, math.Sqrt(weights[i])*values[i])
	}
	for i := range values {
		values[i] /= sd
	}
	return shift + mean, sd
}

// standardRule is a rule for independent standard normal numbers, with a list of
// nodes for each. Either kind is exact for the covariance of a normal law.
func standardRule(dimensions int) (nodes [][]float64, weights []float64) {
	nodes = make([][]float64, dimensions)
	if sizes := []int{2: 64, 3: 32, 4: 14, 5: 8}; dimensions < len(sizes) {
		hermite, _ := orthogonal.New(law.Normal{SD: 1}) // the normal law has every rule
		rule, _ := hermite.Gauss(sizes[dimensions])
		eachCombination(slices.Repeat([][]int{firstItems(len(rule.Nodes))}, dimensions), func(items []int) {
			weight := 1.0
			for k, item := range items {
				nodes[k], weight = append(nodes[k], rule.Nodes[item]), weight*rule.Weights[item]
			}
			weights = append(weights, weight)
		})
		return nodes, weights
	}
	// Sobol' points and their mirror images, with their covariance set to the identity.
	pairs := 1 << 15
	for pairs*dimensions > 1<<20 && pairs > 2*dimensions {
		pairs /= 2
	}
	sequence, uniform := random.NewSobol(0, dimensions), make([]float64, dimensions)
	for i := range pairs {
		sequence.Scrambled(uniform, i, random.NewKey(0, "taylor"))
		for k, p := range uniform {
			u := law.PhiInverse(law.Below(p))
			nodes[k] = append(nodes[k], u, -u)
		}
	}
	for k := range nodes {
		orthonormalised(nodes[k], nodes[:k])
	}
	for _, list := range nodes {
		vector.Scale(list, math.Sqrt(float64(2*pairs)))
	}
	return nodes, slices.Repeat([]float64{0.5 / float64(pairs)}, 2*pairs)
}
