package report

import (
	"strings"

	"alea/internal/result"
)

// AnalysisText is all that the terminal shows of an analysis.
func AnalysisText(name string, a *result.Analysis) string {
	var p printout
	p.analyses(result.Map[*result.Analysis]{{Name: name, Value: a}})
	return strings.Trim(p.layOut(0), "\n")
}

// MethodNotes are the terminal's remarks on how an analysis was made.
func MethodNotes(a *result.Analysis) []string {
	var p printout
	p.screening(a)
	p.propagation(a)
	p.grid(a)
	p.kriging(a)
	p.surface(a)
	return p.remarks()
}

// OutputNotes are its remarks on an output, without the tables.
func OutputNotes(a *result.Analysis, output *result.Output) []string {
	var p printout
	p.multilevelOutput(a, output)
	p.chaosOutput(a, output)
	p.krigingOutput(a, output)
	p.validation(output)
	p.screeningOutput(a, output)
	p.propagationOutput(a, output)
	p.gridOutput(a, output)
	return p.remarks()
}

// remarks returns the lines outside the tables, but for those that count what a table leaves out.
func (p *printout) remarks() (remarks []string) {
	for line := range strings.Lines(p.String()) {
		if line = strings.TrimSpace(line); line != "" && !strings.HasSuffix(line, "in the result file") {
			remarks = append(remarks, line)
		}
	}
	return remarks
}
