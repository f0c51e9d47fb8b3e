//go:build full

package test

import (
	"math"
	"os"
	"strings"
	"testing"

	"alea/internal/result"
)

// sallenKey is the closed form of the filter's cutoff and peak.
const sallenKey = `
model:
  outputs:
    s:
      formula: sqrt(R1*R2*C1*C2)
    Q:
      formula: s/((R1 + R2)*C2 - RB/RA*R1*C1)
    a:
      formula: 1 - 1/(2*Q^2)
    cutoff:
      formula: sqrt(a + sqrt(a^2 + 1))/(2*pi*s)
    peak:
      formula: 10*log10(Q^2/(1 - 1/(4*Q^2)))
analyses:
  ranking: {method: sobol, samples: 128}
`

func TestFilterOnNgspiceMatchesItsClosedForm(t *testing.T) {
	s := newStudy(t, "")
	s.start("coordinator", "init", "filter").exits(0)
	must(t, os.Rename(s.path("filter.yaml"), s.path("c.yaml")))
	s.edit("samples: 512", "samples: 128")
	s.edit("command: ", "command: "+countLaunch)

	coordinator := s.startRun("--workers", "1")
	worker := s.startWorker(1)
	s.awaitLaunches(300)
	coordinator.kill()
	simulated, _ := s.run("--workers", "1").Analyses.Get("ranking")
	if worker.exits(0); s.repeats() > 1 || simulated.Runs != 1024 || simulated.Failed > 0 {
		t.Errorf("%d runs, %d failed and %d repeated", simulated.Runs, simulated.Failed, s.repeats())
	}

	inputs, _, _ := strings.Cut(s.read("c.yaml"), "model:")
	exact, _ := newStudy(t, inputs+sallenKey).run().Analyses.Get("ranking")
	for _, name := range []string{"cutoff", "peak"} {
		got, _ := simulated.Outputs.Get(name)
		want, _ := exact.Outputs.Get(name)
		for _, pair := range [][2]result.Map[result.Estimate]{{got.First, want.First}, {got.Total, want.Total}} {
			for i := range 6 {
				if got, want := pair[0][i], pair[1][i]; !(math.Abs(got.Value.Value-want.Value.Value) <= 1e-3) {
					t.Errorf("%s, %s: ngspice gives %v, and the closed form %v", name, got.Name, got.Value.Value, want.Value.Value)
				}
			}
		}
	}
}
