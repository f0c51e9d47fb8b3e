package analysis

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"alea/internal/law"
	"alea/internal/result"
)

// A surfaceFactor is a power of a coded input or, for a choice among texts, 1 where
// it takes one label and 0 elsewhere.
type surfaceFactor struct {
	input, power int
	// label is 0 for a power. The first label is the one that the others are compared with.
	label int
}

// A monomial is a product of factors of distinct inputs. The empty one is the constant.
type monomial []surfaceFactor

// variables lists the factors that each input can bring. A seed brings none: what it
// does is noise.
func (m *responseSurface) variables() (variables [][]surfaceFactor) {
	for _, position := range m.problem.Inputs.Varying() {
		input := m.problem.Inputs.Inputs()[position]
		var factors []surfaceFactor
		switch {
		case isSeed(input):
		case len(input.Labels) > 0:
			for label := 1; label < len(input.Labels); label++ {
				factors = append(factors, surfaceFactor{position, 1, label})
			}
		default:
			for power := range m.highestPower(position) {
				factors = append(factors, surfaceFactor{input: position, power: power + 1})
			}
		}
		if len(factors) > 0 {
			variables = append(variables, factors)
		}
	}
	return variables
}

// highestPower is below the number of values that an input takes.
func (m *responseSurface) highestPower(position int) int {
	input, highest := m.problem.Inputs.Inputs()[position], m.degree
	if choice, is := input.Law.(law.Choice); is {
		values, _ := choice.Atoms()
		highest = min(highest, len(values)-1)
	}
	if m.problem.given == nil {
		return highest
	}
	points, seen := m.problem.given.Runs.Inputs, map[float64]bool{}
	for i := 0; i < points.Rows && len(seen) <= highest; i++ {
		seen[points.Row(i)[position]] = true
	}
	if len(seen) <= highest {
		m.flat = append(m.flat, input.Name)
	}
	return min(highest, len(seen)-1)
}

// monomials lists the terms up to a total degree, by source. It stops once they pass the limit.
func monomials(variables [][]surfaceFactor, degree int, interactions bool, limit int) []monomial {
	var terms []monomial
	var extend func(term monomial, from, left int)
	extend = func(term monomial, from, left int) {
		terms = append(terms, term)
		for v := from; v < len(variables) && left > 0 && (interactions || len(term) == 0); v++ {
			for _, factor := range variables[v] {
				if factor.power <= left && len(terms) <= limit {
					extend(append(slices.Clip(term), factor), v+1, left-factor.power)
				}
			}
		}
	}
	extend(nil, 0, degree)
	slices.SortStableFunc(terms, func(a, b monomial) int { return cmp.Or(a.degree()-b.degree(), len(b)-len(a)) })
	return terms
}

func (t monomial) degree() (degree int) {
	for _, factor := range t {
		degree += factor.power
	}
	return degree
}

func (t monomial) at(point []float64, coding []result.Coding) float64 {
	value := 1.0
	for _, factor := range t {
		x, code := point[factor.input], coding[factor.input]
		switch {
		case factor.label > 0 && x == float64(factor.label):
		case factor.label > 0 || code.HalfRange == 0:
			return 0
		default:
			for range factor.power {
				value *= (x - code.Centre) / code.HalfRange
			}
		}
	}
	return value
}

func (t monomial) name(inputs []law.Input) string {
	var parts []string
	for _, factor := range t {
		switch input := inputs[factor.input]; {
		case factor.label > 0:
			parts = append(parts, input.Name+"="+input.Labels[factor.label])
		case factor.power > 1:
			parts = append(parts, fmt.Sprintf("%s^%d", input.Name, factor.power))
		default:
			parts = append(parts, input.Name)
		}
	}
	return cmp.Or(strings.Join(parts, "*"), "1")
}

// source names the term's row in the analysis of variance.
func (t monomial) source() string {
	switch degree := t.degree(); {
	case degree == 1:
		return "linear"
	case degree > 2:
		return fmt.Sprintf("degree_%d", degree)
	case len(t) == 2:
		return "interactions"
	}
	return "squares"
}
