package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"alea/internal/random"
)

// openTURNSKriging fits a Matérn 5/2 kernel with a constant trend, on standardised
// data and within our bounds on the lengths. It prints its seconds, and writes its predictions.
const openTURNSKriging = `
import sys, time, openturns as ot
ot.Log.Show(ot.Log.NONE)
runs, fresh = (ot.Sample.ImportFromCSVFile(path, ",") for path in sys.argv[1:3])
x, y = runs[:, :8], runs[:, 8]
mean, sd, y_mean, y_sd = x.computeMean(), x.computeStandardDeviation(), y.computeMean(), y.computeStandardDeviation()
start = time.perf_counter()
algorithm = ot.KrigingAlgorithm((x - mean) / sd, (y - y_mean) / y_sd, ot.MaternModel([1.0] * 8, [1.0], 2.5), ot.ConstantBasisFactory(8).build())
algorithm.setOptimizationBounds(ot.Interval([0.02] * 8, [1000.0] * 8))
algorithm.run()
print(time.perf_counter() - start)
predicted = algorithm.getResult().getMetaModel()((fresh[:, :8] - mean) / sd)
with open(sys.argv[3], "w") as out:
    out.write("y\n" + "".join(f"{p[0] * y_sd[0] + y_mean[0]!r}\n" for p in predicted))
`

// borehole is the flow of Harper and Gupta (1983), on the unit cube.
func borehole(x []float64) float64 {
	at := func(i int, low, high float64) float64 { return low + (high-low)*x[i] }
	rw, upper := at(0, 0.05, 0.15), at(2, 63070, 115600)
	logRatio := math.Log(at(1, 100, 50000) / rw)
	return 2 * math.Pi * upper * (at(3, 990, 1110) - at(5, 700, 820)) /
		(logRatio * (1 + 2*at(6, 1120, 1680)*upper/(logRatio*rw*rw*at(7, 9855, 12045)) + upper/at(4, 63.1, 116)))
}

// kinked is the G function of Sobol'.
func kinked(x []float64) float64 {
	product := 1.0
	for i, a := range []float64{0, 1, 4.5, 9, 99, 99, 99, 99} {
		product *= (math.Abs(4*x[i]-2) + a) / (1 + a)
	}
	return product
}

func measureKriging(dir string) ([]row, error) {
	smooth, err := compareKriging(dir, "borehole", borehole)
	if err != nil {
		return nil, err
	}
	rough, err := compareKriging(dir, "G function", kinked)
	return append(smooth, rough...), err
}

// compareKriging times our whole command, with its default choice among three
// kernels, against the peer's fit alone.
func compareKriging(dir, name string, f func([]float64) float64) ([]row, error) {
	const repetitions, inputs = 3, 8
	runs, fresh, predicted := filepath.Join(dir, "runs.csv"), filepath.Join(dir, "fresh.csv"), filepath.Join(dir, "predicted.csv")
	var campaign strings.Builder
	campaign.WriteString("analyses: {fit: {method: kriging, data: runs.csv}}\ninputs:\n")
	for i := range inputs {
		fmt.Fprintf(&campaign, "  x%d: {dist: uniform, min: 0, max: 1}\n", i+1)
	}
	var ours, theirs, ourErrors, theirErrors, megabytes series
	for seed := range repetitions {
		if _, err := writeCube(runs, random.NewKey(seed, "runs"), 500, f, true); err != nil {
			return nil, err
		}
		truths, err := writeCube(fresh, random.NewKey(seed, "fresh"), 5000, f, false)
		if err != nil {
			return nil, err
		}
		our, _, err := timeCampaign(dir, campaign.String())
		if err != nil {
			return nil, err
		}
		ourTable, err := exec.Command(coordinatorPath, "predict", filepath.Join(dir, "bench.campaign"), "fit", fresh).Output()
		if err != nil {
			return nil, fmt.Errorf("predict: %w", err)
		}
		their, err := timePython(openTURNSKriging, runs, fresh, predicted)
		if err != nil {
			return nil, err
		}
		theirTable, err := os.ReadFile(predicted)
		if err != nil {
			return nil, err
		}
		ours, theirs, megabytes = append(ours, our.seconds), append(theirs, their.seconds), append(megabytes, our.megabytes)
		ourErrors, theirErrors = append(ourErrors, unpredicted(ourTable, truths)), append(theirErrors, unpredicted(theirTable, truths))
	}
	task := "kriging of the " + name + ", 500 runs in 8 inputs"
	return []row{
		atMost(task+": time, against OpenTURNS", "s", ours, theirs, 1),
		atMost(task+": 1 − Q² on 5,000 fresh points, against OpenTURNS", "of the variance", ourErrors, theirErrors, 1),
		{task + ": peak heap", megabytes.spread("%.0f") + " MB", "at most 500 MB", slices.Max(megabytes) <= 500},
	}, nil
}

// writeCube writes random points of the unit cube in 8 inputs, and returns f at each.
func writeCube(path string, key random.Key, count int, f func([]float64) float64, withOutput bool) (values []float64, err error) {
	var table strings.Builder
	if table.WriteString("x1,x2,x3,x4,x5,x6,x7,x8"); withOutput {
		table.WriteString(",y")
	}
	for i := range count {
		x, separator := make([]float64, 8), "\n"
		for k := range x {
			x[k] = key.Derive(i).Uniform(k)
			fmt.Fprint(&table, separator, x[k])
			separator = ","
		}
		if values = append(values, f(x)); withOutput {
			fmt.Fprint(&table, ",", values[i])
		}
	}
	return values, os.WriteFile(path, []byte(table.String()+"\n"), 0o644)
}

// unpredicted is 1 - Q² of a table's column y, or NaN, which meets no target, if it has none.
func unpredicted(table []byte, truths []float64) float64 {
	records, err := csv.NewReader(bytes.NewReader(table)).ReadAll()
	if err != nil || len(records) != len(truths)+1 || !slices.Contains(records[0], "y") {
		return math.NaN()
	}
	var sum, squares, missed float64
	for i, truth := range truths {
		y, err := strconv.ParseFloat(records[i+1][slices.Index(records[0], "y")], 64)
		if err != nil {
			return math.NaN()
		}
		sum, squares, missed = sum+truth, squares+truth*truth, missed+(y-truth)*(y-truth)
	}
	return missed / (squares - sum*sum/float64(len(truths)))
}
