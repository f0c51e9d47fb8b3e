package plan

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"alea/internal/random"
)

func signSum(d TwoLevel, factors []int) (sum int) {
	for run := range d.Runs {
		sign := 1
		for _, factor := range factors {
			if !d.High(run, factor) {
				sign = -sign
			}
		}
		sum += sign
	}
	return sum
}

// shortestWord finds the resolution from its definition, looking up to a length.
func shortestWord(d TwoLevel, longest int) int {
	for length := 1; length <= min(longest, d.Factors); length++ {
		if slices.ContainsFunc(combin.Combinations(d.Factors, length), func(word []int) bool { return signSum(d, word) != 0 }) {
			return length
		}
	}
	return 0
}

// The best resolutions are those tabulated by Box, Hunter and Hunter (1978).
func TestFractionsHaveTheBestKnownResolution(t *testing.T) {
	best := map[int][]int{ // by base, from base + 1 factors on
		2: {3}, 3: {4, 3, 3, 3}, 4: {5, 4, 4, 4, 3, 3, 3}, 5: {6, 4, 4, 4, 4, 4}, 6: {7, 5, 4, 4, 4}, 7: {8, 6, 5, 5},
	}
	for base, resolutions := range best {
		for extra, want := range append([]int{0}, resolutions...) {
			fraction, found := FindFraction(base+extra, base)
			if d := fraction.Design(); !found || d.Resolution != want || shortestWord(d, d.Factors) != want {
				t.Errorf("%d factors in %d runs: stated %d, true %d, want %d", base+extra, d.Runs, d.Resolution, shortestWord(d, d.Factors), want)
			}
		}
	}
	for base, most := range map[int]int{7: 11, 8: 17} { // the most factors at resolution V
		if fraction, _ := FindFraction(most, base); shortestWord(fraction.Design(), 5) != 5 {
			t.Errorf("%d factors in 2^%d runs are not at resolution V", most, base)
		}
	}
	if _, found := FindFraction(8, 3); found {
		t.Error("8 runs cannot serve 8 factors")
	}
}

func TestPlackettBurmanIsOrthogonal(t *testing.T) {
	for runs := 4; runs <= 104; runs += 4 {
		d := PlackettBurman(runs - 1)
		if d.Runs != runs && runs != 92 || shortestWord(d, 2) != 0 {
			t.Errorf("%d factors: %d runs, with a word of length %d", runs-1, d.Runs, shortestWord(d, 2))
		}
	}
	for _, factors := range []int{7, 11, 19, 27} {
		d := PlackettBurman(factors)
		if folded := d.FoldOver(); shortestWord(d, 3) != d.Resolution || shortestWord(folded, 4) != folded.Resolution || folded.Resolution != 4 {
			t.Errorf("%d factors: resolutions %d and %d", factors, shortestWord(d, 3), shortestWord(folded, 4))
		}
	}
}

func TestPlackettBurmanOf12RunsIsThePublishedOne(t *testing.T) {
	const first = "++-+++---+-"
	d := PlackettBurman(11)
	for run := range 12 {
		for factor := range 11 {
			if d.High(run, factor) != (run < 11 && first[(factor-run+11)%11] == '+') {
				t.Fatalf("run %d, factor %d", run, factor)
			}
		}
	}
}

func TestAnnealingBeatsTheBestOf100(t *testing.T) {
	losses := map[string]func(Qualities) float64{
		Maximin:     func(q Qualities) float64 { return -q.Distance },
		Correlation: func(q Qualities) float64 { return q.Correlation },
		Discrepancy: func(q Qualities) float64 { return q.Discrepancy },
	}
	for _, size := range [][2]int{{15, 3}, {30, 2}, {50, 5}, {40, 20}} {
		key := random.NewKey(1, "annealing")
		var plain []Qualities
		for i := range 100 {
			plain = append(plain, NewHypercube(key.Derive(i), size[0], size[1]).Qualities())
		}
		for criterion, loss := range losses {
			h := NewHypercube(key.Derive(100), size[0], size[1])
			h.Anneal(criterion, key.Derive(101), 20_000)
			got := loss(h.Qualities())
			if slices.ContainsFunc(plain, func(q Qualities) bool { return loss(q) <= got }) {
				t.Errorf("%v, %s: a plain hypercube is as good as %v", size, criterion, got)
			}
			for _, cells := range h {
				if sorted := slices.Compact(slices.Sorted(slices.Values(cells))); len(sorted) != size[0] || sorted[0] != 0 || sorted[size[0]-1] != size[0]-1 {
					t.Errorf("%v, %s: not Latin: %v", size, criterion, cells)
				}
			}
		}
	}
}
