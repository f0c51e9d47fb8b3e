//go:build full

package analysis_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"alea/internal/reference"
	"alea/internal/run"
)

// For each estimator: the first-order then the total indices, aggregated over the
// outputs, and their asymptotic standard errors.
const openTURNSIndices = `
import json, sys, openturns as ot
design = json.load(sys.stdin)
x, y = (ot.Sample([row for matrix in design[key] for row in matrix]) for key in ("x", "y"))
found = {}
for name in ("Saltelli", "Jansen", "Mauntz-Kucherenko", "Martinez"):
    algorithm = getattr(ot, name.replace("-", "") + "SensitivityAlgorithm")(x, y, len(design["x"][0]))
    algorithm.setUseAsymptoticDistribution(True)
    found[name.lower()] = {
        "values": [*algorithm.getAggregatedFirstOrderIndices(), *algorithm.getAggregatedTotalOrderIndices()],
        "stderrs": [*algorithm.getFirstOrderIndicesDistribution().getStandardDeviation(),
                    *algorithm.getTotalOrderIndicesDistribution().getStandardDeviation()]}
json.dump(found, sys.stdout)
`

type peerIndices struct{ Values, Stderrs []float64 }

// askOpenTURNS hands it the very runs that an analysis makes.
func askOpenTURNS(t *testing.T, model reference.Model, options string) map[string]peerIndices {
	t.Helper()
	streams := len(model.Inputs.Inputs()) + 2
	x, y, evaluator := make([][][]float64, streams), make([][][]float64, streams), newSpy(model)
	evaluator.tamper = func(blocks []run.Block) error {
		for s, block := range blocks {
			for i := range block.Len() {
				x[s], y[s] = append(x[s], slices.Clone(block.Inputs.Row(i))), append(y[s], slices.Clone(block.Outputs.Row(i)))
			}
		}
		return nil
	}
	evaluator.finish(t, options, reference.Checkpoints(nil))
	command := exec.Command("/usr/bin/python3", "-c", openTURNSIndices)
	command.Stdin, command.Stderr = strings.NewReader(asJSON(t, map[string]any{"x": x, "y": y})), t.Output()
	output, err := command.Output()
	if err != nil {
		t.Fatalf("python3-openturns: %v", err)
	}
	var found map[string]peerIndices
	if err := json.Unmarshal(output, &found); err != nil || len(found) != 4 {
		t.Fatalf("read %d estimators: %v", len(found), err)
	}
	return found
}

func TestEstimatorsAgreeWithOpenTURNS(t *testing.T) {
	const rows = 10000
	options := fmt.Sprint("sampler: random, samples: ", rows)
	for _, c := range reference.IndexCases() {
		for estimator, want := range askOpenTURNS(t, c.Model, options) {
			found := sobol(t, c.Model, options+", estimator: "+estimator).Aggregated
			// Aggregated, OpenTURNS's Martinez index weights each output by its variance, as
			// ours does, but its error is that of another ratio, Σ cov(b, e) / Σ sd(b) sd(e).
			sameError := estimator != "martinez" || len(c.Outputs) == 1
			for i, index := range slices.Concat(found.First, found.Total) {
				got := index.Value
				// The two centre the outputs differently, which makes terms in 1/N.
				if !(math.Abs(got.Value-want.Values[i]) < 10.0/rows) || sameError && !(math.Abs(got.Stderr/want.Stderrs[i]-1) < 0.005) {
					t.Errorf("%s, %s, index %d: got %+v, want %v ± %v", c.Name, estimator, i, got, want.Values[i], want.Stderrs[i])
				}
			}
		}
	}
}
