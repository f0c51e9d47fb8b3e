package random

import (
	"crypto/sha256"
	"fmt"
	"math"
	"math/bits"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// The outputs of Vigna's splitmix64.c from the state 1234567.
func TestBitsAreSplitMix64(t *testing.T) {
	for i, want := range []uint64{6457827717110365317, 3203168211198807973, 9817491932198370423, 4593380528125082431, 16408922859458223821} {
		if got := Key(1234567).Bits(i); got != want {
			t.Errorf("number %d is %d, want %d", i, got, want)
		}
	}
}

// If this fails, stored campaigns no longer resume: mend the code, not the digests.
func TestNumbersArePinned(t *testing.T) {
	key, sequence, point := NewKey(1, "pinned"), NewSobol(0, SobolDimensions), make([]float64, SobolDimensions)
	for name, test := range map[string]struct {
		draw func(i int) any
		want string
	}{
		"keys":       {func(i int) any { return NewKey(i-1, "sobol8.A") }, "f52e18bce1fdeb9c"},
		"uniform":    {func(i int) any { return key.Derive(i).Uniform(i) }, "cd35618c5ba4ab07"},
		"below":      {func(i int) any { return key.Below(i, 1000) }, "a566618290b4eff8"},
		"stratified": {func(i int) any { return key.Stratified(i, i*i+1) }, "6b0670b0725facdd"},
		"sobol":      {func(i int) any { sequence.Scrambled(point, 1<<i-1, key); return point }, "620b441deb2fcb5c"},
	} {
		digest := sha256.New()
		for i := range 32 {
			fmt.Fprintln(digest, test.draw(i))
		}
		if got := fmt.Sprintf("%.8x", digest.Sum(nil)); got != test.want {
			t.Errorf("%s: digest %s, want %s", name, got, test.want)
		}
	}
}

func TestUniformNeverTouchesTheEnds(t *testing.T) {
	if low, high := unit(0), unit(math.MaxUint64); low <= 0 || high >= 1 || 1-high != low {
		t.Errorf("the extremes are %v and %v", low, high)
	}
}

// checkEven is a chi-squared test at the level 1e-6.
func checkEven(t *testing.T, name string, counts []float64) {
	t.Helper()
	mean, chi2 := stat.Mean(counts, nil), 0.0
	for _, count := range counts {
		chi2 += (count - mean) * (count - mean) / mean
	}
	if (distuv.ChiSquared{K: float64(len(counts) - 1)}).Survival(chi2) < 1e-6 {
		t.Errorf("%s: uneven counts %v", name, counts)
	}
}

func TestNeighboursAreIndependent(t *testing.T) {
	key := NewKey(0, "pairs")
	for name, pair := range map[string]func(i int) (u, v float64){
		"indices":      func(i int) (u, v float64) { return key.Uniform(2 * i), key.Uniform(2*i + 1) },
		"derived keys": func(i int) (u, v float64) { return key.Derive(0).Uniform(i), key.Derive(1).Uniform(i) },
		"seeds":        func(i int) (u, v float64) { return NewKey(2*i, "A").Uniform(0), NewKey(2*i+1, "A").Uniform(0) },
		"streams":      func(i int) (u, v float64) { return NewKey(i, "A").Uniform(0), NewKey(i, "B").Uniform(0) },
		"hypercube columns": func(i int) (u, v float64) {
			return key.Derive(0).Stratified(i, 20000), key.Derive(1).Stratified(i, 20000)
		},
	} {
		counts := make([]float64, 64)
		for i := range 20000 {
			u, v := pair(i)
			counts[int(8*u)*8+int(8*v)]++
		}
		checkEven(t, name, counts)
	}
}

func TestStratifiedFillsEveryCell(t *testing.T) {
	for _, n := range []int{1, 2, 3, 4, 5, 16, 17, 125, 1000, 4097} {
		seen := map[int]bool{}
		for i := range n {
			seen[int(NewKey(n, "cells").Stratified(i, n)*float64(n))] = true
		}
		if len(seen) != n || seen[n] {
			t.Errorf("%d points fill %d cells", n, len(seen))
		}
	}
}

func TestPermuteIsUnbiasedAtSmallSizes(t *testing.T) {
	for n := 2; n <= 9; n++ {
		counts := make([]float64, n)
		for trial := range 50000 {
			counts[NewKey(n, "bias").Derive(trial).Permute(0, n)]++
		}
		checkEven(t, fmt.Sprint("size ", n), counts)
	}
}

// The first two dimensions are a (0, m, 2)-net, and scrambling keeps them one.
func TestScrambledSobolIsANet(t *testing.T) {
	const m = 10
	sequence, point := NewSobol(0, 2), make([]float64, 2)
	for split := range m + 1 {
		boxes := map[[2]int]bool{}
		for i := range 1 << m {
			sequence.Scrambled(point, i, NewKey(split, "net"))
			boxes[[2]int{int(math.Ldexp(point[0], split)), int(math.Ldexp(point[1], m-split))}] = true
		}
		if len(boxes) != 1<<m {
			t.Errorf("split %d: %d boxes are filled", split, len(boxes))
		}
	}
}

func TestSobolPointNeedsNoHistory(t *testing.T) {
	walked, got, want := NewSobol(0, 9), make([]float64, 4), make([]float64, 9)
	for i := range 300 {
		walked.Scrambled(want, i, 7)
		fresh := NewSobol(0, 4)
		if fresh.Scrambled(got, i, 7); [4]float64(got) != [4]float64(want) {
			t.Fatalf("point %d: got %v, want %v", i, got, want[:4])
		}
	}
}

// Owen's scrambling keeps the prefix that two fractions share, and makes the
// digits after their first difference independent. A digital shift fails this.
func TestScramblingIsNested(t *testing.T) {
	for _, pair := range [][2]uint64{{0, 1}, {0b101, 0b001}, {0b110110, 0b010110}, {0, 1 << 31}} {
		shared := bits.TrailingZeros64(pair[0] ^ pair[1])
		counts := make([]float64, 64)
		for trial := range 20000 {
			key := NewKey(0, "nested").Derive(trial)
			x, y := scramble(pair[0], key), scramble(pair[1], key)
			if bits.TrailingZeros64(x^y) != shared {
				t.Fatalf("%b: the common prefix is lost", pair)
			}
			counts[(x>>(shared+1)&7)<<3|y>>(shared+1)&7]++
		}
		checkEven(t, fmt.Sprintf("%b", pair), counts)
	}
}
