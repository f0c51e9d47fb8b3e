package plan

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"alea/internal/law"
	"alea/internal/run"
)

// uniformInputs returns inputs on (0, 1), each a factor of its own.
func uniformInputs(count int) (inputs *law.Joint, factors [][]int) {
	var list []law.Input
	for i := range count {
		list, factors = append(list, law.Input{Name: fmt.Sprint("x", i), Law: law.Uniform{Max: 1}}), append(factors, []int{i})
	}
	return law.Independent(list...), factors
}

func draw(sample *Sample, rows, columns int) run.Matrix {
	points := run.NewMatrix(rows, columns)
	sample.Fill(0, points)
	return points
}

// If this fails, stored campaigns no longer resume: mend the code, not the digests.
func TestStreamsArePinned(t *testing.T) {
	inputs, factors := uniformInputs(12)
	for kind, want := range map[string]string{Random: "6c1616036515041c", LHS: "d4aeba257b807bb5", Sobol: "71bc9905b4f03da0"} {
		design, digest := NewPickFreeze(Sampler{kind, 1, 8, 100}, inputs, factors, 2), sha256.New()
		fill, points := design.Points(), run.NewMatrix(100, 12)
		for stream, name := range design.Streams {
			fill(stream, 0, points)
			fmt.Fprintln(digest, name, points.Values)
		}
		if got := fmt.Sprintf("%.8x", digest.Sum(nil)); got != want {
			t.Errorf("%s: digest %s, want %s", kind, got, want)
		}
	}
}

func TestStreamNames(t *testing.T) {
	inputs, singles := uniformInputs(3)
	for _, test := range []struct {
		kind    string
		factors [][]int
		order   int
		want    string
	}{
		{Sobol, singles, 1, "sobol8.A sobol8.B sobol8.E0 sobol8.E1 sobol8.E2"},
		{Random, singles, 3, "random.A random.B random.E0 random.E1 random.E2 random.E0-1 random.E0-2 random.E1-2"},
		{LHS, [][]int{{0, 2}, {1}}, 2, "lhs8x1024.A lhs8x1024.B lhs8x1024.E0-2 lhs8x1024.E1"},
		{Sobol, [][]int{{0, 1, 2}}, 3, "sobol8.A sobol8.B"},
	} {
		design := NewPickFreeze(Sampler{test.kind, 1, 8, 1024}, inputs, test.factors, test.order)
		if got := strings.Join(design.Streams, " "); got != test.want {
			t.Errorf("got %s, want %s", got, test.want)
		}
	}
}

func TestLongSetsGetShortDistinctNames(t *testing.T) {
	inputs, factors := uniformInputs(60)
	design := NewPickFreeze(Sampler{Sobol, 1, 8, 0}, inputs, factors, 2)
	if sets, runs := PickFreezeSize(60, 2); runs != 122 || len(design.Streams) != runs || len(design.Sets) != sets {
		t.Errorf("got %d streams and %d sets; foretold %d and %d", len(design.Streams), len(design.Sets), runs, sets)
	}
	safe := regexp.MustCompile(`^[\w.-]{1,30}$`)
	for _, stream := range design.Streams {
		if !safe.MatchString(stream) {
			t.Errorf("stream %q", stream)
		}
	}
}

func TestMatricesMixAAndBInAnyRange(t *testing.T) {
	const rows, columns = 50, 5
	inputs, _ := uniformInputs(columns)
	factors := [][]int{{0, 3}, {1}, {2}, {4}}
	for _, kind := range Samplers {
		sampler := Sampler{kind, 3, 4, rows}
		design := NewPickFreeze(sampler, inputs, factors, 2)
		a, b, fill := draw(sampler.A(inputs), rows, columns), draw(sampler.B(inputs), rows, columns), design.Points()
		for _, span := range []run.Span{{First: 30, End: 50}, {First: 33, End: 35}, {First: 0, End: 31}} {
			check := func(stream int, base, other run.Matrix, taken []int) {
				got := run.NewMatrix(span.Len(), columns)
				fill(stream, span.First, got)
				for i := range got.Rows {
					want := slices.Clone(base.Row(span.First + i))
					for _, input := range taken {
						want[input] = other.Row(span.First + i)[input]
					}
					if !slices.Equal(got.Row(i), want) {
						t.Fatalf("%s:%d is %v, want %v", design.Streams[stream], span.First+i, got.Row(i), want)
					}
				}
			}
			check(A, a, b, nil)
			check(B, b, a, nil)
			for factor, members := range factors {
				check(design.Mixed[factor], a, b, members)
				check(design.Mirrored[factor], b, a, members)
			}
		}
	}
}

func TestEachReplicateIsStratified(t *testing.T) {
	inputs, _ := uniformInputs(3)
	for _, sampler := range []Sampler{{Sobol, 1, 8, 128}, {LHS, 1, 8, 101}, {LHS, 1, 8, 3}} {
		for _, sample := range []*Sample{sampler.A(inputs), sampler.B(inputs)} {
			points := draw(sample, sampler.Size, 3)
			sizes, cells := map[int]float64{}, map[[3]int]bool{}
			for row := range points.Rows {
				sizes[row%8]++
			}
			for row := range points.Rows {
				for column, x := range points.Row(row) {
					cells[[3]int{row % 8, column, int(x * sizes[row%8])}] = true
				}
			}
			if len(cells) != len(points.Values) {
				t.Errorf("%s: %d numbers fill %d cells", sample.Stream, len(points.Values), len(cells))
			}
		}
	}
}

func BenchmarkPoints(b *testing.B) {
	for _, kind := range Samplers {
		for _, count := range []int{3, 1000} {
			b.Run(fmt.Sprint(kind, "/", count, "-inputs"), func(b *testing.B) {
				inputs, factors := uniformInputs(count)
				design := NewPickFreeze(Sampler{kind, 1, 8, 1 << 20}, inputs, factors, 1)
				fill, points, rows := design.Points(), run.NewMatrix(4096/count, count), 0
				for b.Loop() {
					for stream := range design.Streams {
						fill(stream, rows%(1<<20-points.Rows), points)
					}
					rows += points.Rows
				}
				b.ReportMetric(float64(b.Elapsed())/float64(rows*design.Runs), "ns/run")
			})
		}
	}
}
