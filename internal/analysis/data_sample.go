package analysis

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"alea/internal/document"
	"alea/internal/estimators"
	"alea/internal/law"
	"alea/internal/plan"
)

// anyPoints serves every row as one stream, for a method that fits a function
// to them and so does not care how they were chosen. It returns their number.
func (g *given) anyPoints(options *document.Node, least int) int {
	g.rows = [][]int{g.every()}
	return g.size(options, least)
}

// sample serves the rows as one stream, for a method that takes them for
// independent draws from the inputs' law. It returns their number.
func (g *given) sample(options *document.Node, inputs *law.Joint, least int) int {
	rows := g.every()
	if g.IDs != nil {
		rows = g.plainRows()
	} else if independent := g.independentRows(inputs); independent != nil {
		rows = independent
	}
	g.rows = [][]int{rows}
	size := g.size(options, least)
	if !options.Failed() {
		g.checkLaws(inputs, rows[:size])
	}
	return size
}

// plainRows keeps an export's plain samples. Its other runs repeat their inputs,
// or were steered towards an event.
func (g *given) plainRows() []int {
	rows := slices.DeleteFunc(g.every(), func(row int) bool {
		_, matrix, made := parseStream(g.IDs[row].Stream)
		return !made || matrix != "A" && matrix != "B"
	})
	switch left := g.Runs.Len() - len(rows); {
	case len(rows) == 0:
		g.warnings = append(g.warnings, fmt.Sprintf("the runs of %s were not planned as a plain sample of the inputs' laws, and are taken for one", g.Name))
		return g.every()
	case left > 0:
		g.warnings = append(g.warnings, fmt.Sprintf("%d of the %d runs of %s are left aside: only those of the streams A and B are a plain sample of the inputs' laws",
			left, g.Runs.Len(), g.Name))
	}
	if slices.ContainsFunc(rows, func(row int) bool { return !strings.HasPrefix(g.IDs[row].Stream, plan.Random+".") }) {
		g.warnings = append(g.warnings, fmt.Sprintf("the points of %s were spread evenly, and are taken for independent ones: the confidence is approximate, and as a rule understated", g.Name))
	}
	return rows
}

// independentRows returns the matrices A and B, if the table is another tool's
// pick-freeze design. Its other rows repeat their values, and would feign precision.
func (g *given) independentRows(inputs *law.Joint) []int {
	var factors [][]int
	for _, input := range inputs.Varying() {
		factors = append(factors, []int{input})
	}
	design := designSearch{g, inputs, plan.NewPickFreeze(plan.Sampler{Kind: plan.Random}, inputs, factors, 1)}.inAnyLayout()
	if design == nil {
		return nil
	}
	rows := slices.Concat(design[plan.A], design[plan.B])
	slices.Sort(rows)
	g.warnings = append(g.warnings, fmt.Sprintf("%d of the %d runs of %s are left aside: it is a design for Sobol' indices, and only its matrices A and B are a plain sample",
		g.Runs.Len()-len(rows), g.Runs.Len(), g.Name))
	return rows
}

// checkLaws warns of the inputs whose columns are far from their laws, by
// Kolmogorov's distance and the bound of Dvoretzky, Kiefer and Wolfowitz (Massart 1990).
func (g *given) checkLaws(inputs *law.Joint, rows []int) {
	const falseAlarms, probes = 0.001, 200
	n := float64(len(rows))
	limit := math.Sqrt(math.Log(2*float64(len(inputs.Varying()))/falseAlarms) / (2 * n))
	var strays, repeating []string
	values := make([]float64, len(rows))
	for _, input := range inputs.Varying() {
		if inputs.Inputs()[input].Hierarchical() || inputs.Inputs()[input].Whole {
			continue // a marginal that is only approximate, or seeds, which may be any numbers
		}
		for i, row := range rows {
			values[i] = g.Runs.Inputs.Row(row)[input]
		}
		slices.Sort(values)
		if !law.IsDiscrete(inputs.Inputs()[input].Law) && repeatsOften(values) {
			repeating = append(repeating, inputs.Inputs()[input].Name)
		}
		if estimators.KolmogorovDistance(values, probes, func(x float64) float64 { return inputs.Rank(input, x) }) > limit {
			strays = append(strays, inputs.Inputs()[input].Name)
		}
	}
	if len(repeating) > 0 {
		g.warnings = append(g.warnings, fmt.Sprintf(
			"in %s, many values of %s repeat to the last digit; if rows were copied, or made as a design, they are not independent draws, and the confidence is overstated",
			g.Name, listSome(repeating)))
	}
	if len(strays) > 0 {
		g.warnings = append(g.warnings, fmt.Sprintf("in %s, the values of %s do not follow the laws under inputs; the results describe the table, and not those laws",
			g.Name, listSome(strays)))
	}
}

// repeatsOften reports whether over a tenth of the values repeat another, and have
// too many digits for rounding to be the cause. SALib's files have 9, and Dakota's 10.
func repeatsOften(sorted []float64) bool {
	repeats := 0
	for i, x := range sorted[1:] {
		if x != sorted[i] || x == float64(float32(x)) {
			continue
		}
		if rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 8, 64), 64); math.Abs(rounded-x) > 1e-14*math.Abs(x) {
			repeats++
		}
	}
	return 10*repeats > len(sorted)
}

// parseStream splits the name of a sampler's stream, such as sobol8.E2.
func parseStream(stream string) (sampler, matrix string, made bool) {
	sampler, matrix, _ = strings.Cut(stream, ".")
	_, made = plan.ParseSampler(sampler)
	return sampler, matrix, made
}

// warnOfCopies is for a fit to the first rows that is judged by leaving them out one
// by one. Discrete inputs repeat of themselves, and then new runs would too.
func (g *given) warnOfCopies(inputs *law.Joint, rows int) {
	seen := map[string]bool{}
	for row := range min(rows, g.Runs.Len()) {
		seen[digestOf(g.Runs.Inputs.Row(row), g.Runs.Outputs.Row(row))] = true
	}
	continuous := slices.ContainsFunc(inputs.Inputs(), func(input law.Input) bool { return input.Law != nil && !law.IsDiscrete(input.Law) })
	if copies := rows - len(seen); continuous && 10*copies > rows {
		g.warnings = append(g.warnings, fmt.Sprintf(
			"%d of the %d runs of %s repeat another's inputs and outputs, which flatters Q², since a run left out is predicted by its copy; remove them", copies, rows, g.Name))
	}
}
