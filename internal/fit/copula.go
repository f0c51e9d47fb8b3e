package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"alea/internal/law"
	"alea/internal/random"
	"alea/internal/result"
)

const leastRows = 10

// Dependence finds the sets of columns that depend on each other, and ranks the
// copulas for each. The columns are equally long, with NaN for a missing value.
func Dependence(names []string, columns [][]float64, seed int) (sets []result.FitDependence, warnings []string) {
	const mostRows, mostCells = 100_000, 4_000_000 // the work is quadratic in the columns
	key, pairs := random.NewKey(seed, "fit.dependence"), max(len(columns)*(len(columns)-1)/2, 1)
	screened := someRows(columns, min(mostRows, max(mostCells/pairs, 500)), key)
	// τ is nearly normal for independent columns (Kendall 1938). Bonferroni's rule keeps false links to 5%.
	threshold := -law.PhiInverse(law.Below(0.025 / float64(pairs)))
	leader, untested := make([]int, len(columns)), []string(nil)
	for i := range columns {
		leader[i] = i
		for k := range i {
			tau, rows := kendall(screened[i], screened[k])
			if n := float64(rows); rows < leastRows {
				untested = append(untested, names[k]+" and "+names[i])
			} else if math.Abs(tau) > threshold*math.Sqrt((4*n+10)/(9*n*(n-1))) {
				if math.Abs(tau) > 0.999 {
					warnings = append(warnings, fmt.Sprintf("%s is all but a function of %s; a formula may serve better than a copula", names[i], names[k]))
				}
				merge(leader[:i+1], leader[i], leader[k])
			}
		}
	}
	if len(untested) > 0 {
		const mostShown = 3
		if len(untested) > mostShown {
			untested = append(untested[:mostShown], fmt.Sprintf("and %d more", len(untested)-mostShown))
		}
		warnings = append(warnings, fmt.Sprintf("dependence is not tested where columns share fewer than %d rows: %s", leastRows, strings.Join(untested, "; ")))
	}
	for first := range columns {
		var set result.FitDependence
		var members [][]float64
		for i := range columns {
			if leader[i] == first {
				set.Inputs, members = append(set.Inputs, names[i]), append(members, columns[i])
			}
		}
		if len(members) < 2 {
			continue
		}
		if rankCopulas(&set, completeRows(members), key); len(set.Copulas) > 0 {
			sets = append(sets, set)
		} else {
			warnings = append(warnings, fmt.Sprintf("%s depend on each other, but no copula fits the %d rows that have them all", strings.Join(set.Inputs, ", "), set.Rows))
		}
	}
	return sets, warnings
}

func merge(leader []int, a, b int) {
	for i, l := range leader {
		if l == max(a, b) {
			leader[i] = min(a, b)
		}
	}
}

// someRows draws at most so many rows.
func someRows(columns [][]float64, most int, key random.Key) [][]float64 {
	some := slices.Clone(columns)
	for i, column := range columns {
		if len(column) > most {
			some[i] = make([]float64, most)
			for row := range most {
				some[i][row] = column[key.Permute(row, len(column))]
			}
		}
	}
	return some
}

func completeRows(columns [][]float64) [][]float64 {
	complete := make([][]float64, len(columns))
	for row := range columns[0] {
		if !slices.ContainsFunc(columns, func(column []float64) bool { return math.IsNaN(column[row]) }) {
			for i, column := range columns {
				complete[i] = append(complete[i], column[row])
			}
		}
	}
	return complete
}

// rankCopulas takes correlations from Kendall's τ (Lindskog, McNeil and Schmock
// 2003), and df and θ from the likelihood of the ranks (Genest, Ghoudi and Rivest 1995).
func rankCopulas(set *result.FitDependence, columns [][]float64, key random.Key) {
	const mostRows, mostCells, mostPairCells = 2000, 20_000, 4_000_000
	size := len(columns)
	if set.Rows = len(columns[0]); set.Rows < leastRows || size > law.MaxCopulaInputs {
		return
	}
	set.Kendall = kendallMatrix(someRows(columns, max(mostPairCells/(size*size), mostRows), key))
	rows := rankLevels(someRows(columns, min(mostRows, max(mostCells/size, 10*size)), key))
	set.RowsUsed = len(rows)
	likelihood := func(spec law.CopulaSpec) (sum float64) {
		copula, err := newCopula(spec, size)
		if err != nil {
			return math.Inf(-1)
		}
		for _, row := range rows {
			sum += copula.LogDensity(row)
		}
		return sum
	}
	add := func(spec law.CopulaSpec, parameters int) {
		if l := likelihood(spec); !math.IsNaN(l - l) {
			set.Copulas = append(set.Copulas, result.FitCopula{
				Copula: spec.Family, Correlation: spec.Matrix, DF: spec.DF, Theta: spec.Theta,
				LogLikelihood: l, BIC: float64(parameters)*math.Log(float64(len(rows))) - 2*l,
			})
		}
	}
	matrix, pairs := correlations(set.Kendall), size*(size-1)/2
	add(law.CopulaSpec{Family: "gaussian", Matrix: matrix}, pairs)
	student := func(df float64) law.CopulaSpec { return law.CopulaSpec{Family: "student", Matrix: matrix, DF: df} }
	add(student(round(bestOf(1, 100, func(df float64) float64 { return likelihood(student(df)) }), 3)), pairs+1)
	for _, family := range []string{"clayton", "gumbel", "frank"} {
		least, sign := 0.0, 1.0
		if family == "gumbel" {
			least = 1
		}
		if size == 2 && set.Kendall[0][1] < 0 {
			if sign = -1; family != "frank" { // Clayton's would rule out a corner
				continue
			}
		}
		with := func(x float64) law.CopulaSpec { return law.CopulaSpec{Family: family, Theta: round(least+sign*x, 5)} }
		add(with(bestOf(1e-3, 200, func(x float64) float64 { return likelihood(with(x)) })), 1)
	}
	slices.SortStableFunc(set.Copulas, func(a, b result.FitCopula) int { return cmp.Compare(a.BIC, b.BIC) })
}

func newCopula(spec law.CopulaSpec, size int) (*law.Copula, error) {
	spec.Measure, spec.Inputs = "correlation", make([]int, size)
	for i := range spec.Inputs {
		spec.Inputs[i] = i
	}
	return law.NewCopula(spec)
}

func kendallMatrix(columns [][]float64) [][]float64 {
	matrix := make([][]float64, len(columns))
	for i := range matrix {
		matrix[i] = make([]float64, len(columns))
		matrix[i][i] = 1
		for k := range i {
			if tau, _ := kendall(columns[i], columns[k]); !math.IsNaN(tau) {
				matrix[i][k], matrix[k][i] = tau, tau
			}
		}
	}
	return matrix
}

// correlations are rounded for printing, and shrunk if need be until a campaign accepts them.
func correlations(taus [][]float64) [][]float64 {
	const scale = 1e4
	for shrinkage := 0.0; ; shrinkage = min(max(1.5*shrinkage, 1/scale), 1) {
		matrix := make([][]float64, len(taus))
		for i, row := range taus {
			for _, tau := range row {
				matrix[i] = append(matrix[i], math.Round(scale*(1-shrinkage)*math.Sin(math.Pi/2*tau))/scale)
			}
			matrix[i][i] = 1
		}
		if _, err := newCopula(law.CopulaSpec{Family: "gaussian", Matrix: matrix}, len(taus)); err == nil {
			return matrix
		}
	}
}

// rankLevels gives each row's ranks over n + 1. Equal values share their mean rank.
func rankLevels(columns [][]float64) [][]law.Probability {
	rows := make([][]law.Probability, len(columns[0]))
	for _, column := range columns {
		sorted := slices.Sorted(slices.Values(column))
		for row, x := range column {
			below, upTo := sort.SearchFloat64s(sorted, x), sort.SearchFloat64s(sorted, math.Nextafter(x, math.Inf(1)))
			rows[row] = append(rows[row], law.Below(float64(below+upTo+1)/2/float64(len(rows)+1)))
		}
	}
	return rows
}

// bestOf maximises a function of a positive number by golden section (Kiefer 1953), to four digits.
func bestOf(low, high float64, f func(float64) float64) float64 {
	inner := func(from, to float64) float64 { return to * math.Pow(from/to, 1/math.Phi) }
	near, far := low, high
	x := inner(near, far)
	for top := f(x); math.Abs(math.Log(far/near)) > 2e-4; {
		next := inner(x, far)
		if height := f(next); height > top {
			near, x, top = x, next, height
		} else {
			near, far = next, near
		}
	}
	return x
}

func round(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return rounded
}
