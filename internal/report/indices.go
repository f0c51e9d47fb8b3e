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

// indices ranks the inputs by their total index, or by their first-order one where
// there are no totals.
func (p *printout) indices(indices result.Indices) {
	leading, align, rows := indices.Total, "lrrrrl", [][]string{{"input", "first", "interval", "total", "interval", ""}}
	if len(leading) == 0 {
		leading, align, rows = indices.First, "lrrl", [][]string{{"input", "first", "interval", ""}}
	}
	if len(leading) == 0 {
		return
	}
	if !AnyDefined(leading) {
		p.linef("  the indices are undefined: %s", leading[0].Value.Reason)
		return
	}
	decimals := IndexDecimals(leading)
	for _, entry := range Ranked(leading) {
		row := []string{entry.Name}
		if len(indices.Total) > 0 {
			first, _ := indices.First.Get(entry.Name)
			row = append(row, indexCells(first, decimals)...)
		}
		rows = append(rows, slices.Concat(row, indexCells(entry.Value, decimals), []string{bar(entry.Value.Value)}))
	}
	p.table(align, rows)

	interactions := Ranked(slices.Concat(indices.Second, indices.Third))
	if len(interactions) == 0 {
		return
	}
	rows = [][]string{{"interaction", "index", "interval"}}
	for _, entry := range interactions[:min(len(interactions), maxInteractions)] {
		rows = append(rows, append([]string{entry.Name}, indexCells(entry.Value, decimals)...))
	}
	p.linef("")
	p.table("lrr", rows)
	p.leftOut(interactions, maxInteractions)
}

// leftOut follows a table that shows only the first of some ranked estimates.
func (p *printout) leftOut(order result.Map[result.Estimate], shown int) {
	if len(order) > shown {
		p.linef("  and %s, in the result file", Smaller(order[shown:]))
	}
}

// Smaller counts the estimates at the end of a ranking. One that is undefined
// comes last, and is not known to be small.
func Smaller(rest result.Map[result.Estimate]) string {
	undefined := 0
	for _, entry := range rest {
		if !entry.Value.Defined() {
			undefined++
		}
	}
	switch undefined {
	case 0:
		return fmt.Sprintf("%d smaller", len(rest))
	case len(rest):
		return fmt.Sprintf("%d undefined", undefined)
	}
	return fmt.Sprintf("%d smaller and %d undefined", len(rest)-undefined, undefined)
}

// Ranked puts the largest first, and the undefined last.
func Ranked(estimates result.Map[result.Estimate]) result.Map[result.Estimate] {
	return slices.SortedStableFunc(slices.Values(estimates), func(a, b result.Entry[result.Estimate]) int {
		return cmp.Compare(b.Value.Value, a.Value.Value)
	})
}

// IndexDecimals shows two digits of the widest interval.
func IndexDecimals(estimates result.Map[result.Estimate]) int {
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
		return []string{Fixed(e.Value, decimals), ""}
	}
	return []string{Fixed(e.Value, decimals), fmt.Sprintf("[%*s, %s]", decimals+3, Fixed(e.Low, decimals), Fixed(e.High, decimals))}
}

func bar(share float64) string {
	const width = 16
	if !(share > 0) {
		return ""
	}
	return strings.Repeat("#", int(math.Round(min(share, 1)*width)))
}

// BySize is Ranked, whatever the signs.
func BySize(estimates result.Map[result.Estimate]) result.Map[result.Estimate] {
	return slices.SortedStableFunc(slices.Values(estimates), func(a, b result.Entry[result.Estimate]) int {
		return cmp.Compare(math.Abs(b.Value.Value), math.Abs(a.Value.Value))
	})
}

// AnyDefined reports whether some estimate has a value.
func AnyDefined(estimates result.Map[result.Estimate]) bool {
	return slices.ContainsFunc(estimates, func(e result.Entry[result.Estimate]) bool { return e.Value.Defined() })
}
