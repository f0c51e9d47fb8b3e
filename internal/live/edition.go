package live

import (
	"bytes"
	_ "embed" // for the script
	"html/template"
	"net/http"
	"strconv"
	"time"

	"alea/internal/page"
	"alea/internal/report"
)

//go:embed live.js
var script string

// Only a header can forbid framing.
var policy = page.Policy(template.JS(script)) + "; frame-ancestors 'none'"

const (
	// restFactor is how many times as long as an edition took, the next one waits.
	restFactor = 20
	// panelMark holds the panel's place. A user's text cannot, as it is escaped.
	panelMark = "<!--panel-->"
)

// An edition is the report at some moment, cut where the panel goes.
type edition struct {
	// name differs between editions, also of two coordinators.
	name       string
	head, tail []byte
	status     *report.Status
	stored     int
	made       time.Time
	// fault is why there is no later edition.
	fault error
}

// edit makes the editions that are wished for, and rests after each.
func (s *Server) edit() {
	for first := true; ; first = false {
		select {
		case <-s.wanted:
		case <-s.work.Done():
			return
		}
		start := time.Now()
		next, err := s.newEdition()
		if s.work.Err() != nil {
			return
		}
		s.mu.Lock()
		if s.edition.fault = err; err == nil {
			s.edition = next
		}
		s.panel.html = nil
		s.mu.Unlock()
		if first {
			close(s.edited)
		}
		select {
		case <-time.After(max(s.pace, restFactor*time.Since(start))):
		case <-s.work.Done():
			return
		}
		select {
		case <-s.wanted: // whoever made that wish may have left
		default:
		}
	}
}

func (s *Server) newEdition() (edition, error) {
	_, reading, _ := s.current()
	found, err := s.campaign.Report(s.work)
	if err != nil {
		return edition{}, err
	}
	found.Extra, found.Script = panelMark, template.JS(script)
	var text bytes.Buffer
	if err := page.Write(&text, found); err != nil {
		return edition{}, err
	}
	now := time.Now()
	head, tail, _ := bytes.Cut(text.Bytes(), []byte(panelMark))
	return edition{name: strconv.FormatInt(now.UnixNano(), 36), head: head, tail: tail, status: found.Status, stored: reading.Stored, made: now}, nil
}

// wish asks for a new edition, if runs have come since the last.
func (s *Server) wish() {
	if last, reading, _ := s.current(); last.name == "" || last.stored != reading.Stored {
		signal(s.wanted)
	}
}

func (s *Server) servePage(w http.ResponseWriter, r *http.Request) {
	s.wish()
	select {
	case <-s.edited:
	case <-s.ended:
	case <-r.Context().Done():
		return
	}
	s.answer(w, "")
}

// serveUpdate holds the request for a while. So the server sets the pace, and a
// page in the background, whose timers sleep, still learns of the end.
func (s *Server) serveUpdate(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	s.lastPoll = time.Now()
	s.mu.Unlock()
	if !r.URL.Query().Has("hidden") {
		s.wish()
	}
	select {
	case <-time.After(s.pace):
	case <-s.ended:
	case <-r.Context().Done():
		return
	}
	s.answer(w, r.URL.Query().Get("edition"))
}

// answer writes the panel alone to a reader who has the last edition, and else the whole page.
func (s *Server) answer(w http.ResponseWriter, held string) {
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(writePatience)) // the wait does not count
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	last, _, panel := s.current()
	parts := [][]byte{panel}
	select {
	case <-s.ended:
		defer signal(s.delivered)
		if s.final == nil {
			http.Error(w, "The coordinator has stopped.", http.StatusServiceUnavailable)
			return
		}
		w.Header().Set("Alea-Ended", "true")
		parts = [][]byte{s.final}
	default:
		if held != last.name {
			parts = [][]byte{last.head, panel, last.tail}
		}
	}
	for _, part := range parts {
		_, _ = w.Write(part) // the reader may have left
	}
}
