package report

import (
	"fmt"
	"io"
	"strings"

	"alea/internal/result"
)

// The terminal shows this much. The result file has the rest.
const (
	maxOutputs    = 20
	maxComponents = 8
)

// WriteResult shows what the analyses found.
func WriteResult(w io.Writer, file *result.File) error {
	var p printout
	p.linef("%s: %s; %s (%d new, %d failed)", file.Name, file.State, Plural(file.Runs.Total, "run"), file.Runs.New, file.Runs.Failed)
	p.analyses(file.Analyses)
	return p.writeTo(w)
}

func (p *printout) analyses(analyses result.Map[*result.Analysis]) {
	for _, entry := range analyses {
		a := entry.Value
		heading := fmt.Sprintf("%s (%s): %s", entry.Name, a.Method, Plural(a.Runs, "run"))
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
			heading += fmt.Sprintf("; intervals at %s confidence", Percent(a.Confidence))
		}
		p.linef("\n%s", heading)
		if a.State == result.Inconclusive {
			p.linef("  inconclusive: %s", a.Reason)
		}
		p.surface(a)
		p.guarantee(a)
		p.form(a)
		p.explanation(a)
		p.quantiles(a)
		p.screening(a)
		p.propagation(a)
		p.grid(a)
		p.chaos(a)
		p.kriging(a)
		p.outputs(a)
		if len(a.Warnings) > 0 {
			p.linef("")
		}
		for _, warning := range a.Warnings {
			p.linef("  warning: %s", warning)
		}
	}
}

// outputLengths counts the components of each output.
func outputLengths(a *result.Analysis) map[string]int {
	lengths := map[string]int{}
	for _, entry := range a.Outputs {
		name, _, _ := strings.Cut(entry.Name, "[")
		lengths[name]++
	}
	return lengths
}

// outputs shows the first scalar outputs, and the components of the short vectors.
func (p *printout) outputs(a *result.Analysis) {
	lengths := outputLengths(a)
	shown := 0
	for i, entry := range a.Outputs {
		name, _, _ := strings.Cut(entry.Name, "[")
		length := lengths[name]
		if length == 0 {
			continue
		}
		if shown++; shown > maxOutputs {
			p.linef("\n  and %s, in the result file", Plural(len(a.Outputs)-i, "more output"))
			break
		}
		if length > maxComponents {
			p.linef("\n  %s has %d components, which are in the result file", name, length)
			delete(lengths, name)
		} else {
			p.output(a, entry.Name, entry.Value)
		}
	}
	if a.Aggregated != nil && len(a.Outputs) > 1 {
		p.linef("\n  all outputs together, each weighing as much as its variance")
		p.indices(*a.Aggregated)
	}
}

func (p *printout) output(a *result.Analysis, name string, output *result.Output) {
	var moments []string
	if output.Mean != nil {
		moments = append(moments, "mean "+WithInterval(*output.Mean))
	}
	if output.Variance != nil {
		moments = append(moments, "variance "+WithInterval(*output.Variance))
	}
	if output.SD != nil {
		moments = append(moments, "sd "+WithInterval(*output.SD))
	}
	switch {
	case len(moments) > 0:
		p.linef("\n  %s: %s", name, strings.Join(moments, ", "))
	case output.Quantile == nil:
		p.linef("\n  %s:", name)
	}
	p.multilevelOutput(a, output)
	p.chaosOutput(a, output)
	p.krigingOutput(a, output)
	p.surfaceOutput(a, output)
	p.indices(output.Indices)
	p.screeningOutput(a, output)
	p.associationOutput(a, output)
	p.propagationOutput(a, output)
	p.gridOutput(a, output)
}
