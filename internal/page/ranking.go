package page

import (
	"fmt"
	"math"
	"strings"

	"alea/internal/report"
	"alea/internal/result"
)

const totalIndex, firstIndex = "total index", "first-order index"

// rankingOf returns the measure by which an output's inputs are ranked, if there is one.
func rankingOf(o *result.Output) series {
	for _, s := range []series{
		{totalIndex, o.Total}, {firstIndex, o.First}, {"μ*", o.MuStar}, {"effect", o.Effect},
		{"standardised regression coefficient", o.SRC}, {"importance factor", o.Importance},
	} {
		if len(s.values) > 0 {
			return s
		}
	}
	return series{}
}

func (s series) finding(output string) string {
	if !report.AnyDefined(s.values) {
		return fmt.Sprintf("The inputs cannot be ranked for %s: %s.", output, s.values[0].Value.Reason)
	}
	write, largest := report.EffectWriter(s.values)
	if largest == 0 {
		return fmt.Sprintf("No input shows an effect on %s.", output)
	}
	var text string
	switch s.name {
	case totalIndex:
		text = fmt.Sprintf("The variance of %s comes most from %s, each with its interactions.", output, leaders(s.values, percentText(s.values)))
	case firstIndex:
		text = fmt.Sprintf("The variance of %s comes most from %s, leaving interactions aside.", output, leaders(s.values, percentText(s.values)))
	case "μ*", "effect":
		text = fmt.Sprintf("By %s, %s depends most on %s.", s.name, output, leaders(s.values, write))
	default:
		text = fmt.Sprintf("By %s, %s depends most on %s.", s.name, output, leaders(s.values, shareText(s.values)))
	}
	if order := report.BySize(s.values); len(order) > 1 && overlap(order[0].Value, order[1].Value) {
		text += " The intervals of the first two overlap, so their order is not settled."
	}
	return text
}

// overlap compares sizes, whatever the signs.
func overlap(larger, smaller result.Estimate) bool {
	least := max(larger.Low, -larger.High)
	return larger.HasInterval() && smaller.HasInterval() && least < max(smaller.High, -smaller.Low)
}

func shareText(values estimates) func(float64) string {
	decimals := min(report.IndexDecimals(values), 3)
	return func(x float64) string { return report.Fixed(x, decimals) }
}

func percentText(values estimates) func(float64) string {
	decimals := min(report.IndexDecimals(values), 3) - 2
	return func(x float64) string { return report.Fixed(100*x, decimals) + "%" }
}

// leaders names the largest, down to a fiftieth of the first.
func leaders(values estimates, write func(float64) string) string {
	var words []string
	order := report.BySize(values)
	for _, entry := range order[:min(len(order), namedInputs)] {
		if math.Abs(entry.Value.Value) >= math.Abs(order[0].Value.Value)/50 {
			words = append(words, fmt.Sprintf("%s (%s)", entry.Name, write(entry.Value.Value)))
		}
	}
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return words[0] + ", then " + listOf(words[1:])
}

func indexFindings(name string, indices result.Indices) []string {
	findings := []string{rankingOf(&result.Output{Indices: indices}).finding(name)}
	var idle []string
	for _, entry := range indices.Total {
		if entry.Value.HasInterval() && entry.Value.High < negligible {
			idle = append(idle, entry.Name)
		}
	}
	if len(idle) > namedInputs+1 {
		idle = append(idle[:namedInputs], fmt.Sprintf("%d others", len(idle)-namedInputs))
	}
	if len(idle) > 0 {
		findings = append(findings, fmt.Sprintf("The whole interval of the share is below %s for %s.", report.Percent(negligible), listOf(idle)))
	}
	return findings
}
