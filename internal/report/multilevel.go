package report

import (
	"strconv"

	"alea/internal/result"
)

func (p *printout) multilevelOutput(a *result.Analysis, output *result.Output) {
	if len(output.Corrections) == 0 {
		return
	}
	rows := [][]string{{"level", "cost", "samples", "adds to the mean", "sd"}}
	for l, correction := range output.Corrections {
		rows = append(rows, []string{
			strconv.Itoa(l + 1), strconv.FormatFloat(a.Allotment[l].Cost, 'g', -1, 64), strconv.Itoa(a.Allotment[l].Samples),
			WithInterval(correction.Mean), Significant(correction.SD.Value, 3),
		})
	}
	p.table("lrrrr", rows)
	if output.SpeedUp != nil {
		p.linef("  for this precision, the last level alone would cost %s times the %s spent", Significant(output.SpeedUp.Value, 2), Significant(a.Spent, 3))
	}
}
