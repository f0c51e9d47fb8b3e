package random

import (
	"slices"
	"testing"
)

// checkBoxes requires one point in each box of a grid with these parts a dimension.
func checkBoxes(t *testing.T, point func(dst []float64, index int), parts ...int) {
	t.Helper()
	boxes, x := 1, make([]float64, len(parts))
	for _, count := range parts {
		boxes *= count
	}
	seen := make([]bool, boxes)
	for index := range boxes {
		point(x, index)
		box := 0
		for dimension, count := range parts {
			box = box*count + int(x[dimension]*float64(count))
		}
		if seen[box] {
			t.Fatalf("parts %v: point %d shares box %d", parts, index, box)
		}
		seen[box] = true
	}
}

func TestPrimes(t *testing.T) {
	if got := slices.Concat(Primes(0, 5), Primes(24, 2), Primes(2, 1000)[999:]); !slices.Equal(got, []int{2, 3, 5, 7, 11, 29, 31, 7919}) {
		t.Errorf("got %v", got)
	}
}

func TestHaltonAndFaureFillTheirBoxes(t *testing.T) {
	for key := range Key(5) {
		halton := func(dst []float64, index int) { key.Halton(dst, index, []int{2, 3, 5}) }
		checkBoxes(t, halton, 8, 9, 5)
		checkBoxes(t, halton, 1, 1, 625)
		// Faure's points are a (0, m, s)-net: every way of cutting 5^4 boxes works.
		for _, parts := range [][]int{{5, 5, 5, 5, 1}, {25, 1, 1, 1, 25}, {1, 125, 1, 5, 1}, {1, 1, 625, 1, 1}, {1, 5, 25, 1, 5}} {
			checkBoxes(t, func(dst []float64, index int) { key.Faure(dst, index, 5) }, parts...)
		}
		checkBoxes(t, func(dst []float64, index int) { dst[0] = key.Rising(index, 77) }, 77)
	}
}

func TestEachScrambledPointIsUniform(t *testing.T) {
	const keys, bins = 4000, 20
	for _, index := range []int{0, 1, 9, 1<<31 - 1} {
		var counts [5][bins]float64
		x := make([]float64, len(counts))
		for i := range keys {
			key := NewKey(1, "uniform").Derive(i)
			key.Halton(x[:2], index, []int{2, 7})
			key.Faure(x[2:4], index, 3)
			x[4] = key.Rising(index%7, 7)
			for dimension, u := range x {
				counts[dimension][int(u*bins)]++
			}
		}
		for dimension := range counts {
			chiSquare := 0.0
			for _, count := range counts[dimension] {
				chiSquare += (count - keys/bins) * (count - keys/bins) / (keys / bins)
			}
			if chiSquare > 57 { // its 0.99999 quantile
				t.Errorf("index %d, dimension %d: chi-square %.0f", index, dimension, chiSquare)
			}
		}
	}
}
