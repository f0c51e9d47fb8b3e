package live

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"alea/internal/dispatch"
	"alea/internal/evaluate"
	"alea/internal/page"
	"alea/internal/report"
	"alea/internal/run"
)

const token = "the-token-of-the-test"

// A watched campaign counts what it is asked. Its report always fails, since
// whole pages are tested in a browser.
type watched struct {
	*Server
	url            string
	reads, reports atomic.Int32
}

// watch has a pace so slow that no reading ever grows old.
func watch(t *testing.T) *watched {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	w := &watched{url: "http://" + listener.Addr().String()}
	w.Server = serve(listener, token, Campaign{
		Name: "beam",
		Read: func() Reading {
			w.reads.Add(1)
			return Reading{Progress: report.Progress{Done: 3, Planned: 12}, Stored: 3}
		},
		Report: func(context.Context) (*page.Report, error) {
			w.reports.Add(1)
			return nil, errors.New("the disk is gone")
		},
	}, time.Hour)
	t.Cleanup(func() { w.Detach(); _ = w.http.Close() })
	return w
}

func (w *watched) ask(t *testing.T, method, path, authorization string) (status int, body string) {
	request, _ := http.NewRequestWithContext(t.Context(), method, w.url+path, nil)
	request.Header.Set("Authorization", authorization)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Error(err)
		return 0, ""
	}
	defer response.Body.Close()
	if got := response.Header.Get("Content-Security-Policy"); !strings.HasPrefix(got, "default-src 'none'") {
		t.Errorf("%s has the policy %q", path, got)
	}
	text, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(text)
}

func TestOnlyReadingAndOnlyWithTheToken(t *testing.T) {
	w := watch(t)
	for _, c := range []struct {
		method, path, authorization string
		want                        int
	}{
		{"GET", "/", "", 401},
		{"GET", "/update?token=", "", 401},
		{"GET", "/metrics?token=" + token[1:], "", 401},
		{"GET", "/metrics", "Bearer " + token + "s", 401},
		{"GET", "/metrics", "Basic " + token, 401},
		{"POST", "/?token=" + token, "", 405},
		{"GET", "/join.json?token=" + token, "", 404},
	} {
		if got, _ := w.ask(t, c.method, c.path, c.authorization); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
	if w.reads.Load()+w.reports.Load() > 0 {
		t.Error("a refused request reached the campaign")
	}
	for path, authorization := range map[string]string{"/metrics?token=" + token: "", "/metrics": "bearer " + token} {
		if _, body := w.ask(t, "GET", path, authorization); !strings.Contains(body, `alea_runs_done{campaign="beam"} 3`) {
			t.Errorf("%s: got %s", path, body)
		}
	}
	if w.reports.Load() > 0 {
		t.Error("metrics cost a report")
	}
}

func TestReadersShareOneReadingAndOneReport(t *testing.T) {
	w := watch(t)
	var readers sync.WaitGroup
	for range 50 {
		readers.Go(func() {
			if _, body := w.ask(t, "GET", "/?token="+token, ""); !strings.Contains(body, "3 of 12 runs") || !strings.Contains(body, "the disk is gone") {
				t.Errorf("got %s", body)
			}
		})
	}
	if readers.Wait(); w.reads.Load() != 1 || w.reports.Load() != 1 {
		t.Errorf("%d readings and %d reports", w.reads.Load(), w.reports.Load())
	}
}

func TestPanelIsBoundedAndShowsTrouble(t *testing.T) {
	reading := Reading{Progress: report.Progress{Waiting: "<b>"}}
	for range 1000 {
		reading.Dispatch.Workers = append(reading.Dispatch.Workers, dispatch.WorkerStatus{Name: "<b>", Job: "<b>", Usable: true})
	}
	reading.Dispatch.Workers[999] = dispatch.WorkerStatus{Name: "node9", State: "set aside", LastFailure: "<b>\x1b[2J"}
	status := new(report.Status)
	for range 20 {
		status.Failures = append(status.Failures, evaluate.Cause{Count: 1, Failure: run.Failure{Reason: "<b>", Output: "<b>\x1b", Folder: "<b>", Worker: "<b>"}})
	}
	got := string(drawPanel(reading, edition{name: "e", status: status, fault: errors.New("<b>")}))
	if strings.ContainsAny(got, "\x1b") || strings.Contains(got, "<b>") || !strings.Contains(got, "node9") ||
		!strings.Contains(got, "And 960 more") || strings.Count(got, "<pre>") != maxCausesShown || !strings.HasSuffix(got, "</section>\n") {
		t.Error(got)
	}
}
