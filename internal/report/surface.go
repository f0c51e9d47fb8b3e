package report

import (
	"strconv"
	"strings"

	"alea/internal/result"
)

func (p *page) surface(*result.Analysis) {}

func (p *page) surfaceOutput(_ *result.Analysis, output *result.Output) { p.validation(output) }

// validation shows how well any surrogate fits an output.
func (p *page) validation(output *result.Output) {
	if output.Q2 == nil {
		return
	}
	if !output.Q2.Defined() {
		p.linef("  Q² is undefined: %s", output.Q2.Reason)
		return
	}
	parts := []string{"Q² " + explained(output.Q2.Value)}
	add := func(name string, e *result.Estimate, write func(float64) string) {
		if e != nil && e.Defined() {
			parts = append(parts, name+" "+write(e.Value))
		}
	}
	add("Q² on the test set", output.TestQ2, explained)
	add("R²", output.R2, explained)
	add("adjusted R²", output.AdjustedR2, explained)
	add("PRESS", output.PRESS, func(x float64) string { return strconv.FormatFloat(x, 'g', 3, 64) })
	p.linef("  %s", strings.Join(parts, ", "))
}

// explained writes a share of the variance down to the second digit of what it leaves.
func explained(share float64) string {
	const mostDecimals = 8
	switch {
	case share >= 1:
		return fixed(share, mostDecimals)
	case share < -10:
		return significant(share, 3)
	}
	return fixed(share, min(max(1-magnitude(1-share), 3), mostDecimals))
}
