package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"alea/internal/run"
)

const subsetSlots = 100

// runSeconds is log-normal, with median 0.5 s and log sd 1. It comes from the
// inputs' far digits (Box and Muller 1958), so it is new at each step of a chain.
const runSeconds = "0.5*exp(sqrt(-2*log(1e6*u1 - floor(1e6*u1)))*cos(2e6*pi*u2))"

const sleepingSubset = `
inputs:
  u1: {dist: normal, mean: 0, sd: 1}
  u2: {dist: normal, mean: 0, sd: 1}
model:
  command: echo y = {{u1 + u2}}; exec sleep {{` + runSeconds + `:%.4f}}
  outputs:
    y: {}
    seconds: {formula: "` + runSeconds + `"}
analyses:
  risk: {method: subset, event: y > 5}
`

func measureSubset(dir string) ([]row, error) {
	c, file, err := timeCampaign(dir, sleepingSubset, "--workers", strconv.Itoa(subsetSlots))
	if err != nil {
		return nil, err
	}
	barrier, err := barrierSeconds(filepath.Join(dir, "bench.campaign"))
	if err != nil {
		return nil, err
	}
	memory, err := measureSubsetMemory(dir)
	return []row{{
		fmt.Sprintf("subset simulation, %d runs of log-normal length on %d slots, against a barrier at each step", file.Runs.New, subsetSlots),
		fmt.Sprintf("%.0f s against %.0f s: %.2f times as soon", c.seconds, barrier, barrier/c.seconds), "at least 2", barrier >= 2*c.seconds,
	}, memory}, err
}

// barrierSeconds is how long a campaign's runs would take, with no overhead at all,
// if each step of a level waited for the one before it in every chain.
func barrierSeconds(campaign string) (float64, error) {
	exported, err := exec.Command(coordinatorPath, "export", campaign).Output()
	if err != nil {
		return 0, err
	}
	records, err := csv.NewReader(bytes.NewReader(exported)).ReadAll()
	if err != nil {
		return 0, err
	}
	batches, column := map[run.ID][]float64{}, slices.Index(records[0], "seconds")
	for _, record := range records[1:] {
		id, err := run.ParseID(record[0])
		if err != nil {
			return 0, err
		}
		seconds, err := strconv.ParseFloat(record[column], 64)
		if err != nil {
			return 0, err
		}
		batch := run.ID{Stream: id.Stream} // the first level is one batch, and so are the scouts
		if level, _, _ := strings.Cut(id.Stream, "."); strings.HasPrefix(level, "subset") {
			batch = run.ID{Stream: level, Index: id.Index}
		}
		batches[batch] = append(batches[batch], seconds)
	}
	var total float64
	for _, batch := range batches {
		busy := make([]float64, subsetSlots)
		for _, seconds := range batch {
			busy[slices.Index(busy, slices.Min(busy))] += seconds
		}
		total += slices.Max(busy)
	}
	return total, nil
}

// measureSubsetMemory compares few levels with many, each of 8 MB of points.
func measureSubsetMemory(dir string) (row, error) {
	const inputs, samples = 100, 10_000
	campaign, terms := "inputs:\n", make([]string, inputs)
	for i := range terms {
		terms[i] = fmt.Sprint("u", i)
		campaign += "  " + terms[i] + ": {dist: normal, mean: 0, sd: 1}\n"
	}
	campaign += "model: {outputs: {y: {formula: " + strings.Join(terms, " + ") + "}}}\n"
	var megabytes [2]float64
	var levels [2]int
	for i, threshold := range []int{25, 58} {
		c, file, err := timeCampaign(dir, campaign+fmt.Sprintf("analyses: {risk: {method: subset, event: y > %d, samples: %d}}\n", threshold, samples))
		if err != nil {
			return row{}, err
		}
		megabytes[i], levels[i] = c.megabytes, len(file.Analyses[0].Value.Levels)
	}
	return row{
		fmt.Sprintf("peak heap of %d levels of %d points in %d inputs, against that of %d levels", levels[1], samples, inputs, levels[0]),
		fmt.Sprintf("%.0f MB against %.0f MB", megabytes[1], megabytes[0]), "at most 1.5 times", megabytes[1] <= 1.5*megabytes[0],
	}, nil
}
