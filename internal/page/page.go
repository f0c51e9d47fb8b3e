// Package page writes a campaign's report as one HTML file that makes no outside
// request. It reads no store and no clock: all that it shows is in a Report.
package page

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"html/template"
	"io"
	"strings"
	"time"

	"alea/internal/analysis"
	"alea/internal/campaign"
	"alea/internal/chart"
	"alea/internal/report"
	"alea/internal/result"
	"alea/internal/terminal"
)

//go:embed *.html *.css
var files embed.FS

var templates = template.Must(template.New("").Funcs(template.FuncMap{"text": chart.Text}).ParseFS(files, "*.html", "*.css"))

// Report is all that a campaign's page shows.
type Report struct {
	Status   *report.Status
	Campaign *campaign.Campaign
	// Exhibits has, by analysis, what its plots need beyond the result.
	Exhibits map[string]*analysis.Exhibit
	// Failed and Succeeded are the points of some such runs, if any run failed.
	Failed, Succeeded [][]float64
	// Warnings are about the page itself, such as a plot that could not be drawn.
	Warnings []string
	Version  string
	Written  time.Time

	// Extra is trusted HTML that stands above the conclusions. Like all that
	// changes as a campaign goes on, it is inside the page's one main element.
	Extra template.HTML
	// Script runs at the end of the page. It may fetch from the page's own origin.
	Script template.JS
}

// Write writes the whole page.
func Write(w io.Writer, r *Report) error {
	body := reportBody{Report: r, Standing: standing(r.Status), Conditions: conditions(r)}
	for i, entry := range r.Status.Analyses {
		body.Sections = append(body.Sections, newSection(i, entry, r))
	}
	return write(w, frame{Title: r.Status.Name, script: r.Script}, "report.html", body)
}

// reportBody is what report.html is filled with.
type reportBody struct {
	*Report
	Standing   string
	Sections   []*section
	Conditions []group
}

// Unfinished reports whether the numbers may yet change.
func (b reportBody) Unfinished() bool {
	return b.Status.State == result.Running || b.Status.State == report.Stopped
}

func write(w io.Writer, f frame, name string, body any) error {
	var main strings.Builder
	if err := templates.ExecuteTemplate(&main, name, body); err != nil {
		return err
	}
	// A browser would hide control characters, and a terminal that is shown the file would obey them.
	f.Title, f.Main = terminal.Plain(f.Title), template.HTML(terminal.Plain(main.String()))
	return templates.ExecuteTemplate(w, "page.html", f)
}

// A frame is what page.html is filled with.
type frame struct {
	Title  string
	Main   template.HTML
	script template.JS
}

// ChartCSS styles the plots.
func (frame) ChartCSS() template.CSS { return template.CSS(chart.CSS) }

// Script is the whole element, so that its text is exactly what Policy allows.
func (f frame) Script() template.HTML {
	if f.script == "" {
		return ""
	}
	return template.HTML("<script>" + f.script + "</script>")
}

// Policy is that of the page.
func (f frame) Policy() string { return Policy(f.script) }

// Policy has the browser refuse any outside request, and any script but the given one.
func Policy(script template.JS) string {
	policy := "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'"
	if script != "" {
		digest := sha256.Sum256([]byte(script))
		policy += "; connect-src 'self'; script-src 'sha256-" + base64.StdEncoding.EncodeToString(digest[:]) + "'"
	}
	return policy
}
