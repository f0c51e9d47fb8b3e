package test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"strings"
	"testing"

	"alea/internal/result"
)

const dataInputs = `
inputs:
  a: {dist: uniform, min: 0, max: 1}
  b: {dist: normal, mean: 1e-9, sd: 1e-10}
  grade: {dist: choice, values: [soft, "=hard", "so, so"]}
  g: {dist: constant, value: 9.81}
`

func TestExportGivesTheSameAnalyses(t *testing.T) {
	t.Parallel()
	const analyses = `
analyses:
  ranking: {method: sobol, order: 2, max_failed: 0.5, SOURCE}
`
	for _, sampler := range []string{"random", "lhs", "sobol"} {
		s := newStudy(t, dataInputs+`
model:
  command: awk 'BEGIN {if ({{a}} < 0.02) exit 1; printf "{\"y\":[%.17g,%.17g]}", {{a}} * {{g}}, {{a*b}} * length("{{grade}}")}'
  outputs: {y: {json: y}, twice: {formula: "2*y[0]"}}
`+strings.Replace(analyses, "SOURCE", "samples: 32, sampler: "+sampler, 1))
		made, _ := s.run().Analyses.Get("ranking")
		s.write("runs.csv", s.start("coordinator", "export", "c.campaign").exits(0).stdout.String())
		s.write("c.yaml", dataInputs+strings.Replace(analyses, "SOURCE", "data: runs.csv", 1))
		again := s.run("--dir", "again")
		read, _ := again.Analyses.Get("ranking")
		if again.Runs.Total != 0 || read.Data != "runs.csv" || read.Failed != made.Failed || read.Sampler != sampler {
			t.Errorf("%s: read %+v, having made %+v", sampler, read, made)
		}
		if got, want := fmt.Sprint(flatten(read)), fmt.Sprint(flatten(made)); got != want || len(made.Outputs) != 3 {
			t.Errorf("%s: the export gives\n%s\nwant\n%s", sampler, got, want)
		}
	}
}

func flatten(a *result.Analysis) (outputs []any) {
	for _, output := range a.Outputs {
		outputs = append(outputs, output.Name, *output.Value.Mean, *output.Value.Variance, output.Value.Indices)
	}
	return outputs
}

// foreignDesign lays out y = x1 + 2 x2 + 3 x3 x4, on inputs uniform on (-1, 1),
// with the columns in another order than the campaign's.
func foreignDesign(layout string, mirrored bool, size int) string {
	random := rand.New(rand.NewPCG(1, 2))
	rows := make([][]string, size)
	for r := range rows {
		var a, b [4]float64
		for i := range a {
			a[i], b[i] = 2*random.Float64()-1, 2*random.Float64()-1
		}
		points := [][4]float64{a, b}
		for _, pair := range [][2][4]float64{{a, b}, {b, a}} {
			for i := 3; i >= 0 && (mirrored || pair[0] == a); i-- {
				mixed := pair[0]
				mixed[i] = pair[1][i]
				points = append(points, mixed)
			}
		}
		if layout == "salib" {
			points = append(append(points[:1:1], points[2:]...), b)
		}
		for _, x := range points {
			rows[r] = append(rows[r], fmt.Sprintf("%.8e,%.8e,%.8e,%.8e,%.8e\n", x[3], x[2], x[1], x[0], x[0]+2*x[1]+3*x[2]*x[3]))
		}
	}
	text := []string{"x4,x3,x2,x1,y\n"}
	for i := range size * len(rows[0]) {
		if layout == "salib" {
			text = append(text, rows[i/len(rows[0])][i%len(rows[0])])
		} else {
			text = append(text, rows[i%size][i/size])
		}
	}
	return strings.Join(text, "")
}

const foreignInputs = `
inputs:
  x1: &x {dist: uniform, min: -1, max: 1}
  x2: *x
  x3: *x
  x4: *x
`

func TestForeignLayouts(t *testing.T) {
	t.Parallel()
	s := newStudy(t, foreignInputs+`
analyses:
  blocks: {method: sobol, data: openturns.csv, layout: openturns}
  rows: {method: sobol, data: salib.csv, layout: salib}
  guessed: {method: sobol, data: salib.csv}
  spare: {method: sobol, data: salib2.csv, layout: salib}
  blocks2: {method: sobol, data: openturns2.csv, layout: openturns, order: 2}
  rows2: {method: sobol, data: salib2.csv, layout: salib, order: 2}
`)
	for _, layout := range []string{"openturns", "salib"} {
		s.write(layout+".csv", foreignDesign(layout, false, 3000))
		s.write(layout+"2.csv", foreignDesign(layout, true, 3000))
	}
	found := s.run().Analyses
	for i, a := range found {
		if twin := found[i/4*4]; !reflect.DeepEqual(fmt.Sprint(flatten(a.Value)), fmt.Sprint(flatten(twin.Value))) {
			t.Errorf("%s and %s read the same runs, and differ", a.Name, twin.Name)
		}
	}
	// The variances are 1/3, 4/3, and 1 for the product.
	y := found[5].Value.Outputs[0].Value
	product, _ := y.Second.Get("x3,x4")
	for want, got := range map[float64]result.Estimate{0.125: y.First[0].Value, 0.5: y.Total[1].Value, 0: y.First[2].Value, 0.375: product} {
		if !(math.Abs(got.Value-want) < 4*got.Stderr && got.Stderr < 0.04) {
			t.Errorf("got %+v, want %v", got, want)
		}
	}

	design := strings.SplitAfter(foreignDesign("salib", false, 10), "\n")
	refuses := func(rows []string, options string, words ...string) {
		s.write("d.csv", strings.Join(rows, ""))
		s.write("c.yaml", foreignInputs+"analyses: {r: {method: sobol, data: d.csv, "+options+"}}")
		s.startRun().exits(2, append(words, "c.yaml:7:", "d.csv")...)
	}
	refuses(design, "layout: openturns", "its rows are in the layout salib")
	refuses(design, "layout: salib, order: 2", "not those for this order")
	refuses(design[:60], "layout: salib", "59 rows", "multiple of 6")
	design[20], design[26] = design[26], design[20]
	refuses(design, "layout: salib", "should have the same")
}

// Dakota 6.16 (variance_based_decomp) and SALib 1.5.1 wrote these designs of 32 rows
// for x1 + 2 x2 + 3 x3, and printed these indices. They centre the matrices on one
// mean and Alea each on its own, which is nearly the same for evenly spread points.
func TestDesignsThatPeersWrote(t *testing.T) {
	t.Parallel()
	for file, want := range map[string]struct{ first, total [3]float64 }{
		"dakota_vbd.dat":   {[3]float64{0.072515, 0.258987, 0.598863}, [3]float64{0.045370, 0.290112, 0.600639}},
		"salib_second.txt": {[3]float64{0.075137, 0.298462, 0.695011}, [3]float64{0.073731, 0.296112, 0.698684}},
	} {
		design, err := os.ReadFile("testdata/peers/" + file)
		must(t, err)
		s := newStudy(t, strings.TrimSuffix(foreignInputs, "  x4: *x\n")+`
analyses:
  guessed: {method: sobol, data: design}
  named: {method: sobol, data: design, layout: `+strings.Split(file, "_")[0]+`}
  sample: {method: moments, data: design}
`)
		s.write("design", string(design))
		found := s.run().Analyses
		for _, a := range found[:2] {
			y := a.Value.Outputs[0].Value
			if len(y.Total) != 3 {
				t.Fatalf("%s, %s: it was not taken for a design", file, a.Name)
			}
			for i := range 3 {
				if first, total := y.First[i].Value.Value, y.Total[i].Value.Value; !(math.Abs(first-want.first[i]) < 2e-3 && math.Abs(total-want.total[i]) < 2e-3) {
					t.Errorf("%s, %s, x%d: got %v and %v, want %v and %v", file, a.Name, i+1, first, total, want.first[i], want.total[i])
				}
			}
		}
		if runs := found[2].Value.Runs; runs != 64 {
			t.Errorf("%s: %d runs are taken for independent, and only the 64 of A and B are", file, runs)
		}
	}
}

func TestADesignCountsAsASampleOnlyForItsIndependentRows(t *testing.T) {
	t.Parallel()
	s := newStudy(t, foreignInputs+`
analyses:
  blocks: {method: moments, data: openturns.csv}
  rows: {method: monte-carlo, event: y > 2, data: salib.csv}
`)
	s.write("openturns.csv", foreignDesign("openturns", false, 50))
	s.write("salib.csv", foreignDesign("salib", true, 50))
	for _, a := range s.run().Analyses {
		if a.Value.Runs != 100 || !strings.Contains(fmt.Sprint(a.Value.Warnings), "are left aside") {
			t.Errorf("%s: %+v", a.Name, a.Value)
		}
	}
}

// The output takes turns between -1 and 1 as x rises, so x explains nothing of it.
func TestASampleOfOneInputIsNoDesign(t *testing.T) {
	t.Parallel()
	s := newStudy(t, "inputs: {x: {dist: uniform, min: 0, max: 60}}\nanalyses: {r: {method: sobol, data: d.csv}}")
	rows := "x,y\n"
	for x := range 60 {
		rows += fmt.Sprintf("%d,%d\n", x, x%2*2-1)
	}
	s.write("d.csv", rows)
	if found := s.run().Analyses[0].Value; found.Runs != 60 || found.Outputs[0].Value.First[0].Value.Value > 0.5 {
		t.Errorf("got %+v", found)
	}
}

func TestAColumnOfMisspeltNumbersIsNotSkipped(t *testing.T) {
	t.Parallel()
	s := newStudy(t, "inputs: {x: {dist: uniform, min: 0, max: 1}}\nanalyses: {r: {method: moments, data: d.csv}}")
	write := func(cell string) { s.write("d.csv", "x,y,z\n0.2,1,"+cell+"\n0.7,2,"+cell+"\n") }
	for _, cell := range []string{"１２", "－٣", "<0.5", "$12"} {
		write(cell)
		s.startRun().exits(2, `column "z"`, cell)
	}
	write("../7/out")
	if outputs := s.run().Analyses[0].Value.Outputs; len(outputs) != 1 {
		t.Errorf("a column of paths gives %+v", outputs)
	}
}

func TestCopiedRowsGetAWarningAndRoundedOnesDoNot(t *testing.T) {
	t.Parallel()
	s := newStudy(t, "inputs: {x: {dist: uniform, min: 0, max: 1}}\nanalyses: {r: {method: moments, data: d.csv}}")
	for format, warned := range map[string]bool{"%v,1\n": true, "%.10g,1\n": true, "%.8e,1\n": true, "%.2f,1\n": false} {
		rows := "x,y\n"
		for i := range 40 {
			rows += fmt.Sprintf(format, float64(i%20+1)/21)
		}
		s.write("d.csv", rows)
		if said := fmt.Sprint(s.run().Analyses[0].Value.Warnings); strings.Contains(said, "repeat to the last digit") != warned {
			t.Errorf("%q: %s", format, said)
		}
	}
}
