package simulator

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"reflect"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"alea/internal/run"
	"alea/proto/workerv1"
)

// bridgeFixture serves a model of three inputs in two vectors, with answers that
// replace the usual ones. A hook may answer /Evaluate itself.
func bridgeFixture(t *testing.T, changed map[string]string, hook func(http.ResponseWriter, *http.Request) bool) (*fixture, *httptest.Server) {
	answers := map[string]string{
		"GET /m/Info":         `{"protocolVersion": 1.0, "models": ["other", "forward"]}`,
		"POST /m/InputSizes":  `{"inputSizes": [2, 1]}`,
		"POST /m/OutputSizes": `{"outputSizes": [1, 2]}`,
		"POST /m/Evaluate":    `{"output": [[4], [5, 6e0]] }`,
	}
	maps.Copy(answers, changed)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		if r.URL.Path == "/m/Evaluate" {
			if want := `{"name": "forward", "config": {}, "input": [[1,2],[0.3]]}`; string(body) != want {
				t.Errorf("the request is %s, want %s", body, want)
			}
			if hook != nil && hook(w, r) {
				return
			}
		}
		fmt.Fprint(w, answers[r.Method+" "+r.URL.Path])
	}))
	t.Cleanup(server.Close)
	f := newFixture(t, "")
	f.Umbridge = &workerv1.UMBridge{Url: server.URL + "/m", Name: "forward"}
	f.Inputs = append(f.Inputs, &workerv1.Input{Name: "u"}, &workerv1.Input{Name: "v"})
	return f, server
}

func TestBridgeSharesNumbersAmongOutputs(t *testing.T) {
	for _, want := range []run.Layout{
		{{Name: "a", Length: 3}}, {{Name: "a"}, {Name: "b", Length: 2}}, {{Name: "a"}, {Name: "b"}, {Name: "c"}},
	} {
		f, _ := bridgeFixture(t, nil, nil)
		f.Outputs = nil
		for _, output := range want {
			f.Outputs = append(f.Outputs, &workerv1.Output{Name: output.Name})
		}
		outcome := runAt(t, f.start(), 1, 2, 0.3)
		if wantOutputs(t, outcome, 4, 5, 6); !reflect.DeepEqual(outcome.Layout, want) {
			t.Errorf("got %v, want %v", outcome.Layout, want)
		}
	}
}

func TestBridgeNamesWhatDoesNotFit(t *testing.T) {
	for c := range slices.Chunk([]string{
		"GET /m/Info", `{"protocolVersion": 1.0, "models": ["a", "b"]}`, `no model "forward"; it has a, b`,
		"GET /m/Info", `{"protocolVersion": 2.0}`, "must speak UM-Bridge 1.0",
		"GET /m/Info", `<html>`, "not that of a UM-Bridge server",
		"POST /m/InputSizes", `{"inputSizes": [2, 2]}`, "takes 4 numbers (input sizes [2 2]), and the campaign has 3",
		"POST /m/InputSizes", `{"inputSizes": [4, -1]}`, "a size that is not from 0",
		"POST /m/OutputSizes", `{"outputSizes": []}`, "has output sizes []",
		"POST /m/Evaluate", `{"output": [[4], [5, nan]]}`, `output[1][1]: "nan" is not a finite number`,
		"POST /m/Evaluate", `{"output": [[4, 5], [6]]}`, "of the sizes [1 2]",
		"POST /m/Evaluate", `{"output": [4, 5, 6]}`, "not a list of vectors",
		"POST /m/Evaluate", `{"output": [[4], [5, 6`, "cut short",
	}, 3) {
		f, _ := bridgeFixture(t, map[string]string{c[0]: c[1]}, nil)
		wantFailure(t, runAt(t, f.start(), 1, 2, 0.3), c[2])
	}
}

func TestBridgeRetriesOnlyWhatIsNotThePointsFault(t *testing.T) {
	t.Parallel()
	const hangUp, hang = 0, 1
	for _, c := range []struct {
		status, times, requests int
		body, reason            string
	}{
		{http.StatusServiceUnavailable, 3, 4, "", ""},
		{hangUp, 2, 3, "", ""},
		{hangUp, 9, 3, "", "no answer in 3 tries"},
		{hang, 9, 1, "", "Evaluate: timed out after 1s"},
		{http.StatusBadRequest, 9, 1, `{"error": {"type": "InvalidInput", "message": "too thin"}}`, "status 400, InvalidInput: too thin"},
		{http.StatusInternalServerError, 9, 1, "Server got itself in trouble", "status 500"},
	} {
		if c.status == hang && testing.Short() {
			continue
		}
		var requests atomic.Int32
		f, _ := bridgeFixture(t, nil, func(w http.ResponseWriter, r *http.Request) bool {
			switch {
			case int(requests.Add(1)) > c.times:
				return false
			case c.status == hangUp:
				panic(http.ErrAbortHandler)
			case c.status == hang:
				<-r.Context().Done()
			default:
				http.Error(w, c.body, c.status)
			}
			return true
		})
		s := f.start()
		if _, err := s.bridge.meet(t.Context()); err == nil && c.status == hang {
			s.bridge.timeout = time.Second
		}
		outcome := runAt(t, s, 1, 2, 0.3)
		if c.reason == "" {
			wantOutputs(t, outcome, 4, 5, 6)
		} else if wantFailure(t, outcome, c.reason); outcome.Failure.Output != c.body {
			t.Errorf("the failure quotes %q", outcome.Failure.Output)
		}
		if got := int(requests.Load()); got != c.requests {
			t.Errorf("%v: %d requests", c, got)
		}
	}
}

func TestBridgeGivesUpOnAnAbsentServer(t *testing.T) {
	f, server := bridgeFixture(t, nil, nil)
	server.Close()
	s := f.start()
	s.bridge.patience = firstPause
	wantFailure(t, runAt(t, s, 1, 2, 0.3), server.URL+"/m: cannot reach the server")
}
