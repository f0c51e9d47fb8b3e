package surrogate

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"alea/internal/orthogonal"
	"alea/internal/random"
	"alea/internal/run"
)

// The errors left out in closed form are those of gonum's fit without each group.
func TestLeftOutErrorsMatchRefits(t *testing.T) {
	const rows = 30
	key, values, y := random.NewKey(1, "points"), run.NewMatrix(rows, 2), make([]float64, rows)
	for i := range rows {
		x := values.Row(i)
		x[0], x[1] = 2*key.Uniform(2*i)-1, 2*key.Uniform(2*i+1)-1
		y[i] = math.Exp(x[0]) * math.Abs(x[1])
	}
	families := []*orthogonal.Family{orthogonal.Legendre(3), orthogonal.Legendre(3)}
	terms := Truncate(families, 3, 1).Terms()
	for _, group := range []int{1, 3} {
		table := newTermTable(families, values, group)
		found := table.factorise(append(terms, terms[2])).regress(y) // the twin is left out
		for i := range rows {
			kept, seen := mat.NewDense(rows, len(terms), nil), mat.NewVecDense(rows, nil)
			for j, column := range table.columns(terms) {
				for k, value := range column {
					if k/group != i/group {
						kept.Set(k, j, value)
						seen.SetVec(k, y[k])
					}
				}
			}
			var coefficients mat.VecDense
			if err := coefficients.SolveVec(kept, seen); err != nil {
				t.Fatal(err)
			}
			want := y[i]
			for j, column := range table.columns(terms) {
				want -= coefficients.AtVec(j) * column[i]
			}
			if !(math.Abs(found.leftOut[i]-want) < 1e-10) || len(found.Terms) != len(terms) {
				t.Errorf("groups of %d, row %d: got %v from %d terms, want %v", group, i, found.leftOut[i], len(found.Terms), want)
			}
		}
	}
}

func TestInnerProductIgnoresAlignment(t *testing.T) {
	key, x := random.NewKey(1, "terms"), make([]float64, 1001)
	for i := range x {
		x[i] = math.Tan(3 * key.Uniform(i))
	}
	for offset := range 8 {
		if moved := append(make([]float64, offset), x...)[offset:]; innerProduct(moved, moved) != innerProduct(x, x) {
			t.Errorf("an offset of %d changes the sum", offset)
		}
	}
}
