package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"alea/internal/law"
)

// variables picks the varying inputs out of a point.
func (m *stochasticGalerkin) variables(point []float64) []float64 {
	x := make([]float64, len(m.basis.Families))
	for v, position := range m.problem.Inputs.Varying() {
		x[v] = point[position]
	}
	return x
}

func (m *stochasticGalerkin) values(factors []systemFactor, point []float64) (values []float64) {
	x := m.variables(point)
	for _, f := range factors {
		values = append(values, f.Value(x))
	}
	return values
}

// locate says where the matrix is at fault.
func (m *stochasticGalerkin) locate(err error, x []float64) error {
	var read []int
	for _, f := range m.thetas {
		read = append(read, f.Variables...)
	}
	slices.Sort(read)
	return fmt.Errorf("%w%s", err, m.describe(x, slices.Compact(read)))
}

func (m *stochasticGalerkin) describe(x []float64, variables []int) string {
	var values []string
	for _, v := range variables {
		values = append(values, fmt.Sprintf("%s = %.6g", m.problem.Inputs.Inputs()[m.problem.Inputs.Varying()[v]].Name, x[v]))
	}
	if len(values) == 0 {
		return ""
	}
	return " at " + strings.Join(values, ", ")
}

// reach is the range of each input that the expansion sees: up to a share tail from
// the law's end or, where it has none, up to the last node of the degree's Gauss rule.
func (m *stochasticGalerkin) reach(tail float64) (low, high []float64) {
	inputs := m.problem.Inputs
	low, high = slices.Repeat([]float64{math.Inf(-1)}, len(inputs.Inputs())), slices.Repeat([]float64{math.Inf(1)}, len(inputs.Inputs()))
	for v, degree := range m.basis.Degrees() {
		position := inputs.Varying()[v]
		rule, err := m.basis.Families[v].Gauss(degree + 1)
		if degree == 0 || err != nil {
			continue
		}
		marginal := inputs.Inputs()[position].Law
		if low[position] = rule.Nodes[0]; math.Abs(marginal.Quantile(law.Probability{Q: 1})) < math.MaxFloat64 {
			low[position] = marginal.Quantile(law.Probability{P: tail, Q: 1 - tail})
		}
		if high[position] = rule.Nodes[degree]; math.Abs(marginal.Quantile(law.Probability{P: 1})) < math.MaxFloat64 {
			high[position] = marginal.Quantile(law.Probability{P: 1 - tail, Q: tail})
		}
	}
	return low, high
}

// extremes are the points at which the matrix must be positive definite: each input
// at either end of its reach, and the others at their medians.
func (m *stochasticGalerkin) extremes() (points [][]float64) {
	low, high := m.reach(1e-4)
	median := make([]float64, len(low))
	m.problem.Inputs.Median(median)
	for v, position := range m.problem.Inputs.Varying() {
		if !slices.ContainsFunc(m.thetas, func(f systemFactor) bool { return slices.Contains(f.Variables, v) }) {
			continue
		}
		for _, end := range []float64{low[position], high[position]} {
			points = append(points, slices.Clone(median))
			points[len(points)-1][position] = end
		}
	}
	return points
}
