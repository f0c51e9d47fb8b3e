package fit

import (
	"flag"
	"math"
	"slices"
	"testing"

	"alea/internal/law"
	"alea/internal/random"
)

var repeats = flag.Int("repeats", 0, "measure the tests' levels on so many samples of each family")

func pValuesOf(family string, values []float64, seed int) statistics {
	m, s := modelOf(family), must(NewSample(values))
	e := must(m.Fit(s, "likelihood", nil))
	return m.pValues(s, e, measure(s.sorted, e.Law), random.NewKey(seed, "p"))
}

type levelCase struct {
	family string
	n      int
	step   float64
}

// Under the true family a p-value is uniform. With known parameters' tables its
// mean would be near 0.75, and with rounding ignored near 0.
func TestPValuesAreUniform(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	count, cases := 40, []levelCase{{"normal", 25, 0}, {"gumbel", 25, 0}, {"uniform", 25, 0}, {"normal", 1000, 1}}
	if *repeats > 0 {
		count, cases = *repeats, []levelCase{{"normal", 100, 1}, {"normal", 3000, 1}, {"normal", 3000, 0}, {"weibull", 3000, 0}}
		for _, family := range law.Families() {
			cases = append(cases, levelCase{family, 40, 0})
		}
	}
	for _, c := range cases {
		var mean, rejected statistics
		for seed := range count {
			values := draw(examples[c.family], c.n, seed)
			if c.step > 0 {
				rounded(values, c.step)
			}
			for test, p := range pValuesOf(c.family, values, seed) {
				if mean[test] += p / float64(count); p <= 0.05 {
					rejected[test] += 100 / float64(count)
				}
			}
		}
		t.Logf("%v: mean p %.2f, rejected at 5%%: %.1f", c, mean, rejected)
		for test, p := range mean {
			if !(math.Abs(p-0.5) < 4/math.Sqrt(12*float64(count))) && (test != chiSquared || p < 0.5) { // its ties raise it
				t.Errorf("%v: the mean p-value of %s is %g", c, testNames[test], p)
			}
		}
	}
}

func TestWrongFamiliesAreRejected(t *testing.T) {
	skewed := draw(examples["gumbel"], 2000, 1)
	spike := append(draw(examples["normal"], 300, 1), slices.Repeat([]float64{10}, 100)...)
	for name, values := range map[string][]float64{"skewed": skewed, "rounded": rounded(slices.Clone(skewed), 1), "spike": spike} {
		if p := pValuesOf("normal", values, 1); !(slices.Max(p[:]) < 0.01) {
			t.Errorf("%s: got %v", name, p)
		}
	}
}

func TestRankingAndPlot(t *testing.T) {
	s := must(NewSample(rounded(draw(examples["lognormal"], 600, 1), 0.25)))
	models := []Model{modelOf("normal"), modelOf("beta"), modelOf("lognormal"), modelOf("exponential")}
	column, estimates, err := Rank(s, models, nil, 1)
	if err != nil || column.Laws[0].Family != "lognormal" || len(column.Laws) != 3 || column.Skipped[0].Name != "beta" || len(estimates) != len(Methods) {
		t.Fatalf("got %v and %+v", err, column)
	}
	plot, best, total := column.Plot, column.Laws[0], 0
	for i, count := range plot.Counts {
		inside := slices.DeleteFunc(slices.Clone(s.sorted), func(x float64) bool { return x <= plot.Edges[i] || x >= plot.Edges[i+1] })
		if total += count; count != len(inside) {
			t.Errorf("bin %d counts %d of %d values", i, count, len(inside))
		}
	}
	if total != 600 || len(best.Density) != len(plot.Grid) || len(best.Quantiles) != len(plot.Quantiles) ||
		plot.Quantiles[0] != s.least() || slices.Max(plot.Quantiles) != s.most() {
		t.Errorf("got the plot %+v", plot)
	}
}

func coupledColumns(spec law.CopulaSpec, size, rows int) [][]float64 {
	joint := law.NewJoint(slices.Repeat([]law.Input{{Law: examples["gumbel"]}}, size+1), must(newCopula(spec, size)))
	columns, point := make([][]float64, size+1), make([]float64, size+1)
	for row := range rows {
		joint.FromUniform(point, draw(law.Uniform{Max: 1}, size+1, row))
		for i, x := range point {
			columns[i] = append(columns[i], x)
		}
	}
	return columns
}

func TestCopulasAreRecovered(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	matrix := [][]float64{{1, 0.6, -0.4}, {0.6, 1, 0}, {-0.4, 0, 1}}
	for _, c := range []struct {
		spec law.CopulaSpec
		size int
	}{
		{law.CopulaSpec{Family: "gaussian", Matrix: matrix}, 3}, {law.CopulaSpec{Family: "student", Matrix: matrix, DF: 3}, 3},
		{law.CopulaSpec{Family: "clayton", Theta: 2}, 3}, {law.CopulaSpec{Family: "gumbel", Theta: 2}, 2}, {law.CopulaSpec{Family: "frank", Theta: -7}, 2},
	} {
		columns, names := coupledColumns(c.spec, c.size, 1000), []string{"a", "b", "c", "d"}
		columns[0][5] = math.NaN()
		sets, _ := Dependence(names, columns, 1)
		if len(sets) != 1 || !slices.Equal(sets[0].Inputs, names[:c.size]) || sets[0].Rows != 999 {
			t.Fatalf("%s: got %+v", c.spec.Family, sets)
		}
		got := sets[0].Copulas[0]
		if got.Copula != c.spec.Family || !near(got.Theta, c.spec.Theta, 0.15) || !near(got.DF, c.spec.DF, 0.4) ||
			got.Correlation != nil && math.Abs(got.Correlation[0][2]+0.4) > 0.1 {
			t.Errorf("%s: got %+v", c.spec.Family, got)
		}
	}
}
