package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"alea/internal/law"
	"alea/internal/plan"
	"alea/internal/reference"
	"alea/internal/run"
)

const (
	chaosInputs, chaosRuns, chaosTestRuns = 10, 1000, 5000
	// chaosDegree makes 3,003 terms.
	chaosDegree = 5
)

// wingWeight is that of a light aircraft (Forrester, Sóbester and Keane 2008), with
// each input's range mapped to (0, 1).
func wingWeight(x []float64) float64 {
	area, fuel, aspect, sweep, pressure := 150+50*x[0], 220+80*x[1], 6+4*x[2], math.Cos((20*x[3]-10)*math.Pi/180), 16+29*x[4]
	taper, thickness, load, weight, paint := 0.5+0.5*x[5], 0.08+0.1*x[6], 2.5+3.5*x[7], 1700+800*x[8], 0.025+0.055*x[9]
	return 0.036*math.Pow(area, 0.758)*math.Pow(fuel, 0.0035)*math.Pow(aspect/(sweep*sweep), 0.6)*math.Pow(pressure, 0.006)*
		math.Pow(taper, 0.04)*math.Pow(100*thickness/sweep, -0.3)*math.Pow(load*weight, 0.49) + area*paint
}

// measureChaos fits the same table with both tools, and tests both on the same other
// runs. Ours is timed from start to exit, with its cross-validation and bootstrap, and
// OpenTURNS for its fit alone.
func measureChaos(dir string) ([]row, error) {
	inputs := reference.Alike(chaosInputs, law.Uniform{Max: 1})
	points := run.NewMatrix(chaosRuns+chaosTestRuns, chaosInputs)
	plan.Sampler{Kind: plan.Random, Seed: 1}.A(inputs).Fill(0, points)
	header := append(inputs.Names(), "y")
	tables := map[string][][]string{"all.csv": {header}, "runs.csv": {header}, "test.csv": {header}}
	for i := range points.Rows {
		var record []string
		for _, value := range append(append([]float64{}, points.Row(i)...), wingWeight(points.Row(i))) {
			record = append(record, strconv.FormatFloat(value, 'g', -1, 64))
		}
		part := "runs.csv" // as the option test deals the rows
		if (i*chaosTestRuns+points.Rows/2)%points.Rows+chaosTestRuns >= points.Rows {
			part = "test.csv"
		}
		tables["all.csv"], tables[part] = append(tables["all.csv"], record), append(tables[part], record)
	}
	for name, records := range tables {
		var text bytes.Buffer
		if err := csv.NewWriter(&text).WriteAll(records); err != nil {
			return nil, err
		}
		if err := os.WriteFile(filepath.Join(dir, name), text.Bytes(), 0o644); err != nil {
			return nil, err
		}
	}
	output, err := exec.Command("/usr/bin/python3", "scripts/bench/chaos_openturns.py",
		filepath.Join(dir, "runs.csv"), filepath.Join(dir, "test.csv"), strconv.Itoa(chaosDegree)).Output()
	if err != nil {
		return nil, fmt.Errorf("python3-openturns: %w", err)
	}
	var peer struct{ Seconds, Q2 float64 }
	if err := json.Unmarshal(output, &peer); err != nil {
		return nil, err
	}
	const uniform = ": {dist: uniform, min: 0, max: 1}\n"
	campaign := "inputs:\n  " + strings.Join(inputs.Names(), uniform+"  ") + uniform
	var rows []row
	for _, fit := range []struct{ name, options string }{{"the same degree", fmt.Sprint("degree: ", chaosDegree)}, {"adaptive degree", ""}} {
		c, file, err := timeCampaign(dir, campaign+fmt.Sprintf("analyses: {fit: {method: chaos, data: all.csv, test: %d, %s}}\n", chaosTestRuns, fit.options))
		if err != nil {
			return rows, err
		}
		q2 := file.Analyses[0].Value.Outputs[0].Value.TestQ2.Value
		rows = append(rows, row{
			fmt.Sprintf("LARS chaos of the wing weight, %d runs of %d inputs, %s, against OpenTURNS at degree %d", chaosRuns, chaosInputs, fit.name, chaosDegree),
			fmt.Sprintf("%.1f s against %.1f s; 1 − Q² %.2g against %.2g; %.0f MB", c.seconds, peer.Seconds, 1-q2, 1-peer.Q2, c.megabytes),
			"no slower, Q² no worse, 500 MB", c.seconds <= peer.Seconds && q2 >= peer.Q2 && c.megabytes <= 500,
		})
	}
	return rows, nil
}
