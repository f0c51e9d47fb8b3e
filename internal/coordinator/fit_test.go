package coordinator

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"alea/internal/campaign"
	"alea/internal/law"
	"alea/internal/random"
)

func TestFittedLinesPasteAndLoad(t *testing.T) {
	t.Chdir(t.TempDir())
	const path = `it's a "table", #1.csv`
	names := []string{"Yield (MPa)", "null", "2 θ", `a: {b}, "c" #d\`, "x", "x", "débit", "%", "pi", "x\x1b[2J"}
	rows, key := [][]string{names}, random.NewKey(1, "table")
	normal := func(i int) float64 { return law.PhiInverse(law.Probability{P: key.Uniform(i), Q: 1 - key.Uniform(i)}) }
	for row := range 40 {
		cells := make([]string, len(names))
		for i := range cells {
			cells[i] = fmt.Sprint(1e9 + 100*float64(i) + normal(20*row+i) + 3*normal(20*row+19-i/3))
		}
		if row > 30 {
			cells[len(cells)-1] = ""
		}
		rows = append(rows, cells)
	}
	var text strings.Builder
	if err := csv.NewWriter(&text).WriteAll(rows); err != nil {
		t.Fatal(err)
	}
	write := func(name, content string) {
		if err := os.WriteFile(name, []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	write(path, text.String())
	found, err := Fit(FitRequest{Path: path, Decimal: "point", Families: []string{"normal"}, Method: "likelihood", Max: 1})
	if err != nil {
		t.Fatal(err)
	}
	lines := slices.Collect(strings.Lines(found.Paste))
	for alternative := range 3 {
		pasted := lines[0]
		for i := range names {
			pasted += strings.Replace(lines[1+3*i+alternative], "  # ", "  ", 1)
		}
		write("c.yaml", pasted+strings.Join(lines[1+3*len(names):], "")+"model: {outputs: {y: {formula: Yield_MPa + x_2}}}\nanalyses: {q: {method: quantile, level: 0.9}}\n")
		c, err := campaign.Load("c.yaml", nil)
		if err != nil {
			t.Fatalf("%v, in:\n%s", err, found.Paste)
		}
		for i, column := range found.Columns {
			if got := c.Inputs.Summary(i); c.Inputs.Names()[i] != column.Input || math.Abs(got.Mean-column.Mean) > 1e-3 || math.Abs(got.SD/column.SD-1) > 0.15 {
				t.Errorf("%s: got %+v, want mean %g and sd %g", column.Input, got, column.Mean, column.SD)
			}
		}
		if got := fmt.Sprint(c.Inputs.DependentBlocks()); got != "[[0 1 2] [3 4 5] [6 7 8]]" {
			t.Errorf("got the blocks %s", got)
		}
	}
}
