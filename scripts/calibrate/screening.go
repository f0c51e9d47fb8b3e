package main

import (
	"fmt"
	"math"
	"slices"

	"alea/internal/law"
	"alea/internal/random"
	"alea/internal/reference"
	"alea/internal/result"
	"alea/internal/run"
)

const screeningSeeds = 2000

func calibrateMorris(r *report) error {
	r.table("Morris: the least coverage among the inputs, of 95% intervals over 2,000 seeds",
		"case", "design", "trajectories", "mu", "mu*", "sigma", "width of mu*, over the normal interval's")
	for _, c := range reference.MorrisCases() {
		for _, design := range []string{"radial", "trajectories"} {
			for _, rows := range []int{10, 20, 50} {
				if err := r.morrisRow(c, design, rows); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (r *report) morrisRow(c reference.MorrisCase, design string, rows int) error {
	outputs, err := repeat(screeningSeeds, func(seed int) (*result.Output, error) {
		return firstOutput(c.Model, seed, fmt.Sprintf("method: morris, design: %s, trajectories: %d", design, rows))
	})
	if err != nil {
		return err
	}
	least, width, normalWidth := []float64{1, 1, 1}, 0.0, 0.0
	for input := range c.Inputs.Inputs() {
		truth := c.Elementary(input, map[string]int{"trajectories": 4}[design])
		// Some effects are all equal, and their intervals are then as narrow as rounding.
		slack := 1e-7 * (1 + truth[1])
		var covered [3]float64
		for _, output := range outputs {
			for k, estimates := range []result.Map[result.Estimate]{output.Mu, output.MuStar, output.Sigma} {
				if e := estimates[input].Value; e.Low-slack <= truth[k] && truth[k] <= e.High+slack {
					covered[k]++
				}
			}
			muStar := output.MuStar[input].Value
			width, normalWidth = width+muStar.High-muStar.Low, normalWidth+2*1.96*muStar.Stderr
		}
		for k := range least {
			least[k] = min(least[k], covered[k]/screeningSeeds)
		}
	}
	cells := []string{c.Name, design, fmt.Sprint(rows)}
	for _, share := range least {
		cells = append(cells, r.check(share >= 0.93, "%.1f%%", 100*share))
	}
	ratio := "exact"
	if normalWidth > 1e-6 {
		ratio = fmt.Sprintf("%.1f", width/normalWidth)
	}
	r.row(append(cells, ratio)...)
	return nil
}

func calibrateBifurcation(r *report) error {
	r.table("Bifurcation: 3 active inputs among 128, placed at random 2,000 times", "model", "options", "all found", "warned", "missed in silence", "most runs")
	for _, c := range []struct {
		name, options string
		// sound says that the assumptions hold.
		sound bool
		f     func(a, b, c float64) float64
	}{
		{"5a + 3b + c", "", true, func(a, b, c float64) float64 { return 5*a + 3*b + c }},
		{"5a + 3b + c", "design: two-stage", true, func(a, b, c float64) float64 { return 5*a + 3*b + c }},
		{"5a + 3b + c + 4ab", "mirror: true", true, func(a, b, c float64) float64 { return 5*a + 3*b + c + 4*a*b }},
		{"5a + 3b + c + 4ab", "", false, func(a, b, c float64) float64 { return 5*a + 3*b + c + 4*a*b }},
		{"3a − 3b + c, the sign not stated", "", false, func(a, b, c float64) float64 { return 3*a - 3*b + c }},
	} {
		inputs := reference.Alike(128, law.Uniform{Max: 1})
		trials, err := repeat(screeningSeeds, func(seed int) (*result.Analysis, error) {
			key := random.NewKey(seed, "active")
			i, j, k := key.Permute(0, 128), key.Permute(1, 128), key.Permute(2, 128)
			model := reference.Model{Inputs: inputs, Outputs: run.Layout{{Name: "y"}}, Function: func(y, x []float64) { y[0] = c.f(x[i], x[j], x[k]) }}
			found, err := model.Analyse(seed, "method: bifurcation, "+c.options, reference.Checkpoints(nil))
			if err == nil {
				names, output := inputs.Names(), found.Outputs[0].Value
				output.Active = slices.DeleteFunc(output.Active, func(name string) bool { return name != names[i] && name != names[j] && name != names[k] })
			}
			return found, err
		})
		if err != nil {
			return err
		}
		var complete, warned, silent, most float64
		for _, found := range trials {
			if len(found.Warnings) > 0 {
				warned++
			}
			if len(found.Outputs[0].Value.Active) == 3 {
				complete++
			} else if len(found.Warnings) == 0 {
				silent++
			}
			most = math.Max(most, float64(found.Runs))
		}
		const percent = 100.0 / screeningSeeds
		r.row(c.name, c.options, r.check(!c.sound || complete == screeningSeeds, "%.1f%%", complete*percent), r.check(!c.sound || warned == 0, "%.1f%%", warned*percent),
			r.check(silent*percent <= 5, "%.1f%%", silent*percent), r.check(c.options != "" || most < 40, "%.0f", most))
	}
	return nil
}
