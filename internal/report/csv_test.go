package report

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"alea/internal/law"
	"alea/internal/run"
	"alea/internal/table"
)

var (
	awkwardLabels  = []string{"mild", "=1+1", "-x", "'q", "a, \"b\"", "#7", "Total", "1,5", "NA", "2", "a;b\tc", "béton"}
	awkwardReasons = []string{"exit status 1", "@x", "said \"no\", twice", "a\n\n# b\n1,2,3,4,5,6,7\n\"", strings.Repeat("0.123456789 ", 40) + "end", "1;2;3;4"}
)

// randomExport writes a choice, a number unless onlyLabels, and a vector of two.
func randomExport(t *testing.T, random *rand.Rand, onlyLabels bool) ([]byte, *run.Block) {
	inputs := []law.Input{{Name: "=steel", Labels: awkwardLabels}, {Name: "x"}}
	if onlyLabels {
		inputs = inputs[:1]
	}
	rows, failing := 1+random.IntN(80), random.IntN(4)
	block := &run.Block{Stream: "sobol8.A", Inputs: run.NewMatrix(rows, len(inputs)), Layout: run.Layout{{Name: "y", Length: 2}}, Outputs: run.NewMatrix(rows, 2)}
	for _, values := range [][]float64{block.Inputs.Values, block.Outputs.Values} {
		for i := range values {
			values[i] = []float64{math.Ldexp(random.NormFloat64(), random.IntN(2000)-1000), 1.234, 5}[random.IntN(3)]
		}
	}
	for i := range rows {
		block.Inputs.Row(i)[0] = float64(random.IntN(len(awkwardLabels)))
		if random.IntN(3) < failing {
			block.Fail(i, &run.Failure{Reason: awkwardReasons[random.IntN(len(awkwardReasons))]})
			copy(block.Outputs.Row(i), []float64{math.NaN(), math.NaN()})
		}
	}
	var text bytes.Buffer
	writer := NewCSV(&text, inputs, block.Layout)
	if err := writer.Write(block); err != nil || writer.Flush() != nil {
		t.Fatal("writing failed")
	}
	return text.Bytes(), block
}

func TestExportReadsBackExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 200 {
		text, block := randomExport(t, random, trial%2 == 0)
		if !bytes.HasPrefix(text, []byte("run,'=steel,")) {
			t.Fatalf("a spreadsheet would compute the header of %.40q", text)
		}
		read, err := table.Read(text, table.Options{})
		if err != nil || read.Len() != block.Len() || read.Names()[1] != "=steel" {
			t.Fatalf("%d rows were not read back (%v) from\n%s", block.Len(), err, text)
		}
		first, _ := read.Find("y[0]")
		outputs, err := read.Optional(first, first+1)
		if err != nil || fmt.Sprint(outputs.Values) != fmt.Sprint(block.Outputs.Values) {
			t.Fatalf("outputs %v, %v in\n%s", outputs.Values, err, text)
		}
		var labels, reasons []string
		for i := range block.Len() {
			labels, reasons = append(labels, awkwardLabels[int(block.Inputs.Row(i)[0])]), append(reasons, "")
			if failure := block.Failure(i); failure != nil {
				reasons[i] = failure.Reason
			}
		}
		for column, want := range map[int][]string{1: labels, first + 3: reasons} {
			if got, err := read.Texts(column); !slices.Equal(got, want) {
				t.Fatalf("texts %q, %v in\n%s", got, err, text)
			}
		}
	}
}
