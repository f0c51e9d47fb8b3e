package report

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"alea/internal/campaign"
	"alea/internal/run"
	pb "alea/proto/workerv1"
)

// WriteCheck shows how a campaign file was understood, and what it will cost.
func WriteCheck(w io.Writer, c *campaign.Campaign) error {
	var p printout
	p.linef("%s is valid: %s, %s, seed %d\n", c.Source.Path, Plural(len(c.Inputs.Inputs()), "input"), Plural(len(c.Outputs), "output"), c.Seed)
	rows := [][]string{{"input", "mean", "sd", "5%", "median", "95%", "law"}}
	for i, input := range c.Inputs.Inputs() {
		summary := c.Inputs.Summary(i)
		row := []string{input.Name, "", "", "", "", "", input.Description}
		if len(input.Labels) == 0 {
			digits := DigitsFor(summary.Median, summary.Q95-summary.Q05)
			for j, x := range []float64{summary.Mean, summary.SD, summary.Q05, summary.Median, summary.Q95} {
				if row[1+j] = strconv.FormatFloat(x, 'g', digits, 64); math.IsNaN(x) {
					row[1+j] = "none"
				}
			}
		}
		if summary.Note != "" {
			row[6] += "; " + summary.Note
		}
		rows = append(rows, row)
	}
	p.table("lrrrrrl", rows)
	for _, dependence := range c.Inputs.Dependence() {
		p.linef("  %s", dependence)
	}
	p.linef("")
	rows = [][]string{{"analysis", "method", "runs", ""}}
	var notes []string
	for _, a := range c.Analyses {
		cost := a.Cost()
		runs := strconv.Itoa(cost.Runs)
		if cost.AtMost {
			runs = "at most " + runs
		}
		rows = append(rows, []string{a.Name, a.MethodName, runs, cost.Detail})
		for _, note := range cost.Notes {
			notes = append(notes, a.Name+": "+note)
		}
	}
	p.table("llrl", rows)
	if len(c.Analyses) > 1 {
		p.linef("  A run that several analyses need is made once.")
	}
	for _, note := range notes {
		p.linef("  note: %s", note)
	}
	return p.writeTo(w)
}

// Attempt is one run made for a person to look at.
type Attempt struct {
	Inputs []*pb.Input
	Run    run.Block
	Folder string // if it was kept
}

// WriteAttempt shows a run's inputs, and what was read from it.
func WriteAttempt(w io.Writer, title string, a *Attempt) error {
	var p printout
	p.linef("%s", title)
	var rows [][]string
	for i, input := range a.Inputs {
		rows = append(rows, []string{"input", input.GetName(), "=", inputText(input.GetLabels(), a.Run.Inputs.Values[i])})
	}
	column := 0
	for _, output := range a.Run.Layout {
		var texts []string
		for _, x := range a.Run.Outputs.Values[column:][:min(output.Width(), maxComponents)] {
			texts = append(texts, exact(x))
		}
		text := strings.Join(texts, ", ")
		if output.Length > maxComponents {
			text += ", ..."
		}
		if output.Length > 0 {
			text = fmt.Sprintf("[%s] (%s)", text, Plural(output.Length, "component"))
		}
		rows, column = append(rows, []string{"output", output.Name, "=", text}), column+output.Width()
	}
	p.table("llll", rows)
	if failure := a.Run.Failure(0); failure != nil {
		p.quote(failure.Output)
	}
	if a.Folder != "" {
		p.linef("its folder is kept at %s", a.Folder)
	}
	return p.writeTo(w)
}
