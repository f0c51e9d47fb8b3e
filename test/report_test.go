package test

import (
	"os"
	"strings"
	"syscall"
	"testing"
)

const reportPath = "c.campaign/report.html"

// wantReport reads the page, and removes it so that the next must be a new one.
func (s *study) wantReport(words ...string) string {
	s.t.Helper()
	page := s.read(reportPath)
	for _, word := range words {
		if !strings.Contains(page, word) {
			s.t.Errorf("the report lacks %q", word)
		}
	}
	must(s.t, os.Remove(s.path(reportPath)))
	return page
}

func TestACampaignHasAReportWhileItRunsOnceStoppedAndAtItsEnd(t *testing.T) {
	t.Parallel()
	s := newStudy(t, gated)
	coordinator := s.startRun("--workers", "2")
	s.awaitGate(2)
	s.start("coordinator", "report", "c.campaign").exits(0)
	s.wantReport("Running, with", "The campaign is unfinished")
	coordinator.signal(syscall.SIGINT)
	coordinator.exits(130)
	s.wantReport("Stopped after", "The campaign is unfinished")

	s.write("open", "")
	s.run()
	_, atEnd, _ := strings.Cut(s.wantReport("Finished with", "Convergence", "Signature"), "Conclusions")
	launches := len(s.launches())
	s.start("coordinator", "report", "c.campaign").exits(0)
	if _, later, _ := strings.Cut(s.wantReport(), "Conclusions"); later != atEnd || len(s.launches()) != launches {
		t.Error("the command made a run, or its page differs from that of the campaign's end")
	}
}

func TestAReportThatCannotBeWrittenCostsNoResult(t *testing.T) {
	t.Parallel()
	s := newStudy(t, linear)
	want := s.run()
	s.wantReport()
	must(t, os.MkdirAll(s.path(reportPath+"/in the way"), 0o755))
	must(t, os.Remove(s.path("c.campaign/result.json")))
	sameBytes(t, s.startRun().exits(0, "cannot write the report").outcome(), want)
	if s.read("c.campaign/result.json") == "" {
		t.Error("there is no result file")
	}
	s.start("coordinator", "report", "c.campaign").exits(1, "report.html")
}

func TestFitWritesAPageAndSparesOtherFiles(t *testing.T) {
	t.Parallel()
	s := newStudy(t, linear)
	s.write("t.csv", "load\n1.2\n2.3\n1.9\n2.8\n2.1\n1.6\n")
	s.start("coordinator", "fit", "t.csv", "--html", "t.csv").exits(2, "must end in .html")
	s.start("coordinator", "fit", "t.csv", "--family", "normal", "--html", "laws.html").exits(0)
	if page := s.read("laws.html"); !strings.Contains(page, "QQ plot") || !strings.Contains(page, "Histogram") {
		t.Errorf("the page is %s", page)
	}
}
