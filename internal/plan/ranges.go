package plan

import (
	"crypto/sha256"
	"fmt"

	"alea/internal/law"
)

// DefaultTail is the probability left out at each end of a law that has no ends.
const DefaultTail = 0.05

// Ranges gives each varying input a low and a high end, for the methods that set
// inputs at levels.
type Ranges struct {
	Inputs *law.Joint
	// tails has, for each dimension, the probability beyond each end.
	tails []float64
}

// NewRanges leaves out that tail of every law. With a tail of 0, a bounded law is
// taken whole, and the others lose DefaultTail.
func NewRanges(inputs *law.Joint, tail float64) Ranges {
	r := Ranges{inputs, make([]float64, len(inputs.Varying()))}
	for dimension := range r.tails {
		if r.tails[dimension] = tail; tail == 0 && !r.bounded(dimension) {
			r.tails[dimension] = DefaultTail
		}
	}
	return r
}

// Input returns the input of a dimension.
func (r Ranges) Input(dimension int) law.Input {
	return r.Inputs.Inputs()[r.Inputs.Varying()[dimension]]
}

// bounded is false for a seed, whose ends may be special to a simulator.
func (r Ranges) bounded(dimension int) bool {
	input := r.Input(dimension)
	if _, seed := input.Law.(law.Seed); seed || input.Hierarchical() {
		return false
	}
	return law.Bounded(input.Law)
}

// Level returns an input's value at a coded level: -1 for its low end, 0 for its
// median, 1 for its high end. Levels between are even in probability for a bounded
// law, and in normal scores for the others: so even in value for a uniform or a normal one.
func (r Ranges) Level(dimension int, coded float64) float64 {
	marginal, tail := r.Input(dimension).Law, r.tails[dimension]
	if r.bounded(dimension) {
		return marginal.Quantile(law.Probability{P: (1+coded)/2 - coded*tail, Q: (1-coded)/2 + coded*tail})
	}
	return marginal.Quantile(law.Phi(coded * law.PhiInverse(law.Above(tail))))
}

// along turns a share of a range's probability into a position on the scale of Level,
// on which the range is 1 long. So a linear model of normal inputs has equal effects.
func (r Ranges) along(dimension int, share float64) float64 {
	if r.bounded(dimension) {
		return share
	}
	tail := r.tails[dimension]
	p := tail + share*(1-2*tail)
	return law.PhiInverse(law.Below(p)) / (2 * law.PhiInverse(law.Above(tail)))
}

// Ends returns the low and the high value of each dimension.
func (r Ranges) Ends() (low, high []float64) {
	for dimension := range r.tails {
		low, high = append(low, r.Level(dimension, -1)), append(high, r.Level(dimension, 1))
	}
	return low, high
}

// Centre returns the point of the medians.
func (r Ranges) Centre() []float64 {
	point := make([]float64, len(r.Inputs.Inputs()))
	r.Inputs.Median(point)
	return point
}

// Stream names a stream for the ranges and for what else determines its points.
// That must hold no computed value, which another processor may round otherwise.
func (r Ranges) Stream(kind string, determinants ...any) string {
	return fmt.Sprintf("%s-%.6x", kind, sha256.Sum256(fmt.Append(nil, r.tails, determinants)))
}

// CentreStream holds the one run at the medians.
const CentreStream = "centre"
