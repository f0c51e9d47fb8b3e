package report

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"alea/internal/result"
)

// WriteFit shows the laws ranked for a table's columns. It ends with the lines to paste.
func WriteFit(w io.Writer, f *result.Fit) error {
	var p printout
	for _, column := range f.Columns {
		p.fitColumn(column)
	}
	for _, skipped := range f.Skipped {
		p.linef("skipped: %s\n", skipped.Value)
	}
	for _, set := range f.Dependence {
		p.fitDependence(set)
	}
	if len(f.Columns) > 1 && len(f.Dependence) == 0 && len(f.Warnings) == 0 {
		p.linef("Kendall's tau shows no dependence between the columns, at the 5%% level.\n")
	}
	for _, warning := range f.Warnings {
		p.linef("warning: %s\n", warning)
	}
	p.linef("The lowest BIC is best. A p-value below 0.05 speaks against a family; a higher one does not prove it.")
	p.linef("To paste into a campaign file in this folder:\n\n%s", strings.TrimSuffix(f.Paste, "\n"))
	return p.writeTo(w)
}

func (p *printout) fitColumn(c result.FitColumn) {
	digits := DigitsFor(c.Mean, c.SD)
	p.linef("%s: %s from %.*g to %.[3]*[5]g, mean %.[3]*[6]g, sd %.6[7]g", c.Name, Plural(c.Values, "value"), digits, c.Min, c.Max, c.Mean, c.SD)
	rows := [][]string{{"family", "BIC", "p KS", "p CvM", "p AD", "p chi2", "by likelihood"}}
	p.table("lrrrrrl", append(rows, LawRows(c)...))
	var reasons []string
	families := map[string][]string{}
	for _, skipped := range c.Skipped {
		if families[skipped.Value] == nil {
			reasons = append(reasons, skipped.Value)
		}
		families[skipped.Value] = append(families[skipped.Value], skipped.Name)
	}
	for _, reason := range reasons {
		p.linef("  not %s: %s", strings.Join(families[reason], ", "), reason)
	}
	if c.Tied > 0 {
		p.linef("  %d values equal another; the p-values take them as rounded.", c.Tied)
	}
	p.linef("")
	rows = nil
	for _, method := range c.Estimates {
		row := []string{method.Name}
		for _, parameter := range method.Value {
			text := showParameter(parameter.Name, parameter.Value.Value, c)
			if parameter.Value.HasInterval() {
				text = WithInterval(parameter.Value)
			}
			row = append(row, parameter.Name+" "+text)
		}
		row[0] = c.Laws[0].Family + " by " + row[0]
		rows = append(rows, row)
	}
	p.table("llll", rows)
	for _, warning := range c.Warnings {
		p.linef("  warning: %s", warning)
	}
	p.linef("")
}

// LawRows gives a row for each ranked law: its family, BIC, p-values and parameters.
func LawRows(c result.FitColumn) (rows [][]string) {
	for _, l := range c.Laws {
		row := []string{l.Family, Fixed(l.BIC, 1)}
		for _, test := range l.Tests {
			if row = append(row, "none"); test.Value.P.Defined() {
				row[len(row)-1] = Fixed(test.Value.P.Value, 3)
			}
		}
		var parameters []string
		for _, parameter := range l.Parameters {
			parameters = append(parameters, parameter.Name+" "+showParameter(parameter.Name, parameter.Value, c))
		}
		rows = append(rows, append(row, strings.Join(parameters, ", ")))
	}
	return rows
}

// showParameter has more digits for one that places a narrow law.
func showParameter(name string, value float64, c result.FitColumn) string {
	digits := plainDigits
	switch name {
	case "mean", "location", "scale", "min", "mode", "max":
		digits = DigitsFor(value, c.SD)
	case "log_mean":
		digits = DigitsFor(value, c.SD/c.Mean)
	}
	return strconv.FormatFloat(value, 'g', digits, 64)
}

func (p *printout) fitDependence(set result.FitDependence) {
	title := fmt.Sprintf("dependence of %s: %s", strings.Join(set.Inputs, ", "), Plural(set.Rows, "row"))
	if set.RowsUsed < set.Rows {
		title += fmt.Sprintf(" (BIC from %d of them)", set.RowsUsed)
	}
	if len(set.Inputs) == 2 {
		title += ", Kendall's tau " + Fixed(set.Kendall[0][1], 3)
	}
	p.linef("%s", title)
	rows := [][]string{{"copula", "BIC", ""}}
	for _, c := range set.Copulas {
		var parameters []string
		if len(c.Correlation) == 2 {
			parameters = append(parameters, fmt.Sprint("correlation ", c.Correlation[0][1]))
		}
		if c.DF != 0 {
			parameters = append(parameters, fmt.Sprint("df ", c.DF))
		}
		if c.Theta != 0 {
			parameters = append(parameters, fmt.Sprint("theta ", c.Theta))
		}
		rows = append(rows, []string{c.Copula, Fixed(c.BIC, 1), strings.Join(parameters, ", ")})
	}
	p.table("lrl", rows)
	p.linef("")
}
