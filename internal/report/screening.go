package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"alea/internal/result"
)

// The terminal shows this much of a screening.
const (
	maxScreened = 20
	maxAliases  = 3
)

func (p *printout) screening(a *result.Analysis) {
	switch d := a.Design; {
	case d == nil:
	case a.Method == "morris":
		p.linef("  %s (design: %s); an effect is the output's change across an input's whole range", Plural(a.Samples, "row"), d.Kind)
	case a.Method == "oat":
		p.linef("  each input moves alone from the medians, so interactions do not show")
	case a.Method == "bifurcation":
		p.linef("  it assumes that each input acts in its stated direction, and that interactions are small")
	case d.Table != "":
		p.linef("  %s of %s; `coordinator export` lists the runs with their inputs", Plural(len(d.Rows), "row"), d.Table)
	case d.Distance != nil:
		p.linef("  Latin hypercube (criterion: %s): least distance %s, largest correlation %s, centred L2 discrepancy %s",
			d.Criterion, Significant(d.Distance.Value, 3), Significant(d.Correlation.Value, 3), Significant(d.Discrepancy.Value, 3))
	case d.Resolution > 0:
		p.linef("  %s design on %s, of resolution %s", d.Kind, Plural(len(d.Ranges), "input"), resolutionText(d.Resolution))
	default:
		p.linef("  %s design on %s", d.Kind, Plural(len(d.Ranges), "input"))
	}
}

func resolutionText(resolution int) string {
	switch resolution {
	case 3:
		return "III: main effects are confounded with interactions of two"
	case 4:
		return "IV: main effects are free of interactions of two, which are confounded with each other"
	case 5:
		return "V: main effects and interactions of two are free of each other"
	}
	return fmt.Sprintf("%d: main effects and interactions of two are free of each other, and of interactions of three", resolution)
}

func (p *printout) screeningOutput(a *result.Analysis, output *result.Output) {
	if a.Design == nil {
		return
	}
	if output.Lowest != nil {
		p.linef("  lowest %s, highest %s", extremeText(output.Lowest), extremeText(output.Highest))
	}
	if output.AtCentre != nil {
		p.linef("  at the medians: %s", WithInterval(*output.AtCentre))
	}
	if output.ActiveAbove != nil {
		p.linef("  %s of %d, with an effect above %s", Plural(len(output.Active), "active input"), len(a.Design.Ranges), Significant(output.ActiveAbove.Value, 3))
	}
	switch {
	case len(output.MuStar) > 0:
		p.elementaryEffects(output.ScreeningOutput)
	case len(output.Slope) > 0:
		p.swings(output.ScreeningOutput)
	case output.ActiveAbove != nil:
		active := slices.DeleteFunc(slices.Clone(output.Effect), func(e result.Entry[result.Estimate]) bool { return !slices.Contains(output.Active, e.Name) })
		p.rankEffects(active, []string{"input", "effect"}, "lr", func(string) []string { return nil })
	case len(a.Design.Aliases) > 0:
		p.rankEffects(output.Effect, []string{"term", "effect", "includes"}, "lrl", func(name string) []string {
			aliases, _ := a.Design.Aliases.Get(name)
			return []string{AliasText(aliases)}
		})
	default:
		p.rankEffects(output.Effect, []string{"term", "effect"}, "lr", func(string) []string { return nil })
	}
	if output.R2 != nil && output.R2.Defined() {
		p.linef("  these terms explain %s%% of the variation between the runs", Fixed(100*output.R2.Value, 1))
	}
}

func extremeText(e *result.Extreme) string {
	return fmt.Sprintf("%s (%s)", WithInterval(result.Value(e.Value)), cmp.Or(e.Place, e.Run))
}

// AliasText writes the first few terms that are confounded with another, with their weights.
func AliasText(aliases result.Map[float64]) string {
	var parts []string
	for _, alias := range aliases[:min(len(aliases), maxAliases)] {
		weight := fmt.Sprintf("%+.2g", alias.Value)
		if math.Abs(alias.Value) == 1 {
			weight = weight[:1]
		}
		parts = append(parts, weight+" "+alias.Name)
	}
	if len(aliases) > maxAliases {
		parts = append(parts, "...")
	}
	return strings.Join(parts, " ")
}

// EffectWriter shows numbers to the fourth digit of the largest effect, so that
// rounding errors read as 0.
func EffectWriter(effects result.Map[result.Estimate]) (write func(float64) string, largest float64) {
	for _, entry := range effects {
		if entry.Value.Defined() {
			largest = max(largest, math.Abs(entry.Value.Value))
		}
	}
	last := magnitude(cmp.Or(largest, 1)) - 3
	return func(x float64) string {
		switch {
		case math.IsNaN(x - x):
			return "-"
		case -7 <= last && last <= 3:
			return Fixed(x, max(0, -last))
		case x == 0 || magnitude(x) < last:
			return "0"
		}
		return Significant(x, min(17, magnitude(x)-last+1))
	}, largest
}

// rankEffects lists the largest effects, each with its further cells and a bar.
func (p *printout) rankEffects(effects result.Map[result.Estimate], header []string, align string, further func(name string) []string) {
	if len(effects) == 0 {
		return
	}
	write, largest := EffectWriter(effects)
	order := BySize(effects)
	rows := [][]string{header}
	for _, entry := range order[:min(len(order), maxScreened)] {
		effect := entry.Value.Value
		rows = append(rows, slices.Concat([]string{entry.Name, write(effect)}, further(entry.Name), []string{bar(math.Abs(effect) / largest)}))
	}
	p.table(align+"l", rows)
	p.leftOut(order, maxScreened)
}

func (p *printout) elementaryEffects(found result.ScreeningOutput) {
	write, _ := EffectWriter(found.MuStar)
	p.rankEffects(found.MuStar, []string{"input", "mu*", "interval", "mu", "sigma"}, "lrrrr", func(name string) []string {
		muStar, _ := found.MuStar.Get(name)
		mu, _ := found.Mu.Get(name)
		sigma, _ := found.Sigma.Get(name)
		interval := ""
		if muStar.HasInterval() {
			interval = fmt.Sprintf("[%s, %s]", write(muStar.Low), write(muStar.High))
		}
		return []string{interval, write(mu.Value), write(sigma.Value)}
	})
}

func (p *printout) swings(found result.ScreeningOutput) {
	write, _ := EffectWriter(found.Effect)
	p.rankEffects(found.Effect, []string{"input", "effect", "at low", "at high", "slope"}, "lrrrr", func(name string) []string {
		cells := []string{"-", "-", "-"}
		for i, ends := range []result.Map[result.Estimate]{found.AtLow, found.AtHigh} {
			if end, made := ends.Get(name); made {
				cells[i] = write(end.Value)
			}
		}
		if slope, _ := found.Slope.Get(name); slope.Defined() {
			cells[2] = Significant(slope.Value, 4)
		}
		return cells
	})
}
