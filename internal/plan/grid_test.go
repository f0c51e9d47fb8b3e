package plan

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"alea/internal/law"
	"alea/internal/run"
)

func gridOf(t *testing.T, rule string, level int, sparse bool, laws ...law.Marginal) (*Grid, run.Matrix) {
	t.Helper()
	var inputs []law.Input
	for _, marginal := range laws {
		inputs = append(inputs, law.Input{Law: marginal})
	}
	grid, err := NewGrid(law.Independent(inputs...), rule, level, sparse)
	if err != nil {
		t.Fatal(err)
	}
	points := run.NewMatrix(int(grid.Count(level)), len(laws))
	grid.Fill(0, points)
	return grid, points
}

// gridMean is the weighted sum of a monomial.
func gridMean(grid *Grid, points run.Matrix, powers ...int) float64 {
	values := run.NewMatrix(points.Rows, 1)
	for i := range points.Rows {
		values.Values[i] = 1
		for k, power := range powers {
			values.Values[i] *= math.Pow(points.Row(i)[k], float64(power))
		}
	}
	coefficients, _ := grid.Expand(grid.Level, values)
	return coefficients.Values[0]
}

// The sparse counts are those of Gerstner and Griebel (1998).
func TestGridsHaveTheirKnownSizesAndBeginWithTheLevelBelow(t *testing.T) {
	for _, c := range []struct {
		rule       string
		sparse     bool
		dimensions int
		counts     []int
	}{
		{ClenshawCurtis, true, 2, []int{5, 13, 29, 65}}, {ClenshawCurtis, false, 2, []int{9, 25, 81}},
		{Trapezoid, true, 10, []int{21, 221, 1581}}, {GaussPatterson, true, 5, []int{11, 71, 351, 1471}},
		{GaussPatterson, false, 3, []int{27, 343}}, {Gauss, true, 2, []int{5, 13, 29}},
	} {
		var below []float64
		for i, count := range c.counts {
			_, points := gridOf(t, c.rule, i+1, c.sparse, slices.Repeat([]law.Marginal{law.Uniform{Max: 1}}, c.dimensions)...)
			distinct := map[string]bool{}
			for row := range points.Rows {
				distinct[fmt.Sprint(points.Row(row))] = true
			}
			if points.Rows != count || len(distinct) != count || !slices.Equal(points.Values[:len(below)], below) {
				t.Errorf("%+v, level %d: %d points, %d distinct, or not those of the level below first", c, i+1, points.Rows, len(distinct))
			}
			below = points.Values
		}
	}
}

func TestRulesAreExactToTheirDegreeAndNoFurther(t *testing.T) {
	for rule, degrees := range map[string][]int{
		Gauss: {3, 5, 7, 9, 11}, Trapezoid: {1, 1, 1, 1, 1, 1}, ClenshawCurtis: {3, 5, 9, 17, 33, 65, 129, 257}, GaussPatterson: {5, 11, 23, 47, 95, 191, 383},
	} {
		for i, degree := range degrees {
			if testing.Short() && i > 4 {
				break
			}
			grid, points := gridOf(t, rule, i+1, false, law.Uniform{Max: 1})
			for power := 0; power <= degree+1; power += 1 + (degree-power)/8 {
				miss := math.Abs(gridMean(grid, points, power)*float64(power+1) - 1)
				if power <= degree && !(miss < 1e-12) || power > degree && degree < 12 && miss < 1e-9 {
					t.Errorf("%s, level %d: power %d is off by %g", rule, i+1, power, miss)
				}
			}
		}
	}
}

// A sparse grid is exact to the total degree 2 level + 1 (Novak and Ritter 1999). That
// of Clenshaw and Curtis is so to the degree level if a law is not symmetric.
func TestSparseGridsAreExactToTheirTotalDegree(t *testing.T) {
	const level = 3
	moment := func(marginal law.Marginal, k float64) float64 {
		switch marginal.(type) {
		case law.LogNormal:
			return math.Exp(k * k / 8)
		case law.Beta:
			return math.Gamma(2+k) * math.Gamma(7) / math.Gamma(7+k)
		case law.Choice:
			return (1 + 3*math.Pow(2, k)) / 4
		}
		return 1 / (k + 1)
	}
	uniform, beta, choice := law.Uniform{Max: 1}, law.Beta{Alpha: 2, Beta: 5, Max: 1}, law.NewChoice([]float64{1, 2}, []float64{1, 3})
	for _, c := range []struct {
		rule   string
		degree int
		laws   []law.Marginal
	}{
		{Gauss, 2*level + 1, []law.Marginal{uniform, law.LogNormal{LogSD: 0.5}, choice, beta}},
		{ClenshawCurtis, 2*level + 1, []law.Marginal{uniform, uniform, uniform, uniform}},
		{ClenshawCurtis, level, []law.Marginal{beta, choice, uniform, beta}},
		{GaussPatterson, 2*level + 1, []law.Marginal{choice, uniform, uniform, uniform}},
	} {
		grid, points := gridOf(t, c.rule, level, true, c.laws...)
		eachCombination(slices.Repeat([][]int{firstItems(c.degree + 1)}, 4), func(powers []int) {
			if powers[0]+powers[1]+powers[2]+powers[3] > c.degree {
				return
			}
			want := 1.0
			for k, power := range powers {
				want *= moment(c.laws[k], float64(power))
			}
			if got := gridMean(grid, points, powers...); !(math.Abs(got/want-1) < 1e-11) {
				t.Errorf("%s, powers %v: got %v, want %v", c.rule, powers, got, want)
			}
		})
	}
}

// The figures are Patterson's (1968), for weights that sum to 2.
func TestPattersonNodesAreThePublishedOnes(t *testing.T) {
	rule := pattersonRules(3)[3]
	if last := len(rule.Nodes) - 1; math.Abs(rule.Nodes[last]-0.99383196321275502) > 1e-15 || math.Abs(2*rule.Weights[last]-0.017001719629940260) > 1e-15 {
		t.Errorf("got %+v", rule)
	}
}
