package estimators

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"alea/internal/plan"
	"alea/internal/random"
	"alea/internal/result"
)

func firstOrderRow(factors int) plan.Row {
	row := plan.Row{Runs: factors + 2, Factors: factors}
	for factor := range factors {
		row.Sets, row.Mixed = append(row.Sets, []int{factor}), append(row.Mixed, factor+2)
	}
	return row
}

// pickFreeze returns a function's values at A, B, E^0 and E^1.
func pickFreeze(rows int, f func(x1, x2 float64) float64) (columns [4][]float64) {
	for row := range rows {
		u := random.NewKey(row, "rows").Uniform
		for i, y := range []float64{f(u(0), u(1)), f(u(2), u(3)), f(u(2), u(1)), f(u(0), u(3))} {
			columns[i] = append(columns[i], y)
		}
	}
	return columns
}

func accumulate(columns [4][]float64, kind string) *Sobol {
	s := NewSobol(firstOrderRow(2), 1, Scheme{Kind: kind, Replicates: 8})
	for row := range columns[0] {
		s.Add(row, []float64{columns[0][row], columns[1][row], columns[2][row], columns[3][row]})
	}
	return s
}

func checkNear(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %v, want %v", name, got, want)
	}
}

func TestEstimatorsMatchTheirTwoPassFormulas(t *testing.T) {
	columns := pickFreeze(200, func(x1, x2 float64) float64 { return 40 + math.Exp(3*x1*x2) })
	a, b, e := columns[0], columns[1], columns[2]
	m := func(x, y []float64) float64 { return stat.Covariance(x, y, nil) }
	minus := func(x, y []float64) (difference []float64) {
		for i := range x {
			difference = append(difference, x[i]-y[i])
		}
		return difference
	}
	ea, eb, pooled := minus(e, a), minus(e, b), (m(a, a)+m(b, b))/2
	want := map[string][2]float64{
		"auto":              {m(b, ea) / pooled, m(ea, ea) / 2 / pooled},
		"saltelli":          {m(b, e) / m(a, a), 1 - m(a, e)/m(a, a)},
		"jansen":            {1 - m(eb, eb)/2/m(a, a), m(ea, ea) / 2 / m(a, a)},
		"mauntz-kucherenko": {m(b, ea) / m(a, a), m(a, minus(a, e)) / m(a, a)},
		"martinez":          {stat.Correlation(b, e, nil), 1 - stat.Correlation(a, e, nil)},
	}
	for _, estimator := range Estimators {
		_, got := accumulate(columns, Delta).Estimate(estimator, 0.95)
		checkNear(t, estimator.Name+" first", got.Pure[0].Value, want[estimator.Name][0], 1e-12)
		checkNear(t, estimator.Name+" total", got.Total[0].Value, want[estimator.Name][1], 1e-12)
	}
}

func estimateMean(values []float64, scheme Scheme) result.Estimate {
	means := newMeans(1, [][]int{{0}}, scheme)
	for row, value := range values {
		means.Add(row, []float64{value})
	}
	return means.Intervals(0.95).Estimate(0, func(u []complex128) complex128 { return u[0] })[0]
}

func TestIntervalsOfAMeanAreStudents(t *testing.T) {
	// Student's (1908) ten gains of sleep, whose interval is 0.7001 to 2.4599.
	gains := []float64{1.2, 2.4, 1.3, 1.3, 0, 1, 1.8, 0.8, 4.6, 1.4}
	for _, scheme := range []Scheme{{Kind: Delta}, {Kind: Replicates, Replicates: 10}, {Kind: Replicates, Replicates: 16}} {
		got := estimateMean(gains, scheme)
		checkNear(t, scheme.Kind+" low", got.Low, 0.7001, 1e-4)
		checkNear(t, scheme.Kind+" high", got.High, 2.4599, 1e-4)
	}
}

func TestBootstrapOfAMeanWithRowsOrBatches(t *testing.T) {
	for _, rows := range []int{500, 20000} {
		values := pickFreeze(rows, func(x, _ float64) float64 { return x })[0]
		got, want := estimateMean(values, Scheme{Kind: Bootstrap}), math.Sqrt(1/(12*float64(rows)))
		checkNear(t, "stderr", got.Stderr, want, 0.12*want)
		checkNear(t, "width", got.High-got.Low, 2*1.96*want, 0.5*want)
	}
}

func TestUnitsChangeNoIndex(t *testing.T) {
	for _, kind := range []string{Replicates, Delta, Bootstrap} {
		_, want := accumulate(pickFreeze(300, func(x1, x2 float64) float64 { return x1 + 2*x2 }), kind).Estimate(Estimators[0], 0.95)
		for _, unit := range []float64{1e-300, 1e-90, -1e90, 1e300} {
			scaled := pickFreeze(300, func(x1, x2 float64) float64 { return unit * (x1 + 2*x2) })
			_, got := accumulate(scaled, kind).Estimate(Estimators[0], 0.95)
			checkNear(t, fmt.Sprint(kind, " ", unit), got.Pure[1].Value, want.Pure[1].Value, 1e-12)
			checkNear(t, fmt.Sprint(kind, " ", unit), got.Total[0].High, want.Total[0].High, 1e-12)
		}
	}
}

// The far tail of a plume does this: the first rows say nothing of the scale.
func TestOrderOfRowsDoesNotMatterWhenTheScaleGrows(t *testing.T) {
	const rows = 300
	var growing, shrinking [4][]float64
	for i, column := range pickFreeze(rows, func(x1, x2 float64) float64 { return x1 + x1*x2 }) {
		growing[i], shrinking[i] = make([]float64, rows), make([]float64, rows)
		for row, y := range column {
			y = math.Ldexp(y, min(0, 4*(row-200)))
			growing[i][row], shrinking[i][rows-1-row] = y, y
		}
	}
	_, got := accumulate(growing, Delta).Estimate(Estimators[0], 0.95)
	_, want := accumulate(shrinking, Delta).Estimate(Estimators[0], 0.95)
	checkNear(t, "value", got.Pure[0].Value, want.Pure[0].Value, 1e-10)
	checkNear(t, "stderr", got.Pure[0].Stderr, want.Pure[0].Stderr, 1e-10)
}

func TestRescaleEqualsScaledRows(t *testing.T) {
	build := func() *Means { return newMeans(2, [][]int{{1, 0}}, Scheme{Kind: Delta}) }
	got, want := build(), build()
	got.Add(0, []float64{3, 5})
	got.Rescale([]float64{0.5, 0.25})
	want.Add(0, []float64{1.5, 1.25})
	if fmt.Sprint(got.Sums) != fmt.Sprint(want.Sums) {
		t.Errorf("got %v, want %v", got.Sums, want.Sums)
	}
}

func TestOneVaryingRowGivesNoInterval(t *testing.T) {
	columns := pickFreeze(64, func(_, _ float64) float64 { return 0.3 })
	columns[0][0] = 0.7
	for _, kind := range []string{Replicates, Bootstrap} {
		if _, got := accumulate(columns, kind).Estimate(Estimators[0], 0.95); !got.Total[0].Defined() || got.Total[0].HasInterval() {
			t.Errorf("%s: got %+v", kind, got.Total[0])
		}
	}
}

func BenchmarkSobol(b *testing.B) {
	for _, kind := range []string{Replicates, Delta, Bootstrap} {
		for _, size := range []struct{ factors, outputs int }{{3, 1}, {1000, 1}, {3, 10000}} {
			row := firstOrderRow(size.factors)
			s, values, rows := NewSobol(row, size.outputs, Scheme{Kind: kind, Replicates: 8}), make([]float64, row.Runs*size.outputs+1024), 0
			for i := range values {
				values[i] = random.Key(1).Uniform(i)
			}
			add := func() {
				s.Add(rows, values[rows%1024:])
				rows++
			}
			name := fmt.Sprint(kind, "/", size.factors, "-inputs-", size.outputs, "-outputs")
			b.Run("add/"+name, func(b *testing.B) {
				for b.Loop() {
					add()
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*row.Runs*size.outputs), "ns/value")
			})
			b.Run("estimate/"+name, func(b *testing.B) {
				for rows < 1024 {
					add()
				}
				for b.Loop() {
					s.Estimate(Estimators[0], 0.95)
				}
			})
		}
	}
}
