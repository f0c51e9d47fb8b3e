package law

import "slices"

// Coupled reports whether a copula ties an input to others.
func (j *Joint) Coupled(input int) bool {
	return slices.ContainsFunc(j.copulas, func(c *Copula) bool { return slices.Contains(c.spec.Inputs, input) })
}
