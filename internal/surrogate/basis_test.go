package surrogate

import (
	"math"
	"slices"
	"testing"

	"alea/internal/orthogonal"
)

func TestTruncationSize(t *testing.T) {
	for _, c := range []struct {
		Truncation
		want int
	}{
		{Truncation{0, 1, []int{9, 9}}, 1},
		{Truncation{4, 1, slices.Repeat([]int{64}, 6)}, 210}, // 10 choose 4
		{Truncation{3, 1, []int{1, 1, 1}}, 8},                // the subsets of three
		{Truncation{3, 1, []int{0, 1, 9}}, 7},
		{Truncation{4, 0.5, []int{9, 9}}, 10}, // the axes, and (1, 1)
		{Truncation{30, 1, slices.Repeat([]int{64}, 500)}, MaxSize},
	} {
		if got := c.Size(); got != c.want {
			t.Errorf("%v has size %d, want %d", c.Truncation, got, c.want)
		}
	}
	for degree := range 9 {
		for _, norm := range []float64{0.4, 0.75, 1} {
			truncation := Truncation{degree, norm, []int{2, 64, 0, 5, 1, 64}}
			if terms := truncation.Terms(); len(terms) != truncation.Size() || len(terms[0]) > 0 {
				t.Errorf("%v has size %d, and %d terms", truncation, truncation.Size(), len(terms))
			}
		}
	}
}

func TestBasisIsOrthonormal(t *testing.T) {
	families := []*orthogonal.Family{orthogonal.Legendre(8), orthogonal.Legendre(8)}
	basis := Basis{families, Truncate(families, 4, 1).Terms()}
	rule, _ := families[0].Gauss(5)
	size, evaluate := len(basis.Terms), basis.Evaluator()
	values, gram := make([]float64, size), make([]float64, size*size)
	for node := range 25 {
		evaluate(values, []float64{rule.Nodes[node/5], rule.Nodes[node%5]})
		for i := range gram {
			gram[i] += rule.Weights[node/5] * rule.Weights[node%5] * values[i/size] * values[i%size]
		}
	}
	for i, got := range gram {
		if i/size == i%size {
			got--
		}
		if math.Abs(got) > 1e-13 {
			t.Errorf("terms %d and %d are off by %g", i/size, i%size, got)
		}
	}
}

func TestVariancesOfGroups(t *testing.T) {
	terms := []Term{nil, {{0, 1}}, {{1, 2}}, {{0, 1}, {2, 1}}, {{1, 1}, {2, 1}}}
	partition := NewPartition([]int{0, 1, 0}, 2)
	var sum Variances
	sum.Add(partition.Variances(Expansion{terms, []float64{7, 1e200, 2e200, 3e200, 4e200}}))
	sum.Add(partition.Variances(Expansion{terms, []float64{7, 0, 0, 0, 0}}))
	sum.Add(partition.Variances(Expansion{terms, []float64{7, 0, 10e200, 0, 0}}))
	want := []float64{10, 104, 16, 26, 120}
	if !slices.EqualFunc(sum.Indices(), want, func(got, want float64) bool { return math.Abs(got-want/130) < 1e-15 }) {
		t.Errorf("got %v, want %v over 130", sum.Indices(), want)
	}
	if sets := NewPartition([]int{0, 1, 2, 3, 4}, 9).Sets; len(sets) != 31 || PartitionSize(5, 9) != 31 || !slices.IsSortedFunc(sets, compareSets) {
		t.Errorf("five factors have the sets %v", sets)
	}
}
