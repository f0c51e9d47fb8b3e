package page

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"math"
	"net/url"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"alea/internal/campaign"
	"alea/internal/report"
)

// conditions says what the conclusions rest on.
func conditions(r *Report) []group {
	groups := []group{assumptions(r), laws(r.Campaign), model(r.Campaign)}
	groups = append(groups, failures(r)...)
	groups = append(groups, warnings(r), provenance(r))
	return slices.DeleteFunc(groups, func(g group) bool { return len(g.Text)+len(g.List)+len(g.Figures) == 0 })
}

// assumptions lists each condition once, with the analyses that state it.
func assumptions(r *Report) group {
	var texts []string
	stated := map[string][]string{}
	for _, entry := range r.Status.Analyses {
		for _, condition := range entry.Value.Conditions {
			if stated[condition] == nil {
				texts = append(texts, condition)
			}
			stated[condition] = append(stated[condition], entry.Name)
		}
	}
	g := group{Heading: "Assumptions", Text: []string{"Intervals and bounds allow for the limited number of runs, and not for an error in the laws or in the model."}}
	for _, text := range texts {
		g.List = append(g.List, fmt.Sprintf("For %s: %s.", listOf(stated[text]), text))
	}
	return g
}

func laws(c *campaign.Campaign) group {
	t := &table{align: "llrrrr", Head: []string{"input", "law", "mean", "sd", "5%", "95%"}}
	for i, input := range c.Inputs.Inputs() {
		row := []string{input.Name, input.Description, "", "", "", ""}
		summary := c.Inputs.Summary(i)
		if summary.Note != "" {
			row[1] += "; " + summary.Note
		}
		digits := report.DigitsFor(summary.Median, summary.Q95-summary.Q05) - 1
		for j, x := range []float64{summary.Mean, summary.SD, summary.Q05, summary.Q95} {
			switch {
			case len(input.Labels) > 0 || input.Law == nil:
			case math.IsNaN(x):
				row[2+j] = "none"
			default:
				row[2+j] = strconv.FormatFloat(x, 'g', digits, 64)
			}
		}
		t.add(row...)
	}
	g := group{Heading: "Laws of the inputs", List: c.Inputs.Dependence(), Figures: []*figure{{Class: "wide long", Table: t}}}
	if len(c.Inputs.DependentBlocks()) == 0 {
		g.Text = []string{"The inputs are independent."}
	}
	for i, copula := range g.List {
		g.List[i] = "A copula ties some of them: " + abridged(copula)
	}
	return g
}

// abridged keeps the matrix of a large copula from filling the page.
func abridged(text string) string {
	const most = 2000
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + " … (the campaign file has the rest)"
}

func model(c *campaign.Campaign) group {
	fingerprint := c.Fingerprint()
	t := &table{align: "ll"}
	t.add("fingerprint", fmt.Sprintf("%x", fingerprint.ModelDigest()))
	for _, part := range slices.Sorted(maps.Keys(fingerprint.Model)) {
		text := fingerprint.Model[part]
		switch kind, _, _ := strings.Cut(part, " "); {
		case kind == "env":
			text = "set; its value is not shown"
		case kind == "file" || kind == "template":
			text = "SHA-256 " + text
		case part == "the umbridge url":
			if address, err := url.Parse(text); err == nil {
				text = address.Redacted()
			}
		}
		t.add(strings.TrimPrefix(part, "the "), text)
	}
	for _, output := range c.Outputs {
		if output.Formula != "" {
			t.add("output "+output.Name, "formula "+output.Formula)
		} else {
			t.add("output "+output.Name, fingerprint.Read[output.Name])
		}
	}
	g := group{Heading: "Model"}
	if len(c.Outputs) == 0 {
		g.Text = []string{"The campaign has no simulator. Its analyses rest on the files listed under Provenance."}
		return g
	}
	g.add(wide(tableFigure("", "The fingerprint digests the command, its environment, its files and how its outputs are read. It does not cover the programs that the command calls.", t)))
	return g
}

func failures(r *Report) []group {
	const quoted = 3
	g, runs := group{Heading: "Failed runs"}, r.Status.Runs
	if runs.Failed == 0 {
		g.Text = []string{"No stored run failed."}
		return []group{g}
	}
	g.Text = []string{fmt.Sprintf("%d of %s failed (%s%%).", runs.Failed, report.Plural(runs.Total, "run"), report.Significant(100*float64(runs.Failed)/float64(runs.Total), 2))}
	t, others := &table{align: "rll", Head: []string{"runs", "reason", "such as"}}, runs.Failed
	var outputs []group
	for _, cause := range r.Status.Failures {
		t.add(strconv.Itoa(cause.Count), cause.Reason, cause.Run)
		if others -= cause.Count; strings.TrimSpace(cause.Output) != "" && len(outputs) < quoted {
			outputs = append(outputs, group{Text: []string{"The last output of run " + cause.Run + ":"}, Quote: strings.ReplaceAll(strings.TrimSpace(cause.Output), "\r\n", "\n")})
		}
	}
	if others > 0 {
		t.add(strconv.Itoa(others), "other reasons, which coordinator export lists", "")
	}
	g.add(wide(tableFigure("", "", t)), failedRuns(r))
	return append([]group{g}, outputs...)
}

func warnings(r *Report) group {
	g := group{Heading: "Warnings"}
	for _, warning := range r.Campaign.Warnings {
		g.List = append(g.List, stopped(warning))
	}
	for _, entry := range r.Status.Analyses {
		for _, warning := range entry.Value.Warnings {
			g.List = append(g.List, entry.Name+": "+stopped(warning))
		}
	}
	if len(g.List) == 0 {
		g.Text = []string{"There are none."}
	}
	return g
}

func provenance(r *Report) group {
	source, t := r.Campaign.Source, &table{align: "ll"}
	t.add("campaign file", fmt.Sprintf("%s, SHA-256 %x", filepath.Base(source.Path), sha256.Sum256(source.Text)))
	for _, name := range slices.Sorted(maps.Keys(source.Tables)) {
		t.add("file", name+", SHA-256 "+source.Tables[name])
	}
	t.add("seed", strconv.Itoa(r.Campaign.Seed))
	t.add("stored runs", strconv.Itoa(r.Status.Runs.Total))
	t.add("version", "Alea "+r.Version)
	g := group{Heading: "Provenance"}
	g.add(wide(tableFigure("", "", t)))
	return g
}
