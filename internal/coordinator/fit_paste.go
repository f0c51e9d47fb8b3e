package coordinator

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"alea/internal/fit"
	"alea/internal/formula"
	"alea/internal/result"
)

var (
	// plainText needs no quotes in YAML, unless it is one of the nullWords.
	plainText = regexp.MustCompile(`^[\pL_/][\pL\pN_./-]*$`)
	nullWords = []string{"null", "Null", "NULL"}
)

func yamlText(text string) string {
	if plainText.MatchString(text) && !slices.Contains(nullWords, text) {
		return text
	}
	return strconv.Quote(text)
}

// inputName makes a name that formulas can use, and that is not yet taken.
func inputName(column string, taken []string) string {
	words := strings.FieldsFunc(norm.NFC.String(column), func(r rune) bool { return !formula.IsName("x" + string(r)) })
	stem := strings.Join(words, "_")
	if !formula.IsName(stem) {
		stem = "x" + stem
	}
	name := stem
	for count := 2; slices.Contains(taken, name); count++ {
		name = fmt.Sprint(stem, "_", count)
	}
	return name
}

// inputLines gives the fitted law, and in comments the laws that read the table.
func (r FitRequest) inputLines(name, column string, estimate fit.Estimate, sample *fit.Sample) string {
	data := yamlText(r.Path)
	if r.Sheet+r.Decimal != "" {
		data = "{file: " + data
		for i, value := range []string{r.Sheet, r.Decimal} {
			if value != "" {
				data += ", " + []string{"sheet", "decimal"}[i] + ": " + yamlText(value)
			}
		}
		data += "}"
	}
	source, family := "data: "+data+", column: "+yamlText(column), estimate.Form.Family
	posterior := "fit, " + source + ", family: " + family
	if family == "beta" {
		posterior += fmt.Sprint(", min: ", r.Min, ", max: ", r.Max)
	}
	if posterior += ", by: posterior"; r.Prior != "" {
		posterior += ", prior: " + r.Prior
	}
	laws := []string{posterior, "kde, " + source}
	if r.Method != "posterior" {
		for i, value := range estimate.Rounded(sample) {
			family += fmt.Sprint(", ", estimate.Form.Names[i], ": ", value)
		}
		laws = slices.Insert(laws, 0, family)
	}
	lines, margin := "", "  "
	for _, text := range laws {
		lines, margin = lines+margin+yamlText(name)+": {dist: "+text+"}\n", "  # "
	}
	return lines
}

func dependenceLines(sets []result.FitDependence) string {
	if len(sets) == 0 {
		return ""
	}
	var lines strings.Builder
	lines.WriteString("dependence:\n")
	for _, set := range sets {
		best := set.Copulas[0]
		fmt.Fprintf(&lines, "  - {copula: %s, inputs: %s", best.Copula, yamlList(set.Inputs, yamlText))
		if best.DF != 0 {
			fmt.Fprint(&lines, ", df: ", best.DF)
		}
		switch len(best.Correlation) {
		case 0:
			fmt.Fprint(&lines, ", theta: ", best.Theta)
		case 2:
			fmt.Fprint(&lines, ", correlation: ", best.Correlation[0][1])
		default:
			fmt.Fprint(&lines, ", correlation: ", yamlList(best.Correlation, func(row []float64) string {
				return yamlList(row, func(r float64) string { return fmt.Sprint(r) })
			}))
		}
		lines.WriteString("}\n")
	}
	return lines.String()
}

func yamlList[T any](items []T, text func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return "[" + strings.Join(texts, ", ") + "]"
}
