package main

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"

	"alea/internal/reference"
)

//go:embed subset_openturns.py
var openTURNSSubset string

func calibrateSubset(r *report) error {
	widest := map[string]float64{reference.FourBranches().Name: 1.6, reference.Plane().Name: 2.5}
	figures := map[string]boundFigures{}
	r.boundTable("Subset simulation, 1000 a level")
	for _, c := range reference.ProbabilityCases() {
		var err error
		if figures[c.Name], err = r.boundRow(c, "subset", widest[c.Name]); err != nil {
			return err
		}
	}
	if err := subsetAgainstOpenTURNS(r, figures); err != nil {
		return err
	}
	r.boundTable("Subset simulation, 200 a level")
	for _, c := range []reference.ProbabilityCase{reference.FourBranches(), reference.Plane()} {
		if _, err := r.boundRow(c, "subset, samples: 200", 0); err != nil {
			return err
		}
	}
	return nil
}

// subsetAgainstOpenTURNS compares errors at equal runs: an error falls as their square root.
func subsetAgainstOpenTURNS(r *report, figures map[string]boundFigures) error {
	const target = 1.15
	r.table(fmt.Sprintf("Subset simulation beside OpenTURNS, 1000 a level, over %d seeds", guaranteeRepetitions),
		"case", "relative rms error", "runs", "OpenTURNS's error", "its runs", fmt.Sprintf("ratio at equal runs, target %g", target))
	for _, test := range []struct {
		reference.ProbabilityCase
		formula string
	}{
		{reference.FourBranches(), "min(3 + (u1-u2)^2/10 - abs(u1+u2)/sqrt(2), 7/sqrt(2) - abs(u1-u2))"},
		{reference.Plane(), "5*sqrt(10) - (u1+u2+u3+u4+u5+u6+u7+u8+u9+u10)"},
	} {
		rmsError, runs, err := askOpenTURNS(test.ProbabilityCase, test.formula)
		if err != nil {
			return fmt.Errorf("python3-openturns, which `make packages` installs: %w", err)
		}
		ours := figures[test.Name]
		ratio := ours.rmsError / rmsError * math.Sqrt(ours.runs/runs)
		r.row(test.Name, fmt.Sprintf("%.3f", ours.rmsError), fmt.Sprintf("%.0f", ours.runs),
			fmt.Sprintf("%.3f", rmsError), fmt.Sprintf("%.0f", runs), r.check(ratio <= target, "%.2f", ratio))
	}
	return nil
}

func askOpenTURNS(c reference.ProbabilityCase, formula string) (rmsError, runs float64, err error) {
	command := exec.Command("/usr/bin/python3", "-", strconv.Itoa(len(c.Inputs.Varying())), formula, strconv.Itoa(guaranteeRepetitions))
	command.Stdin, command.Stderr = strings.NewReader(openTURNSSubset), os.Stderr
	output, err := command.Output()
	if err != nil {
		return 0, 0, err
	}
	var trials []struct{ Probability, Runs float64 }
	if err := json.Unmarshal(output, &trials); err != nil {
		return 0, 0, err
	}
	for _, trial := range trials {
		miss := trial.Probability/c.Probability - 1
		rmsError += miss * miss / guaranteeRepetitions
		runs += trial.Runs / guaranteeRepetitions
	}
	return math.Sqrt(rmsError), runs, nil
}
