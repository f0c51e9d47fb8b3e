package kriging

import (
	"math"

	"alea/internal/vector"
)

// lanes is how many vectors go through a triangle at once. That keeps the
// processor's adders busy, and reads the triangle a quarter as often.
const lanes = 4

// A triangle holds the lower half of a matrix: row i has i + 1 numbers.
type triangle [][]float64

func newTriangle(size int) triangle {
	t, values := make(triangle, size), make([]float64, size*(size+1)/2)
	for i := range t {
		t[i], values = values[:i+1:i+1], values[i+1:]
	}
	return t
}

func newRows(count, length int) [][]float64 {
	rows, values := make([][]float64, count), make([]float64, count*length)
	for i := range rows {
		rows[i] = values[i*length : (i+1)*length]
	}
	return rows
}

// inLanes rounds a count up to whole lanes.
func inLanes(count int) int { return (count + lanes - 1) / lanes * lanes }

func dots(x, a, b, c, d []float64) (xa, xb, xc, xd float64) {
	a, b, c, d = a[:len(x)], b[:len(x)], c[:len(x)], d[:len(x)]
	for i, v := range x {
		xa += v * a[i]
		xb += v * b[i]
		xc += v * c[i]
		xd += v * d[i]
	}
	return xa, xb, xc, xd
}

// solveLanes replaces four vectors v, which are 0 before first, by t⁻¹v.
func (t triangle) solveLanes(v [][]float64, first int) {
	a, b, c, d := v[0], v[1], v[2], v[3]
	for i := first; i < len(t); i++ {
		xa, xb, xc, xd := dots(t[i][first:i], a[first:], b[first:], c[first:], d[first:])
		scale := 1 / t[i][i]
		a[i], b[i], c[i], d[i] = (a[i]-xa)*scale, (b[i]-xb)*scale, (c[i]-xc)*scale, (d[i]-xd)*scale
	}
}

// solve replaces v by t⁻¹v, of which the part before first is done already.
func (t triangle) solve(v []float64, first int) {
	for i := first; i < len(t); i++ {
		v[i] = (v[i] - vector.Dot(t[i][:i], v)) / t[i][i]
	}
}

// solveTransposed replaces v by t⁻ᵀv.
func (t triangle) solveTransposed(v []float64) {
	for i := len(t) - 1; i >= 0; i-- {
		v[i] /= t[i][i]
		vector.AddScaled(v, -v[i], t[i][:i])
	}
}

// factor replaces a matrix by its Cholesky factor, unless a pivot falls below least.
func (t triangle) factor(least float64) bool {
	for first := 0; first < len(t); first += lanes {
		done := 0
		if first+lanes <= len(t) {
			t[:first].solveLanes(t[first:], 0)
			done = first
		}
		for i := first; i < min(first+lanes, len(t)); i++ {
			t[:i].solve(t[i], done)
			pivot := t[i][i] - vector.Dot(t[i][:i], t[i])
			if !(pivot > least) {
				return false
			}
			t[i][i] = math.Sqrt(pivot)
		}
	}
	return true
}

// inverseColumns fills four vectors with the columns of t⁻¹ from first on.
func (t triangle) inverseColumns(v [][]float64, first int) {
	for lane := range lanes {
		if clear(v[lane]); first+lane < len(t) {
			v[lane][first+lane] = 1
		}
	}
	t.solveLanes(v, first)
}
