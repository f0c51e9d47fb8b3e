package live

import (
	"bytes"
	_ "embed" // for the template
	"html/template"
	"strings"
	"time"

	"alea/internal/dispatch"
	"alea/internal/evaluate"
	"alea/internal/report"
	"alea/internal/terminal"
)

const maxCausesShown = 5

//go:embed panel.html
var panelText string

var panelTemplate = template.Must(template.New("panel").Funcs(template.FuncMap{
	"plain": func(text string) string { return strings.TrimSpace(terminal.Plain(text)) },
}).Parse(panelText))

// A panel is the last reading, which all readers share.
type panel struct {
	reading Reading
	taken   time.Time
	// html is nil until somebody asks for it.
	html []byte
}

// read needs the lock.
func (s *Server) read() {
	if s.work.Err() == nil {
		s.panel = panel{reading: s.campaign.Read(), taken: time.Now()}
	}
}

func (s *Server) current() (edition, Reading, []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if time.Since(s.panel.taken) >= s.pace {
		s.read()
	}
	if s.panel.html == nil {
		s.panel.html = drawPanel(s.panel.reading, s.edition)
	}
	return s.edition, s.panel.reading, s.panel.html
}

// panelData is what panel.html is filled with.
type panelData struct {
	Reading
	Edition, Made, Fault string
	// Estimated counts the runs that the edition rests on.
	Estimated   int
	Workers     []dispatch.WorkerStatus
	MoreWorkers int
	Causes      []evaluate.Cause
	MoreCauses  int
}

func drawPanel(reading Reading, last edition) []byte {
	data := panelData{Reading: reading, Edition: last.name, Made: last.made.Format("15:04:05 MST")}
	if last.fault != nil {
		data.Fault = last.fault.Error()
	}
	if status := last.status; status != nil {
		// A formula can fail a run that the store holds as sound.
		data.Failed, data.Estimated = max(data.Failed, status.Runs.Failed), status.Runs.Total
		data.Causes = status.Failures[:min(len(status.Failures), maxCausesShown)]
		data.MoreCauses = len(status.Failures) - len(data.Causes)
	}
	data.Workers, data.MoreWorkers = report.WorkersShown(reading.Dispatch.Workers)
	var text bytes.Buffer
	_ = panelTemplate.Execute(&text, data) // a buffer takes all, and the tests fill every field
	return text.Bytes()
}
