package run

import (
	"math/rand/v2"
	"testing"
)

func TestSpansAgreeWithASetOfIndices(t *testing.T) {
	const size = 60
	random := rand.New(rand.NewPCG(1, 1))
	draw := func() Span {
		first := random.IntN(size - 8)
		return Span{first, first + random.IntN(8)}
	}
	for range 500 {
		var spans Spans
		var held [size]bool
		for range 12 {
			added := draw()
			spans.Add(added)
			for i := added.First; i < added.End; i++ {
				held[i] = true
			}
			asked := draw()
			gaps := spans.Gaps(asked)
			for i := range size - 1 {
				reach := i
				for held[reach] {
					reach++
				}
				if got := spans.Reach(i); got != reach {
					t.Fatalf("%v.Reach(%d) = %d, want %d", spans, i, got, reach)
				}
				if missing := asked.First <= i && i < asked.End && !held[i]; missing != (gaps.Reach(i) > i) {
					t.Fatalf("%v.Gaps(%v) = %v is wrong at %d", spans, asked, gaps, i)
				}
			}
		}
	}
}

func TestParseID(t *testing.T) {
	want := ID{"sobol8.E0-2", 17}
	if got, err := ParseID(want.String()); err != nil || got != want {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
	for _, text := range []string{"", "17", ":1", "A:", "A:-1", "A:1.5"} {
		if _, err := ParseID(text); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}
