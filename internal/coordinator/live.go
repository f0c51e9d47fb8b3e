package coordinator

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"io"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"alea/internal/cli"
	"alea/internal/disk"
	"alea/internal/live"
)

const (
	// tokenFile outlasts a coordinator, so that an open page and a scraper carry on after a resume.
	tokenFile      = "http.token"
	minTokenLength = 16
)

// A window is the port of --http. That of a campaign without the flag has no listener.
type window struct {
	options  Options
	listener net.Listener
	token    string
	server   *live.Server // set by open
	// oldReport is the file of an earlier report, if there is one.
	oldReport os.FileInfo
}

// reserveWindow takes the port early, so that a wrong address costs nothing.
func reserveWindow(options Options) (*window, error) {
	w := &window{options: options}
	if options.HTTP == "" {
		return w, nil
	}
	var err error
	if w.token, err = loadToken(filepath.Join(string(options.Folder), tokenFile)); err != nil {
		return nil, err
	}
	host, port := splitAddress(strings.TrimSuffix(strings.TrimPrefix(options.HTTP, "http://"), "/"))
	if w.listener, err = net.Listen("tcp", net.JoinHostPort(cmp.Or(host, loopback), port)); err != nil {
		return nil, cli.Inputf("--http %s: %w; give a port, as in --http 8080, or 0 for any free one", options.HTTP, err)
	}
	return w, nil
}

func loadToken(path string) (string, error) {
	text, err := os.ReadFile(path)
	if os.IsNotExist(err) {
		token := rand.Text()
		return token, disk.Replace(path, func(w io.Writer) error {
			_, err := fmt.Fprintln(w, token)
			return err
		})
	}
	token := strings.TrimSpace(string(text))
	if err == nil && len(token) < minTokenLength {
		err = cli.Inputf("%s must hold at least %d characters; delete it to get a new token", path, minTokenLength)
	}
	return token, err
}

// open begins to serve, and prints the address. The log never sees the token.
func (w *window) open(s *session, view *storeView) {
	if w.listener == nil {
		return
	}
	w.server = live.Serve(w.listener, w.token, live.Campaign{
		Name: s.campaign.Name, Version: cli.Version(),
		Read: func() live.Reading {
			progress, status := s.liveStatus()
			return live.Reading{Progress: progress, Dispatch: status, Stored: s.store.Counts().Total}
		},
		Report: view.reportNow,
	})
	bound := w.listener.Addr().(*net.TCPAddr)
	host := bound.IP.String()
	if name, err := os.Hostname(); err == nil && bound.IP.IsUnspecified() {
		host = name
	}
	fmt.Fprintf(w.options.Display, "live page: http://%s/?token=%s\n", net.JoinHostPort(host, strconv.Itoa(bound.Port)), url.QueryEscape(w.token))
	if !bound.IP.IsLoopback() {
		s.log.Warn("the live page and its token cross the network unencrypted; on loopback, with ssh -L, they do not")
	}
}

// detach ends all reading of the campaign.
func (w *window) detach() {
	if w.server != nil {
		w.server.Detach()
		w.oldReport, _ = os.Stat(w.options.Folder.Report())
	}
}

// close leaves the open pages with the report that this coordinator wrote, if it did.
func (w *window) close() {
	if w.server != nil {
		w.server.Close(func() []byte {
			if now, err := os.Stat(w.options.Folder.Report()); err != nil || os.SameFile(now, w.oldReport) {
				return nil
			}
			text, _ := os.ReadFile(w.options.Folder.Report()) // without it, the pages say that they are out of date
			return text
		})
	}
	if w.listener != nil {
		w.listener.Close()
	}
}
