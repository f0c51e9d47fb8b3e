package live

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
)

var labelEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)

func label(name, value string) string {
	return name + `="` + labelEscapes.Replace(strings.ToValidUTF8(value, "\uFFFD")) + `"`
}

// serveMetrics writes Prometheus's text format, version 0.0.4.
func (s *Server) serveMetrics(w http.ResponseWriter, _ *http.Request) {
	_, reading, _ := s.current()
	w.Header().Set("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
	campaign := label("campaign", s.campaign.Name)
	single := func(name, kind, help string, value any) {
		describe(w, name, kind, help)
		fmt.Fprintf(w, "%s{%s} %v\n", name, campaign, value)
	}
	describe(w, "alea_build_info", "gauge", "Always 1; the labels give the version.")
	fmt.Fprintf(w, "alea_build_info{%s,%s} 1\n", campaign, label("version", s.campaign.Version))
	single("alea_runs_stored_total", "counter", "Runs in the store, the failed ones included.", reading.Stored)
	single("alea_runs_failed_total", "counter", "Runs stored as failed.", reading.Failed)
	single("alea_runs_planned", "gauge", "Runs that the analyses expect to need.", reading.Planned)
	single("alea_runs_done", "gauge", "Planned runs that are stored.", reading.Done)
	single("alea_runs_running", "gauge", "Runs under way.", reading.Dispatch.Running)
	single("alea_slots", "gauge", "Runs that the usable workers can make at a time.", reading.Slots)
	if reading.SecondsLeft > 0 {
		single("alea_time_left_seconds", "gauge", "Time left at the present rate; absent while unknown.", reading.SecondsLeft)
	}
	states := map[string]int{"busy": 0, "idle": 0}
	for _, worker := range reading.Dispatch.Workers {
		states[worker.State]++
	}
	describe(w, "alea_workers", "gauge", "Workers, by state.")
	for _, state := range slices.Sorted(maps.Keys(states)) {
		fmt.Fprintf(w, "alea_workers{%s,%s} %d\n", campaign, label("state", state), states[state])
	}
}

func describe(w io.Writer, name, kind, help string) {
	fmt.Fprintf(w, "# HELP %s %s\n# TYPE %[1]s %[3]s\n", name, help, kind)
}
