package report

import (
	"strings"

	"alea/internal/result"
)

// associationOutput shows the coefficients on the values, then those on the ranks.
func (p *printout) associationOutput(_ *result.Analysis, output *result.Output) {
	if len(output.Pearson) == 0 {
		return
	}
	if !AnyDefined(output.Pearson) {
		p.linef("  the coefficients are undefined: %s", output.Pearson[0].Value.Reason)
		return
	}
	p.linef("  a linear fit has R² %s", r2Text(*output.R2))
	p.coefficientTable([]string{"pearson", "src", "pcc"}, output.Pearson, output.SRC, output.PCC)
	p.linef("\n  on ranks, R² %s", r2Text(*output.RankR2))
	p.coefficientTable([]string{"spearman", "srrc", "prcc"}, output.Spearman, output.SRRC, output.PRCC)
}

func r2Text(r2 result.Estimate) string {
	return strings.TrimSpace(strings.Replace(strings.Join(indexCells(r2, 3), " "), "[ ", "[", 1))
}

// coefficientTable ranks the inputs by the size of their standardised coefficient, the second kind.
func (p *printout) coefficientTable(names []string, kinds ...result.Map[result.Estimate]) {
	rows := [][]string{{"input", names[0], "interval", names[1], "interval", names[2], "interval"}}
	decimals := IndexDecimals(kinds[0])
	for _, entry := range BySize(kinds[1]) {
		row := []string{entry.Name}
		for _, kind := range kinds {
			coefficient, _ := kind.Get(entry.Name)
			row = append(row, indexCells(coefficient, decimals)...)
		}
		rows = append(rows, row)
	}
	p.table("lrrrrrr", rows)
}
