// Package page writes a campaign's report as one HTML file that makes no outside
// request. It reads no store and no clock: all that it shows is in a Report.
package page

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"html/template"
	"io"
	"time"

	"alea/internal/campaign"
	"alea/internal/report"
)

//go:embed *.html *.css
var files embed.FS

var templates = template.Must(template.ParseFS(files, "*.html", "*.css"))

// Report is all that a campaign's page shows.
type Report struct {
	Status   *report.Status
	Campaign *campaign.Campaign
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
	return templates.ExecuteTemplate(w, "page.html", frame{Title: r.Status.Name, Extra: r.Extra, script: r.Script})
}

// A frame is what page.html is filled with.
type frame struct {
	Title  string
	Extra  template.HTML
	script template.JS
}

// Script is the whole element, so that its text is exactly what Policy allows.
func (f frame) Script() template.HTML {
	if f.script == "" {
		return ""
	}
	return template.HTML("<script>" + f.script + "</script>")
}

// Policy has the browser refuse any outside request, and any script but the page's own.
func (f frame) Policy() string {
	policy := "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'"
	if f.script != "" {
		digest := sha256.Sum256([]byte(f.script))
		policy += "; connect-src 'self'; script-src 'sha256-" + base64.StdEncoding.EncodeToString(digest[:]) + "'"
	}
	return policy
}
