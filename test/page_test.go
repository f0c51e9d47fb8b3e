//go:build full

package test

import (
	"encoding/json"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"alea/internal/result"
)

// markup is in names, and in what simulators print.
const markup = `</pre></title></svg><script>planted=1</script><i class=planted>`

func TestReportOfEveryMethodInABrowser(t *testing.T) {
	t.Parallel()
	campaign, err := os.ReadFile("testdata/every_method.yaml")
	must(t, err)
	s := newStudy(t, strings.ReplaceAll(string(campaign), "MARKUP", markup))
	s.write("one.mtx", "%%MatrixMarket matrix array real general\n1 1\n1\n")
	found := s.run()

	s.write("other.yaml", "{inputs: {x: {dist: seed}}, model: {outputs: {y: {formula: x}}}, analyses: {a: {method: []}}}")
	known := regexp.MustCompile(`must be one of (.*), got`).FindStringSubmatch(s.start("coordinator", "check", "other.yaml").exits(2, "must be one of").stderr.String())
	for method := range strings.SplitSeq(known[1], ", ") {
		if !slices.ContainsFunc(found.Analyses, func(entry result.Entry[*result.Analysis]) bool { return entry.Value.Method == method }) {
			t.Errorf("testdata/every_method.yaml lacks the method %s", method)
		}
	}

	texts := []string{"name " + markup, "group " + markup, "label " + markup}
	for _, entry := range found.Analyses {
		name, _, _ := strings.Cut(entry.Name, "\x1b")
		texts = append(texts, name)
	}
	b := newBrowser(t)
	b.open((&url.URL{Scheme: "file", Path: s.path("c.campaign/report.html")}).String())
	b.checkHarmless(b.eval("location.href"), "0", texts...)
	if plots, _ := strconv.Atoi(b.eval("document.querySelectorAll('svg').length")); plots < len(found.Analyses)/2 {
		t.Errorf("there are %d plots for %d analyses", plots, len(found.Analyses))
	}
}

// Each run waits for its turn: the file "allowed" says how many may end. The third fails.
const liveCampaign = `
name: "live \"\\ ` + markup + `\e[2J"
inputs:
  x: {dist: uniform, min: 0, max: 1}
model:
  command: |
    ` + countLaunch + `turn=$(wc -l < "$STUDY/launches")
    until [ "$turn" -le "$(cat "$STUDY/allowed")" ] 2>/dev/null; do sleep 0.1; done
    if [ "$turn" = 3 ]; then printf 'diverged ` + markup + `\033[31m\007\n'; exit 7; fi
    echo y = {{x}}
  outputs: {y: {}}
analyses:
  spread: {method: moments, sampler: random, samples: 40, max_failed: 0.2}
`

// awaitPage gives the live page's address without the token, and the token.
func (p *process) awaitPage() (origin, token string) {
	p.t.Helper()
	var found []string
	eventually(p.t, "the page's address is printed", func() bool {
		found = regexp.MustCompile(`live page: (http://127\.0\.0\.1:\d+/)\?token=(\w+)\n`).FindStringSubmatch(p.stderr.String())
		return found != nil || p.ended()
	})
	if found == nil {
		p.t.Fatal(p.stderr.String())
	}
	return found[1], found[2]
}

const scrape = `
import json, sys, urllib.request
from prometheus_client.parser import text_string_to_metric_families
request = urllib.request.Request(sys.argv[1], headers={"Authorization": "Bearer " + sys.argv[2]})
text = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request).read().decode()
families = text_string_to_metric_families(text)
print(json.dumps({s.name + s.labels.get("state", ""): {"value": s.value, **s.labels} for f in families if f.type != "unknown" for s in f.samples}))
`

func TestLivePageInABrowser(t *testing.T) {
	t.Parallel()
	s := newStudy(t, liveCampaign)
	s.write("allowed", "0")
	b := newBrowser(t)
	coordinator := s.startRun("--workers", "1", "--http", ":0")
	origin, token := coordinator.awaitPage()
	const panel = `document.getElementById("live").textContent`
	b.open(origin + "?token=" + token)
	b.eval("window.sameDocument = true")
	b.await(panel + `.includes("0 of 40 runs") && ` + panel + `.includes("busy")`)
	b.checkHarmless(origin, "1", markup)

	s.write("allowed", "20")
	b.await(`/20 of 40 runs \(50%\), 1 failed, 1 slot, .* left[^]*stored by then: 20/.test(` + panel + `)`)
	b.checkHarmless(origin, "1", "exit status 7", "diverged "+markup)

	var metrics map[string]struct {
		Value    float64
		Campaign string
	}
	must(t, json.Unmarshal([]byte(s.start("/usr/bin/python3", "-c", scrape, origin+"metrics", token).exits(0).stdout.String()), &metrics))
	for name, want := range map[string]float64{
		"alea_runs_stored_total": 20, "alea_runs_failed_total": 1, "alea_runs_done": 20, "alea_runs_planned": 40, "alea_slots": 1, "alea_workersbusy": 1,
	} {
		if got := metrics[name]; got.Value != want || got.Campaign != `live "\ `+markup+"\x1b[2J" {
			t.Errorf("%s is %+v; want %g", name, got, want)
		}
	}

	// The page outlives a coordinator that is killed, and follows the next.
	coordinator.signal(syscall.SIGKILL)
	b.await(panel + `.includes("out of date")`)
	coordinator = s.startRun("--workers", "1", "--http", origin)
	b.await(`!` + panel + `.includes("out of date")`)
	b.complaints = slices.DeleteFunc(b.complaints, func(complaint string) bool { return strings.Contains(complaint, "net::ERR_") })

	s.write("allowed", "1000")
	coordinator.finishes()
	b.await(`window.sameDocument && !document.getElementById("live")`)
	b.checkHarmless(origin, "1", "spread", "diverged "+markup)
	if strings.Contains(s.read("c.campaign/coordinator.log")+s.read("c.campaign/report.html"), token) {
		t.Error("the token is in the log or the report")
	}
}
