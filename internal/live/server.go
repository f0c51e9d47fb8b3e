// Package live serves a running campaign over HTTP: its report, with the progress
// on top, and its metrics. It only reads, and only for those who have the token.
//
// What it asks of the campaign does not grow with the audience: one reading a
// second, and while somebody looks, a report in a small share of the time.
package live

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"io"
	"log"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"

	"golang.org/x/net/netutil"

	"alea/internal/dispatch"
	"alea/internal/page"
	"alea/internal/report"
)

const (
	// maxConnections leaves the process's descriptors to the workers.
	maxConnections = 256
	readPatience   = 10 * time.Second
	writePatience  = time.Minute
	// The end waits at most this long for the open pages to take the final report,
	// and this long after the first, for those that were between two requests.
	endPatience = 2 * time.Second
	endGrace    = 200 * time.Millisecond
)

// Reading is how a campaign stands, as far as that costs nothing to know.
type Reading struct {
	report.Progress
	Dispatch dispatch.Status
	Stored   int
}

// Campaign is what is shown.
type Campaign struct {
	Name, Version string
	Read          func() Reading
	// Report may be costly, and is never called twice at a time.
	Report func(context.Context) (*page.Report, error)
}

// Server serves one campaign.
type Server struct {
	campaign Campaign
	token    [sha256.Size]byte
	http     *http.Server
	pace     time.Duration

	// work ends with Detach.
	work     context.Context
	stopWork context.CancelFunc
	editor   sync.WaitGroup
	// wanted holds a wish for a new edition, and edited is closed once one was tried.
	wanted, edited chan struct{}
	// ended is closed once final is set, and delivered holds a sign that it was taken.
	ended, delivered chan struct{}
	final            []byte

	mu       sync.Mutex
	edition  edition
	panel    panel
	lastPoll time.Time
}

// Serve starts a server. Detach and then Close end it.
func Serve(listener net.Listener, token string, campaign Campaign) *Server {
	return serve(listener, token, campaign, time.Second)
}

func serve(listener net.Listener, token string, campaign Campaign, pace time.Duration) *Server {
	s := &Server{
		campaign: campaign, token: sha256.Sum256([]byte(token)), pace: pace,
		wanted: make(chan struct{}, 1), edited: make(chan struct{}), ended: make(chan struct{}), delivered: make(chan struct{}, 1),
	}
	s.work, s.stopWork = context.WithCancel(context.Background())
	routes := http.NewServeMux()
	routes.HandleFunc("GET /{$}", s.servePage)
	routes.HandleFunc("GET /update", s.serveUpdate)
	routes.HandleFunc("GET /metrics", s.serveMetrics)
	s.http = &http.Server{
		Handler: s.guard(routes), ReadTimeout: readPatience, WriteTimeout: writePatience, MaxHeaderBytes: 64 << 10,
		ErrorLog: log.New(io.Discard, "", 0), // a stranger's requests must not reach the terminal
	}
	s.editor.Go(s.edit)
	go func() { _ = s.http.Serve(netutil.LimitListener(listener, maxConnections)) }() // the campaign goes on without its page
	return s
}

// Detach takes a last reading. Once it returns, nothing is asked of the campaign.
func (s *Server) Detach() {
	s.mu.Lock()
	s.read()
	s.stopWork()
	s.mu.Unlock()
	s.editor.Wait()
}

// Close stops serving. If any pages are open, it first hands them what final gives, unless that is nil.
func (s *Server) Close(final func() []byte) {
	s.mu.Lock()
	watched := time.Since(s.lastPoll) < s.pace+endPatience
	s.mu.Unlock()
	if watched {
		s.final = final()
	}
	close(s.ended)
	if watched {
		ctx, cancel := context.WithTimeout(context.Background(), endPatience)
		defer cancel()
		select {
		case <-s.delivered:
			time.Sleep(endGrace)
		case <-ctx.Done():
		}
		_ = s.http.Shutdown(ctx) // a reader that is too slow is cut off
	}
	_ = s.http.Close()
}

func (s *Server) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", policy)
		header.Set("Cache-Control", "no-store")
		header.Set("Referrer-Policy", "no-referrer")
		header.Set("X-Content-Type-Options", "nosniff")
		given := r.URL.Query().Get("token")
		if scheme, bearer, _ := strings.Cut(r.Header.Get("Authorization"), " "); given == "" && strings.EqualFold(scheme, "Bearer") {
			given = strings.TrimSpace(bearer)
		}
		if digest := sha256.Sum256([]byte(given)); subtle.ConstantTimeCompare(digest[:], s.token[:]) != 1 {
			header.Set("WWW-Authenticate", "Bearer")
			http.Error(w, "The token is missing or wrong. Open the whole address that `coordinator run` printed.", http.StatusUnauthorized)
			return
		}
		next.ServeHTTP(w, r)
	})
}

// signal leaves a sign in a channel, unless one is there.
func signal(signs chan<- struct{}) {
	select {
	case signs <- struct{}{}:
	default:
	}
}
