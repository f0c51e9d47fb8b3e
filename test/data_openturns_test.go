//go:build full

package test

import (
	"encoding/json"
	"math"
	"testing"
)

const exportOpenTURNSDesign = `
import json, math, openturns as ot
inputs = ot.ComposedDistribution([ot.Uniform(-math.pi, math.pi)] * 3)
inputs.setDescription(["x1", "x2", "x3"])
model = ot.SymbolicFunction(["x1", "x2", "x3"], ["y"], "y := sin(x1) + 7*sin(x2)^2 + 0.1*x3^4*sin(x1)")
size = 4000
x = ot.SobolIndicesExperiment(inputs, size, True).generate()
y = model(x)
table = ot.Sample(x)
table.stack(y)
table.exportToCSVFile("design.csv")
found = {}
for name in ("Saltelli", "Jansen", "Mauntz-Kucherenko", "Martinez"):
    algorithm = getattr(ot, name.replace("-", "") + "SensitivityAlgorithm")(x, y, size)
    found[name.lower()] = [*algorithm.getFirstOrderIndices(), *algorithm.getTotalOrderIndices()]
print(json.dumps(found))
`

func TestDesignFromOpenTURNS(t *testing.T) {
	t.Parallel()
	s := newStudy(t, `
inputs:
  x1: &x {dist: uniform, min: -pi, max: pi}
  x2: *x
  x3: *x
analyses:
  saltelli: {method: sobol, data: design.csv, layout: openturns, estimator: saltelli}
  jansen: {method: sobol, data: design.csv, layout: openturns, estimator: jansen}
  mauntz-kucherenko: {method: sobol, data: design.csv, layout: openturns, estimator: mauntz-kucherenko}
  martinez: {method: sobol, data: design.csv, layout: openturns, estimator: martinez}
`)
	var peer map[string][]float64
	must(t, json.Unmarshal([]byte(s.start("/usr/bin/python3", "-c", exportOpenTURNSDesign).exits(0).stdout.String()), &peer))
	for _, a := range s.run().Analyses {
		y := a.Value.Outputs[0].Value
		for i, index := range append(y.First, y.Total...) {
			// The two centre the outputs differently, which moves an index by a few times 1/N.
			if want := peer[a.Name][i]; !(math.Abs(index.Value.Value-want) < 10.0/4000) {
				t.Errorf("%s, index %d: got %v, and OpenTURNS %v", a.Name, i, index.Value.Value, want)
			}
		}
	}
}
