package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"alea/internal/result"
)

// The terminal shows this much. The result file has the rest.
const (
	maxOutputs      = 20
	maxComponents   = 8
	maxInteractions = 10
)

// WriteResult shows what the analyses found.
func WriteResult(w io.Writer, file *result.File) error {
	var p page
	p.linef("%s: %s; %s (%d new, %d failed)", file.Name, file.State, plural(file.Runs.Total, "run"), file.Runs.New, file.Runs.Failed)
	p.analyses(file.Analyses)
	return p.writeTo(w)
}

func (p *page) analyses(analyses result.Map[*result.Analysis]) {
	for _, entry := range analyses {
		a := entry.Value
		heading := fmt.Sprintf("%s (%s): %s", entry.Name, a.Method, plural(a.Runs, "run"))
		if a.Data != "" {
			heading += " from " + a.Data
		}
		if a.Failed > 0 {
			heading += fmt.Sprintf(", %d failed", a.Failed)
		}
		if a.State == result.Running {
			heading += " so far"
		}
		if a.Confidence > 0 && len(a.Outputs) > 0 {
			heading += fmt.Sprintf("; intervals at %s confidence", percent(a.Confidence))
		}
		p.linef("\n%s", heading)
		if a.State == result.Inconclusive {
			p.linef("  inconclusive: %s", a.Reason)
		}
		p.guarantee(a)
		p.form(a)
		p.explanation(a)
		p.quantiles(a)
		p.outputs(a)
		if len(a.Warnings) > 0 {
			p.linef("")
		}
		for _, warning := range a.Warnings {
			p.linef("  warning: %s", warning)
		}
	}
}

// outputs shows the first scalar outputs, and the components of the short vectors.
func (p *page) outputs(a *result.Analysis) {
	lengths := map[string]int{}
	for _, entry := range a.Outputs {
		name, _, _ := strings.Cut(entry.Name, "[")
		lengths[name]++
	}
	shown := 0
	for i, entry := range a.Outputs {
		name, _, _ := strings.Cut(entry.Name, "[")
		length := lengths[name]
		if length == 0 {
			continue
		}
		if shown++; shown > maxOutputs {
			p.linef("\n  and %s, in the result file", plural(len(a.Outputs)-i, "more output"))
			break
		}
		if length > maxComponents {
			p.linef("\n  %s has %d components, which are in the result file", name, length)
			delete(lengths, name)
		} else {
			p.output(entry.Name, entry.Value)
		}
	}
	if a.Aggregated != nil && len(a.Outputs) > 1 {
		p.linef("\n  all outputs together, each weighing as much as its variance")
		p.indices(*a.Aggregated)
	}
}

func (p *page) output(name string, output *result.Output) {
	var moments []string
	if output.Mean != nil {
		moments = append(moments, "mean "+withInterval(*output.Mean))
	}
	if output.Variance != nil {
		moments = append(moments, "variance "+withInterval(*output.Variance))
	}
	if len(moments) > 0 {
		p.linef("\n  %s: %s", name, strings.Join(moments, ", "))
	}
	p.indices(output.Indices)
}

// indices ranks the inputs by their total index.
func (p *page) indices(indices result.Indices) {
	if len(indices.Total) == 0 {
		return
	}
	if !slices.ContainsFunc(indices.Total, func(e result.Entry[result.Estimate]) bool { return e.Value.Defined() }) {
		p.linef("  the indices are undefined: %s", indices.Total[0].Value.Reason)
		return
	}
	decimals := indexDecimals(indices.Total)
	rows := [][]string{{"input", "first", "interval", "total", "interval", ""}}
	for _, total := range ranked(indices.Total) {
		first, _ := indices.First.Get(total.Name)
		rows = append(rows, slices.Concat([]string{total.Name}, indexCells(first, decimals), indexCells(total.Value, decimals), []string{bar(total.Value.Value)}))
	}
	p.table("lrrrrl", rows)

	interactions := ranked(slices.Concat(indices.Second, indices.Third))
	if len(interactions) == 0 {
		return
	}
	rows = [][]string{{"interaction", "index", "interval"}}
	for _, entry := range interactions[:min(len(interactions), maxInteractions)] {
		rows = append(rows, append([]string{entry.Name}, indexCells(entry.Value, decimals)...))
	}
	p.linef("")
	p.table("lrr", rows)
	if more := len(interactions) - maxInteractions; more > 0 {
		p.linef("  and %d smaller, in the result file", more)
	}
}

func ranked(estimates result.Map[result.Estimate]) result.Map[result.Estimate] {
	return slices.SortedStableFunc(slices.Values(estimates), func(a, b result.Entry[result.Estimate]) int {
		return cmp.Compare(b.Value.Value, a.Value.Value)
	})
}

// indexDecimals shows two digits of the widest interval.
func indexDecimals(estimates result.Map[result.Estimate]) int {
	widest := 0.0
	for _, entry := range estimates {
		if entry.Value.HasInterval() {
			widest = max(widest, entry.Value.High-entry.Value.Low)
		}
	}
	if widest == 0 {
		return 3
	}
	return min(max(1-magnitude(widest), 2), 6)
}

func indexCells(e result.Estimate, decimals int) []string {
	switch {
	case !e.Defined():
		return []string{"undefined", ""}
	case !e.HasInterval():
		return []string{fixed(e.Value, decimals), ""}
	}
	return []string{fixed(e.Value, decimals), fmt.Sprintf("[%*s, %s]", decimals+3, fixed(e.Low, decimals), fixed(e.High, decimals))}
}

func bar(share float64) string {
	const width = 16
	if !(share > 0) {
		return ""
	}
	return strings.Repeat("#", int(math.Round(min(share, 1)*width)))
}
