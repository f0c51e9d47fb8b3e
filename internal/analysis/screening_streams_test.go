package analysis_test

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"testing"

	"alea/internal/law"
)

// Stored campaigns resume only if each run keeps its name and its point.
func TestScreeningStreamsNeverChange(t *testing.T) {
	model := scalarModel(5, func(x []float64) float64 { return x[0] + x[3] })
	model.Inputs = law.Independent(append(slices.Clone(model.Inputs.Inputs()[:4]), law.Input{Name: "x5", Law: law.Normal{Mean: 45, SD: 10}})...)
	book := newPointBook(t, model)
	for _, options := range everyScreening {
		if !strings.Contains(options, "lhs") { // whose points are recorded
			book.analyse(options)
		}
	}
	var runs []string
	for id, point := range book.points {
		runs = append(runs, fmt.Sprintf("%v %.6f", id, point))
	}
	slices.Sort(runs)
	if got := fmt.Sprintf("%.8x", sha256.Sum256([]byte(strings.Join(runs, "\n")))); got != "7c9f93652d0b4f83" {
		t.Errorf("the digest of the runs is %s", got)
	}
}
