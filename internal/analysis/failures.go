package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"alea/internal/law"
	"alea/internal/run"
)

// failures counts failed runs, and finds where in the inputs they fall.
type failures struct {
	Runs, Rows int
	First      run.ID
	FirstPoint []float64
	// Places has an entry for each varying input, once a run has failed.
	Places []failurePlace
}

// rankedRows is how many failed rows are ranked. A rank can be costly, and these
// show any lean that matters.
const rankedRows = 1000

// failurePlace is where the failed runs lie along one input.
type failurePlace struct {
	Low, High float64
	// RankSum counts one run a row, because a row's runs share their inputs.
	RankSum float64
}

// add notes a failed run, which may be the first of its row.
func (f *failures) add(inputs *law.Joint, id run.ID, point []float64, newRow bool) {
	if f.Runs == 0 {
		f.First, f.FirstPoint = id, slices.Clone(point)
		for _, input := range inputs.Varying() {
			f.Places = append(f.Places, failurePlace{Low: point[input], High: point[input]})
		}
	}
	f.Runs++
	if newRow {
		f.Rows++
	}
	for dimension, input := range inputs.Varying() {
		place := &f.Places[dimension]
		place.Low, place.High = min(place.Low, point[input]), max(place.High, point[input])
		if newRow && f.Rows <= rankedRows {
			place.RankSum += inputs.Rank(input, point[input])
		}
	}
}

// fits reports whether a restored tally is one of these inputs.
func (f *failures) fits(inputs *law.Joint) bool {
	return f.Runs == 0 || len(f.Places) == len(inputs.Varying()) && len(f.FirstPoint) == len(inputs.Inputs())
}

// describe says where the failed runs fall. It never quotes why they failed,
// which may name hosts and folders.
func (f *failures) describe(inputs *law.Joint) string {
	const maxInputsShown = 6
	var values []string
	for _, input := range inputs.Varying()[:min(len(inputs.Varying()), maxInputsShown)] {
		values = append(values, inputs.Inputs()[input].Name+" = "+showValue(inputs.Inputs()[input], f.FirstPoint[input]))
	}
	if len(inputs.Varying()) > maxInputsShown {
		values = append(values, "...")
	}
	first := fmt.Sprintf("the first is %s, at %s", f.First, strings.Join(values, ", "))
	if clues := f.clues(inputs); len(clues) > 0 {
		return fmt.Sprintf("failed runs fall where %s; %s", strings.Join(clues, " and "), first)
	}
	return "no input stands out among the failed runs; " + first
}

// clues names the inputs along which the failures are not spread as chance would
// have them, the plainest first. They may lean to one side, or keep to a band.
func (f *failures) clues(inputs *law.Joint) []string {
	const falseAlarms, maxClues = 0.005, 3
	type clue struct {
		chance float64
		text   string
	}
	var clues []clue
	rows := float64(min(f.Rows, rankedRows))
	for dimension, position := range inputs.Varying() {
		input, place := inputs.Inputs()[position], f.Places[dimension]
		lean := place.RankSum/rows - 0.5
		band := inputs.Rank(position, math.Nextafter(place.High, math.Inf(1))) -
			inputs.Rank(position, math.Nextafter(place.Low, math.Inf(-1)))
		// A uniform rank has variance 1/12, and n of them span less than a
		// band with a probability below n band^(n-1).
		leanChance, bandChance := math.Erfc(math.Abs(lean)*math.Sqrt(6*rows)), rows*math.Pow(band, rows-1)
		chance := min(leanChance, bandChance)
		if !(chance < falseAlarms/float64(len(f.Places))) {
			continue
		}
		where := fmt.Sprintf("from %s to %s", showValue(input, place.Low), showValue(input, place.High))
		switch {
		case place.Low == place.High:
			where = showValue(input, place.Low)
		case bandChance < leanChance:
		case lean > 0:
			where = "mostly high (" + where + ")"
		default:
			where = "mostly low (" + where + ")"
		}
		clues = append(clues, clue{chance, input.Name + " is " + where})
	}
	slices.SortStableFunc(clues, func(a, b clue) int { return cmp.Compare(a.chance, b.chance) })
	var texts []string
	for _, clue := range clues[:min(len(clues), maxClues)] {
		texts = append(texts, clue.text)
	}
	return texts
}

func showValue(input law.Input, value float64) string {
	switch {
	case value >= 0 && value < float64(len(input.Labels)):
		return input.Labels[int(value)]
	case input.Whole:
		return fmt.Sprintf("%.0f", value)
	default:
		return fmt.Sprintf("%.6g", value)
	}
}
