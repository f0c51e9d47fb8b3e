package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"alea/internal/result"
)

const maxInteractions = 10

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
