//go:build full

package analysis_test

import (
	"encoding/json"
	"maps"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// The points of OpenTURNS's designs, and its measures of our hypercubes and of 100 plain ones.
const openTURNSDesigns = `
import json, sys, numpy as np, openturns as ot
def rows(sample): return sorted(map(list, sample))
def measures(sample):
    correlation = np.abs(np.array(sample.computePearsonCorrelation()) - np.eye(sample.getDimension())).max()
    return [-ot.SpaceFillingMinDist().evaluate(sample), correlation, ot.SpaceFillingC2().evaluate(sample)]
ours = [ot.Sample(points) for points in json.load(sys.stdin)]
plain = ot.LHSExperiment(ot.ComposedDistribution([ot.Uniform(0, 1)] * 4), 40, True, True)
json.dump({
    "points": {
        "factorial": [x for x in rows(ot.Factorial([0.5] * 4, [0.5]).generate()) if x != [0.5] * 4],
        "factorial, levels: {x1: 5, x2: 3}": rows(ot.Box([3, 1, 0, 0]).generate()),
        "composite": rows(ot.Composite([0.5] * 4, [0.5]).generate())},
    "axial": rows(ot.Axial([0.5] * 4, [0.5]).generate()),
    "measures": [measures(sample) for sample in ours],
    "best": list(np.min([measures(plain.generate()) for _ in range(100)], axis=0))}, sys.stdout)
`

func TestDesignsAgreeWithOpenTURNS(t *testing.T) {
	model := scalarModel(4, func(x []float64) float64 { return x[0] })
	var hypercubes [][][]float64
	var measures [][]float64
	for _, criterion := range []string{"maximin", "correlation", "discrepancy"} {
		book := newPointBook(t, model)
		d := book.analyse("method: design, kind: lhs, criterion: " + criterion).Design
		hypercubes = append(hypercubes, slices.Collect(maps.Values(book.points)))
		measures = append(measures, []float64{-d.Distance.Value, d.Correlation.Value, d.Discrepancy.Value})
	}
	command := exec.Command("/usr/bin/python3", "-c", openTURNSDesigns)
	command.Stdin, command.Stderr = strings.NewReader(asJSON(t, hypercubes)), t.Output()
	output, err := command.Output()
	var peer struct {
		Points          map[string][][]float64
		Axial, Measures [][]float64
		Best            []float64
	}
	if err != nil || json.Unmarshal(output, &peer) != nil || len(peer.Points) != 3 {
		t.Fatalf("python3-openturns: %v: %s", err, output)
	}
	near := func(a, b []float64) bool {
		return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) < 1e-9 })
	}
	check := func(options string, want [][]float64) {
		book := newPointBook(t, model)
		book.analyse(options)
		if got := slices.SortedFunc(maps.Values(book.points), slices.Compare); !slices.EqualFunc(got, want, near) {
			t.Errorf("%s: got %v, want %v", options, got, want)
		}
	}
	for kind, want := range peer.Points {
		check("method: design, kind: "+kind, want)
	}
	check("method: oat, sides: 2", peer.Axial)
	for i, ours := range measures {
		if t.Logf("criterion %d: %v, and the best of 100 has %v", i, ours[i], peer.Best[i]); !near(ours, peer.Measures[i]) || ours[i] >= peer.Best[i] {
			t.Errorf("criterion %d: got %v, and OpenTURNS measures %v", i, ours, peer.Measures[i])
		}
	}
}
